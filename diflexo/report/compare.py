"""Compare stored results, and write the comparison's page and tables."""

import os
from pathlib import Path

from diflexo.analysis.cases import Comparison
from diflexo.files.outputs import Output
from diflexo.report.html import FILE_NAME, report_text
from diflexo.report.sources import Cases, open_cases
from diflexo.results.folder import write_tables

_FILES = Output("compare")


def compare(cases: Cases, out: str | os.PathLike[str] | None = None) -> Comparison:
    """Set runs or valuations side by side, with no solve. Each change is measured from the first.

    Args:
        cases: results or their folders, as a list or by name. In a list, each takes the name of its folder,
            or of its scenario.
        out: a folder for report.html and the tables, as CSV.

    Raises:
        InputError: there are fewer than two cases, or one is not a run or a valuation.
    """
    comparison = open_cases(cases)
    if out is not None:
        text = report_text(comparison)
        with _FILES.write(Path(out)) as staging:
            (staging / FILE_NAME).write_text(text, encoding="utf-8")
            write_tables(comparison.tables(), staging, "; ".join(comparison.caveats))
    return comparison
