"""A damaged result gives the same numbers or an error, and never hangs."""

import random
import shutil
from pathlib import Path

import pytest
import xarray as xr

import diflexo
from diflexo import InputError
from diflexo.files import netcdf
from diflexo.results.formats import MAIN_FILES, read_dataset, write_dataset
from diflexo.studies.jobs.store import Store

FORMAT_1 = Path(__file__).parents[1] / "compatibility/format-1"


def damages(content, seed, count):
    """Flipped bits, overwritten blocks, and lost or added bytes. The last hits the end of the file."""
    draw = random.Random(seed)
    for _ in range(count):
        at, size = draw.randrange(len(content)), draw.choice([1, 8, 512])
        flipped = bytes([content[at] ^ 1 << draw.randrange(8)])
        put, cut = draw.choice(
            [
                (flipped, 1),
                (flipped, 1),
                (bytes(size), size),
                (draw.randbytes(size), size),
                (b"", 1),
                (b"7", 0),
            ]
        )
        yield content[:at] + put + content[at + cut :]
    yield content[:-1] + b"0"


def numbers(result):
    if isinstance(result, diflexo.Valuation):
        return result.summary(), result.marginal, numbers(result.with_result), numbers(result.without_result)
    return repr(result.data.to_dict())


@pytest.mark.parametrize("kind", MAIN_FILES)
def test_random_damage_never_gives_another_number(here, kind):
    if not (here / kind).exists():
        shutil.copytree(FORMAT_1.with_name("format-2") / kind, here / kind)
    file, expected, refused = here / kind / MAIN_FILES[kind], numbers(diflexo.load(here / kind)), 0
    for content in damages(file.read_bytes(), kind, 60):
        file.write_bytes(content)
        try:
            assert numbers(diflexo.load(here / kind)) == expected
        except InputError:
            refused += 1
    assert refused > 50


def test_a_damaged_solve_is_solved_again(here):
    file = min((here / "cache").glob("*.json"))
    store = Store(file.parent, hourly=False)
    expected = repr(store.read(file.stem))
    assert store.has(file.stem)
    for content in damages(file.read_bytes(), 0, 120):
        file.write_bytes(content)
        assert not store.has(file.stem) or repr(store.read(file.stem)) == expected


def test_a_dataset_of_any_shape_is_covered_to_its_last_label(tmp_path):
    data = xr.Dataset(
        {"flow_gw": (("zone", "period"), [[1.5, 2.5]]), "count": 3, "note": ("zone", ["a remark"])},
        {"zone": ["Wallonie"], "period": [1985, 2000]},
        {"format": "diflexo run", "format_version": 2, "author": "an attribute"},
    )
    write_dataset(data, file := tmp_path / "result.nc")
    xr.testing.assert_identical(read_dataset(file, "run", 2), data)
    assert xr.load_dataset(file).flow_gw.sum() == 4  # Other programs read it as before.
    content = file.read_bytes()
    for text in (b"Wallonie", b"a remark", b"an attribute", (1985).to_bytes(8, "little")):
        file.write_bytes(content.replace(text, text[::-1]))
        with pytest.raises(InputError, match="checksum does not match"):
            read_dataset(file, "run", 2)


@pytest.mark.parametrize("lost", [1, 73])
def test_a_file_that_has_lost_its_checksum_is_refused(here, lost):
    file = here / "stress/stress.nc"
    file.write_bytes(file.read_bytes()[:-lost])
    with pytest.raises(InputError, match="lost its checksum"):
        diflexo.load(file)


def test_a_number_changed_by_another_program_is_refused(command, here):
    xr.load_dataset(here / "run/result.nc").assign(system_cost_meur=1.0).to_netcdf(here / "run/result.nc")
    done = command("report", "run")
    assert done.code == 2 and "another program changed it" in done.err


def test_a_flipped_system_cost_is_refused_in_format_1_too(tmp_path):
    content, cost = (
        (FORMAT_1 / "run/result.nc").read_bytes(),
        diflexo.load(FORMAT_1 / "run").data.system_cost_meur,
    )
    at = content.index(cost.to_numpy().tobytes()) + 6
    (tmp_path / "result.nc").write_bytes(content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :])
    with pytest.raises(InputError, match="not the sum of its costs"):
        diflexo.load(tmp_path)


def test_a_file_of_format_1_on_which_hdf5_loops_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf, "_TRIAL_CPU_S", 1)
    file = Path(shutil.copy(FORMAT_1 / "run/result.nc", tmp_path))
    content = file.read_bytes()
    at = content.index(b"GCOL") + 16  # An object of no size, in the heap that holds the labels
    file.write_bytes(content[:at] + bytes(16) + content[at + 16 :])
    with pytest.raises(InputError, match="does not end"):
        diflexo.load(tmp_path)
