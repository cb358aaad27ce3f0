"""Zones, links, templates and fuels as they are written, and what is refused."""

import pytest

import diflexo
from diflexo import InfeasibleError, InputError, load_scenario
from diflexo.scenario.loading import as_mapping, select
from tests import tiny

EUROPE = """\
zone: FR
series: {source: series, timezone: UTC}
fuels:
  gas: {price_eur_per_mwh: 20, co2_t_per_mwh: 0.2}
templates:
  ccgt: {kind: generator, fuel: Gas, efficiency: 0.5, can_build: false, can_retire: false,
         commitment: {min_load: 0.4, start_eur_per_mw: 50}}
  battery: {kind: storage, round_trip: 0.9, max_hours: 4,
            annuity_eur_per_kw_year: 9, annuity_eur_per_kwh_year: 9}
technologies:
  ccgt: {existing_gw: 5}
  battery: {min_hours: 1}
zones:
  NO:
    fuels: {gas: {price_eur_per_mwh: 15}}
    technologies:
      ccgt: {existing_gw: 3, commitment: {min_load: 0.3}}
      old: {like: ccgt, existing_gw: 1, efficiency: 0.4}
      battery: {max_hours: 2}
links:
  fr_no: {from: FR, to: no, existing_gw: 1}
"""


@pytest.fixture
def europe(tmp_path):
    (tmp_path / "series").mkdir()
    for zone in ("FR", "NO"):
        tiny.series([1, 2]).to_csv(tmp_path / "series" / f"{zone}-2015.csv")
    (tmp_path / "europe.yaml").write_text(EUROPE)
    return tmp_path / "europe.yaml"


def test_a_zone_states_only_what_differs(europe):
    norway = load_scenario(europe).in_zone("NO")
    ccgt, old = norway.technologies["ccgt"], norway.technologies["old"]
    assert (ccgt.efficiency, ccgt.commitment.min_load, ccgt.commitment.start_eur_per_mw) == (0.5, 0.3, 50)
    assert (old.efficiency, old.commitment.min_load, old.fuel) == (0.4, 0.4, "gas")
    assert (norway.fuels["gas"].price_eur_per_mwh, norway.fuels["gas"].co2_t_per_mwh) == (15, 0.2)


def test_a_resolved_scenario_still_follows_its_templates(europe):
    resolved = load_scenario(europe, overrides="zones.NO.technologies.old.commitment=null")
    assert load_scenario(as_mapping(resolved)) == resolved
    changes = ["templates.ccgt.efficiency=0.6", "templates.ccgt.max_load=0.9"]
    fleet = load_scenario(resolved, overrides=changes).all_technologies()
    assert [(fleet[name].efficiency, fleet[name].max_load) for name in ("ccgt", "NO.ccgt", "NO.old")] == [
        (0.6, 0.9),
        (0.6, 0.9),
        (0.4, 0.9),
    ]
    assert fleet["NO.old"].commitment is None


def test_any_key_of_a_zone_can_be_set_in_any_letter_case(europe):
    changes = ["zones.no.technologies.CCGT.existing_gw=10", "zones.FR.technologies.ccgt.existing_gw=7"]
    fleet = load_scenario(europe, overrides=changes).all_technologies()
    assert (fleet["NO.ccgt"].existing_gw, fleet["ccgt"].existing_gw) == (10, 7)


def test_one_table_serves_every_zone_and_needs_no_sources(europe):
    rows = ["FR,ccgt,existing_gw,6,GW", "NO,new,like,ccgt,-", "NO,new,existing_gw,500,MW"]
    rows += ["template,ccgt,commitment.min_up_hours,120,min", "link,fr_no,loss,2,%"]
    europe.with_name("fleet.csv").write_text("\n".join(["zone,technology,parameter,value,unit", *rows]))
    fleet = load_scenario(europe, overrides={"tables": europe.with_name("fleet.csv")}).all_technologies()
    assert (fleet["ccgt"].existing_gw, fleet["NO.new"].existing_gw, fleet["fr_no"].loss) == (6, 0.5, 0.02)
    assert fleet["NO.new"].commitment.min_up_hours == 2


def test_a_fraction_with_the_unit_percent_is_asked_about(europe):
    table = europe.with_name("fleet.csv")
    table.write_text("technology,parameter,value,unit\nbattery,round_trip,0.88,%")
    with pytest.raises(InputError, match=r"fleet.csv, line 2: round_trip: 0.88 with the unit % .* write 88"):
        load_scenario(europe, overrides={"tables": table})
    table.write_text("technology,parameter,value,unit\nbattery,min_level,0.88%,%")
    assert load_scenario(europe, overrides={"tables": table}).technologies["battery"].min_level == 0.0088


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("storage", ["battery"]),
        ("no.storage", ["NO.battery"]),
        ("FR.battery", ["battery"]),
        ("all.storage", ["battery", "NO.battery"]),
        ("old", ["NO.old"]),
        ("link", ["fr_no"]),
    ],
)
def test_a_ban_means_the_home_zone_unless_another_is_named(europe, name, labels):
    assert select(load_scenario(europe), name) == labels
    banned = load_scenario(europe, without=name).all_technologies()
    assert [label for label in ("battery", "NO.battery") if not banned[label].can_build] == [
        label for label in labels if "battery" in label
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("to: no", "to: NOR", r"line 21: links.fr_no.to: unknown zone 'NOR'"),
        ("to: no", "to: fr", r"line 21: links.fr_no: from and to are both 'FR'"),
        ("fuel: Gas", "fuel: gaz", r"line 6: technologies.ccgt.fuel: unknown fuel 'gaz'. Did you mean 'gas'"),
        (
            "{gas: {price_eur_per_mwh: 15",
            "{gaz: {co2_t_per_mwh: 1",
            r"line 15: zones.NO.fuels.gaz: a new fuel",
        ),
        (
            "{max_hours: 2}",
            "{commitment: {min_load: 0.1}}",
            r"line 19: .*commitment: .*generator, lake, conv",
        ),
        ("like: ccgt", "like: cgt", r"line 18: .*unknown template 'cgt'. Did you mean 'ccgt'"),
        ("efficiency: 0.5", "eficiency: 0.5", r"line 6: templates.ccgt.eficiency: unknown key. Did you mean"),
        ("existing_gw: 3", "existing_gw: -3", r"line 17: zones.NO.technologies.ccgt.existing_gw: must be"),
        (
            "existing_gw: 5",
            "fuel_eur_per_mwh_fuel: 5",
            r"technologies.ccgt: the fuel 'gas' has its own price",
        ),
        ("price_eur_per_mwh: 20", "price_eur_per_mwh: 20 $", r"line 4: fuels.gas.price_eur_per_mwh: '20 \$'"),
        ("    fuels:", "    time: {step: 2}\n    fuels:", r"line 15: zones.NO.time: unknown key"),
        ("fr_no:", "ccgt:", r"links.ccgt: a party of the home zone has that name"),
    ],
)
def test_a_fault_names_its_line(europe, old, new, message):
    europe.write_text(EUROPE.replace(old, new))
    with pytest.raises(InputError, match=message):
        load_scenario(europe)


def test_a_missing_file_or_other_hours_are_refused(europe):
    file = europe.with_name("series") / "NO-2015.csv"
    tiny.series([1, 2], start="2015-01-01 01:00").to_csv(file)
    with pytest.raises(
        InputError, match=r"zones.NO.series: NO-2015.csv covers 2015-01-01 01:00 to .* FR-2015"
    ):
        diflexo.run(europe)
    file.unlink()
    with pytest.raises(InputError, match=r"series has no file NO-YEAR.csv"):
        diflexo.run(europe)
    with pytest.raises(InputError, match=r"zones.NO.series.source: name this zone's series"):
        diflexo.run(europe, series=file.with_name("FR-2015.csv"))


def test_zones_may_come_in_different_steps(europe):
    series = {"FR": tiny.series([1, 2]), "NO": tiny.series([1, 2, 2, 3], step="30min")}
    assert diflexo.run(europe, series=series).data.demand_gw.values.tolist() == [[1, 2], [1.5, 2.5]]


def test_an_infeasible_zone_is_named(europe):
    with pytest.raises(InfeasibleError, match=r"In the zone NO, the energy market cannot clear .* shortfall"):
        diflexo.run(europe, overrides="zones.NO.demand.scale=4")
