"""The error of representative weeks against whole years, for france-2030.

python benchmarks/weeks.py SERIES..., where each is what --series takes.
"""

import sys
import time
from pathlib import Path

from processes import print_header, print_row

import diflexo

COUNTS = (None, 4, 8, 12)


def main(sources: list[str]) -> None:
    print_header("Series", "Weeks", "Cost M€", "Error", "Value of storage M€", "Error", "Storage GW", "CPU s")
    for source in sources:
        whole = None
        for count in COUNTS:
            started, keys = time.process_time(), {"time.representative_weeks": count, "solver.threads": 1}
            valuation = diflexo.value("france-2030", series=source, overrides=keys, progress=False)
            cost, value = valuation.with_result.system_cost_meur, valuation.value_meur
            whole = whole or (cost, value)
            data = valuation.with_result.data
            print_row(
                *(Path(source).stem, count or "all", f"{cost:,.0f}", f"{cost / whole[0] - 1:+.1%}"),
                *(f"{value:,.0f}", f"{value / whole[1] - 1:+.0%}"),
                *(f"{data.new_gw[data.kind == 'storage'].sum():.1f}", f"{time.process_time() - started:.0f}"),
            )


if __name__ == "__main__":
    main(sys.argv[1:] or ["synthetic"])
