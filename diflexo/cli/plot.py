"""`diflexo plot`."""

import logging
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option


def plot(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="The folder of any stored result.", show_default=False)
    ],
    figure: Annotated[
        str | None, Argument(help="Such as dispatch. By default, all.", show_default=False)
    ] = None,
    out: Annotated[
        Path | None,
        Option(metavar="FILE|DIR", help="A .svg, .png or .pdf file, or a folder. By default, DIR/figures."),
    ] = None,
    suffix: Annotated[
        Literal["svg", "png", "pdf"] | None,
        Option("--format", help="For a folder of figures. By default, svg."),
    ] = None,
    week: Annotated[
        str | None, Option(metavar="N|DAY", help="The week to draw: its number from 1, or its first day.")
    ] = None,
    start: Annotated[str | None, Option(metavar="DAY", help="In place of a week, the first day.")] = None,
    end: Annotated[str | None, Option(metavar="DAY", help="In place of a week, the last day.")] = None,
    zone: Annotated[str | None, Option(metavar="NAME", help="By default, the home zone.")] = None,
    weather_year: Annotated[str | None, Option(metavar="NAME", help="By default, the dearest.")] = None,
    beside: Annotated[
        list[str] | None, Option(metavar="[NAME=]DIR", help="Another run or valuation, for the same figure.")
    ] = None,
    quantity: Annotated[str | None, Option(metavar="NAME", help="The column of a sweep to draw.")] = None,
) -> None:
    """Save the figures of a stored result as SVG, PNG or PDF, and print their paths."""
    from diflexo.errors import InputError
    from diflexo.files.outputs import Output, subfolder
    from diflexo.report.plotting import charts_of, chosen, draw, every_figure, save
    from diflexo.report.sources import folder_of, named_folders, open_cases, open_source, read_as_whole

    choices = chosen(start, end, week=week, zone=zone, weather_year=weather_year, quantity=quantity)
    result = open_cases(named_folders([str(folder), *beside])) if beside else open_source(folder)
    if beside and out is None:
        raise InputError("--beside needs --out, since the figures belong to no one folder")
    out = out or subfolder(folder_of(folder), "figures")
    is_file = out.suffix[1:].isalpha() and not out.is_dir()
    if is_file and figure is None:
        raise InputError(f"{out} can hold one figure; name one of {', '.join(charts_of(result))}")
    if is_file and suffix not in (None, out.suffix[1:].lower()):
        raise InputError(f"{out}: the name does not end in .{suffix}, as --format asks")
    with read_as_whole(folder):
        figures = (
            dict(every_figure(result, choices)) if figure is None else {figure: draw(result, figure, choices)}
        )
    for name, canvas in figures.items():
        if isinstance(canvas, InputError):
            logging.getLogger("diflexo").info("There is no figure '%s', since %s.", name, canvas)
            continue
        path = out if is_file else out / f"{name}.{suffix or 'svg'}"
        if is_file:
            save(canvas, path)
        else:
            with Output("plot", signature=b"Matplotlib").write(out) as staging:
                save(canvas, staging / path.name)
        print(path)
