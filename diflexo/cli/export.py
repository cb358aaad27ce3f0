"""`diflexo export`."""

import logging
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from diflexo.cli import options


def export(
    source: Annotated[
        str, Argument(help="The folder of a stored result or, for MPS, any scenario.", show_default=False)
    ],
    file: Annotated[Path, Argument(help="Such as tables.xlsx or year.mps.", show_default=False)],
    iamc: Annotated[bool, Option("--iamc", help="Write the IAMC format, as .csv or .xlsx.")] = False,
    year: Annotated[int | None, Option(help="For IAMC. By default, the one in the scenario's name.")] = None,
    region: Annotated[str | None, Option(metavar="NAME", help="For IAMC.")] = None,
    series: options.Series = None,
    overrides: options.Set = None,
    without: options.Without = None,
    trust_code: options.TrustCode = False,
) -> None:
    """Write a result's tables as a workbook or in the IAMC format, or a scenario's programme as MPS."""
    import diflexo

    log, suffix = logging.getLogger("diflexo"), file.suffix.lower()
    if not iamc and suffix not in (".xlsx", ".mps"):
        raise diflexo.InputError(f"{file}: the name must end in .xlsx or .mps; or in .csv, with --iamc")
    if not iamc and (year is not None or region is not None):
        raise diflexo.InputError("--year and --region go with --iamc")
    if not iamc and suffix == ".mps":
        diflexo.export_mps(
            source,
            file,
            series=series,
            overrides=overrides or (),
            without=without or (),
            trust_code=trust_code,
        )
        log.info("Wrote %s. Its objective is in k€ a year.", file)
        return
    if series or overrides or without:
        raise diflexo.InputError(
            "--series, --set and --without go with .mps; a stored result is exported as it is"
        )
    if iamc:
        diflexo.export_iamc(source, file, year=year, region=region)
    else:
        diflexo.export_xlsx(source, file)
    log.info("Wrote %s", file)
