"""Slips in what is typed."""

import json

import pytest


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("france-2030", "--series", "."), "Error: . has no file FR-YEAR.csv."),
        (("france-2030", "--series", ""), "--series is empty"),
        (("france-2030", "--without", ""), "unknown technology or kind"),
        (("sweep.yaml",), "a file for diflexo sweep"),
    ],
)
def test_a_slip_is_named(command, tmp_path, arguments, cause):
    (tmp_path / "sweep.yaml").write_text("base: france-2030\ngrid: {policy.co2_price: [1, 2]}\n")
    done = command("check", *arguments)
    assert done.code == 2 and cause in done.err


def test_without_takes_names_joined_by_commas(command):
    done = command("check", "france-2030", "--without", "li_ion, NAS", "--set", "time.hours=2", "--json")
    technologies = json.loads(done.out)["technologies"]
    assert [technologies[name]["can_build"] for name in ("li_ion", "nas", "vrfb")] == [False, False, True]
