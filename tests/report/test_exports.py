import csv

import openpyxl
import pandas as pd
import pytest

import diflexo
from diflexo.results.folder import write_tables
from tests import tiny
from tests.report.cases import KINDS, NAMES, VALUE_MEUR


@pytest.fixture(scope="module")
def pyam(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:  # Importing it writes settings and a cache.
        for name in ("IXMP4_STORAGE_DIRECTORY", "IAM_UNITS_CACHE"):
            patch.setenv(name, str(tmp_path_factory.mktemp("pyam")))
        return pytest.importorskip("pyam")


def value(frame, variable, **filters):
    return frame.filter(variable=variable, **filters).data["value"].tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_the_workbook_holds_every_table_and_no_formula(opened, tmp_path, kind):
    diflexo.export_xlsx(opened(kind), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "d", "b"}
    sheets = pd.read_excel(tmp_path / "a.xlsx", sheet_name=None)
    assert "not a real hourly year" in set(sheets["about"]["Item"]) and len(sheets["assumptions"])
    for name, table in opened(kind).tables().items():
        columns = [table.columns.get_loc(column) for column in table.select_dtypes("number")]
        found = sheets[name].iloc[:, table.index.nlevels :].iloc[:, columns]
        assert found.to_numpy(float) == pytest.approx(table.iloc[:, columns].to_numpy(float), nan_ok=True)
        assert "caveats" in sheets[name].columns.str.lower()
        assert not [head for head in sheets[name] if "_" in head.replace("a_b", "") and "." not in head]


def test_a_workbook_has_plain_headings_and_its_assumptions(stored, command):
    assert command("export", stored / "run", "a.xlsx").code == 0
    sheets = pd.read_excel("a.xlsx", sheet_name=None)
    assert sheets["technologies"]["Technology"][:3].tolist() == NAMES
    assert sheets["prices"]["Time (UTC)"].tolist() == list(pd.date_range("2015", periods=2, freq="h"))
    assert {"Energy price (€/MWh)", "aFRR up price (€/MW/h)"} <= set(sheets["prices"])
    assert sheets["operation"]["$a_b$: charge (GW)"].tolist() == pytest.approx([1, 0])
    costs = sheets["assumptions"].query("Key == 'variable_om_eur_per_mwh'").set_index("Applies to")
    assert costs.loc["=1+1", ["Value", "Unit"]].tolist() == [90, "€/MWh"]


def test_no_csv_cell_is_a_formula(stored, tmp_path):
    table = pd.DataFrame({"=a": ["=1+1", " @x", None], "mixed": ["+1", -2.5, True]}, ["-b", "c", "d"])
    write_tables({"cells": table}, tmp_path, "")
    assert (tmp_path / "cells.csv").read_text().splitlines()[:3] == [
        ",'=a,mixed",
        "'-b,'=1+1,'+1",
        "c,' @x,-2.5",
    ]
    diflexo.export_iamc(stored / "run", tmp_path / "iamc.csv")
    for file in [*stored.rglob("*.csv"), tmp_path / "iamc.csv"]:
        rows = csv.reader(file.read_text(encoding="utf-8").splitlines())
        assert not [cell for row in rows for cell in row if cell.startswith("=")], file


@pytest.mark.parametrize("file", ["a.csv", "a.xlsx"])
def test_pyam_reads_a_valuation(pyam, stored, command, file):
    assert command("export", stored / "valuation", file, "--iamc", "--region", "Atlantis").code == 0
    frame = pyam.IamDataFrame(file)
    assert (frame.year, frame.region) == ([2030], ["Atlantis"])
    assert len(frame.scenario) == 2 and all("2 hours scaled to a year" in name for name in frame.scenario)
    assert value(frame, "System Value|Electricity") == pytest.approx([VALUE_MEUR])
    assert value(frame, "Capacity|Electricity") == [7, 7]
    assert value(frame, "Capacity|Electricity Storage") == pytest.approx([1, 0])
    for variable in ("Capacity|Electricity", "Secondary Energy|Electricity"):
        assert frame.check_aggregate(variable) is None
    joules = frame.convert_unit("TWh/yr", "EJ/yr")
    assert value(joules, "Demand|Electricity") == pytest.approx([2 * tiny.YEAR * 0.0036] * 2)


def test_pyam_reads_studies_of_many_solves(pyam, stored, tmp_path):
    def read(kind):
        diflexo.export_iamc(stored / kind, tmp_path / "a.csv", year=2035 if kind == "stress" else None)
        return pyam.IamDataFrame(tmp_path / "a.csv")

    cost = "System Cost|Electricity"
    assert read("pathway").year == [2030, 2040]
    assert value(read("grid"), cost) == pytest.approx([20 * tiny.YEAR, 75 * tiny.YEAR + 100])
    assert value(read("stress"), cost, scenario="*mild*") == pytest.approx([50 * tiny.YEAR + 100])


def test_names_that_read_alike_stay_apart_in_iamc(tmp_path):
    result = tiny.solve({"a|b": tiny.plant(1, gw=1), "a/b": tiny.plant(2, gw=2)}, [2])
    diflexo.export_iamc(result, tmp_path / "a.csv", year=2030)
    values = pd.read_csv(tmp_path / "a.csv", index_col="Variable")["2030"]
    assert values.filter(regex=r"^Capacity\|Electricity\|").tolist() == [1, 2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run a.csv", "with --iamc"),
        ("run a.mps --iamc", ".csv or .xlsx"),
        ("run a.xlsx --year 2030", "go with --iamc"),
        ("run a.xlsx --set time.hours=1", "go with .mps"),
        ("run a.csv --iamc --year 30", "such as 2030"),
        ("stress a.csv --iamc", "give it with --year"),
        ("pathway a.csv --iamc --year 2030", "its own years"),
        ("plant a.csv --iamc", "of a plant"),
    ],
)
def test_a_wrong_request_is_refused(stored, command, tmp_path, arguments, cause):
    kind, *rest = arguments.split()
    done = command("export", stored / kind, *rest)
    assert done.code == 2 and cause in done.err
    assert not list(tmp_path.iterdir())
