"""Every file that holds a profile hands back its recipe, its crystal and its device."""

import numpy as np
import pytest
import xarray as xr
from authors import DATA
from hypothesis import given, strategies as st

import wigglewell as ww
from wigglewell.physics.epm import compute_bands
from wigglewell.request.record import Record
from wigglewell.storage.record import read_record, write_records
from wigglewell.workflow.config.schema import read_config
from wigglewell.workflow.maps.join import join
from wigglewell.workflow.maps.points import STATUS, compute_batch

GROWN = {"optimize": {"objective": "max_deterministic", "through_growth": True}, "optimizer": {"starts": 1}}


def plan(entry, **config):
    return read_config({"maps": {"m": entry}, "growth": {"interdiffusion_nm": 0.25}} | config).plan("m")


@pytest.fixture(scope="module")
def grown_map():
    return compute_batch(plan(GROWN | {"axes": {"field_mv_nm": [2, 8]}, "fixed": {"shear": 0.002}}), 0, compute_bands)


@given(
    growth=st.builds(ww.Growth, st.floats(0, 1), st.floats(0, 1)),
    device=st.builds(
        ww.Device,
        st.floats(-20, 20),
        orbital_energy_y_mev=st.none() | st.floats(1, 5),
        strain=st.builds(ww.Strain, xy=st.floats(-0.01, 0.01), zz=st.none() | st.floats(-0.01, 0)),
    ),
    is_grown=st.booleans(),
)
def test_a_record_comes_back(growth, device, is_grown):
    recipe = ww.Well().filled(0.1)
    record = Record(growth.grow(recipe), None if is_grown else recipe, growth, device, "exact")
    back = read_record(xr.Dataset(write_records([record] * 2, {"i": 2}), attrs={"model": "exact"}).isel(i=1))
    assert (back.growth, back.device, back.model, back.crystal.grid) == (growth, device, "exact", recipe.grid)
    assert np.array_equal(back.crystal.ge, record.crystal.ge)
    assert back.recipe is None if is_grown else np.array_equal(back.recipe.ge, recipe.ge)


def test_a_maps_recipe_gives_the_maps_splitting_at_its_own_field(grown_map, tmp_path):
    found = ww.export(grown_map, recipe=tmp_path / "recipe.csv", reading=ww.Reading(select=1))
    assert (found["design"].device.field_mv_nm, found["design"].device.strain.xy) == (8, 0.002)
    assert found["design"].nu_ueV == pytest.approx(grown_map.nu_ueV[1].item(), rel=1e-4)
    assert found["recipe"].nu_ueV == pytest.approx(grown_map.nu_ueV[1].item(), rel=0.03)
    assert "interdiffusion_nm=0.25" in (tmp_path / "recipe.csv").read_text()


def test_a_map_of_format_1_says_that_it_lacks_the_recipe(grown_map, tmp_path):
    new = [name for name in grown_map if name.startswith(("made_for_", "recipe_", "is_grown"))]
    old, reading = grown_map.drop_vars(new).assign_attrs(format_version=1), ww.Reading(select=1)
    with pytest.raises(ww.WigglewellError, match="crystal after growth but not the recipe"):
        ww.export(old, recipe=tmp_path / "recipe.csv", reading=reading)
    found = ww.export(old, csv=tmp_path / "crystal.csv", reading=reading)["design"]
    assert found.nu_ueV == pytest.approx(grown_map.nu_ueV[1].item(), rel=1e-4)
    assert "lacks its recipe" in found.warnings[0]


@pytest.mark.parametrize(
    "change", [{"device": {"orbital_energy_mev": 4}}, {"model": "exact"}, {"well": {"width_ml": 60}}]
)
def test_batches_of_other_physics_are_not_joined(tmp_path, change):
    entry = {"axes": {"uniform": [0, 0.1]}}
    ww.save(compute_batch(plan(entry, **change), 0, compute_bands), tmp_path / "0.nc")
    with pytest.raises(ww.WigglewellError, match=r"0\.nc: it belongs to another map, with \w+ = "):
        join(plan(entry), [tmp_path / "0.nc"], tmp_path / "map.nc")
    assert not (tmp_path / "map.nc").exists()


def test_batches_of_other_code_or_another_design_are_not_joined(tmp_path):
    design = ww.load(DATA / "format_1/design.nc")
    two = plan({"design": str(DATA / "format_1/design.nc"), "axes": {"field_mv_nm": [2, 5]}, "batch_seconds": 1e-3})
    ww.save(compute_batch(two, 0, compute_bands, design), tmp_path / "0.nc")
    for words, batch in (
        ("design", compute_batch(two, 1, compute_bands, design.assign(ge_fraction=0.9 * design.ge_fraction))),
        ("code", compute_batch(two, 1, compute_bands, design).assign_attrs(code_digest="new")),
    ):
        ww.save(batch, tmp_path / "1.nc")
        with pytest.raises(ww.WigglewellError, match=f"other {words} digest"):
            join(two, [tmp_path / "0.nc", tmp_path / "1.nc"], tmp_path / "map.nc")


def test_a_well_with_more_ge_than_its_barriers_is_marked():
    found = compute_batch(plan({"axes": {"uniform": [0.1, 0.31, 0.5], "field_mv_nm": [0, 5, 15]}}), 0, compute_bands)
    assert ((found.point_status == STATUS.index("no_such_profile")) == (found.uniform > 0.3)).all()
