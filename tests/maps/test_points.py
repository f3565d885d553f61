"""A map's points against single evaluations."""

import re
from itertools import product

import numpy as np
import pytest
from hypothesis import given, strategies as st
from paper import evaluate, optimize

from wigglewell import Device, Growth, Optimizer, Strain, Well, WigglewellError, load, save
from wigglewell.design.stored import shaped_design
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.shapes import Shape
from wigglewell.report.plots.maps import draw
from wigglewell.workflow.checks import check_map
from wigglewell.workflow.config.map_axes import MapAxis
from wigglewell.workflow.config.map_plan import Plan
from wigglewell.workflow.config.schema import read_config
from wigglewell.workflow.maps.join import join
from wigglewell.workflow.maps.points import STATUS, compute_batch
from wigglewell.workflow.maps.preview import preview


def plan_of(axes, model="local", **keys):
    config = read_config({"model": model, "maps": {"m": {"axes": axes, **keys}}})
    check_map(config, "m")
    return config.plan("m")


@pytest.fixture
def mapped(tmp_path):
    def compute(axes, **keys):
        plan = plan_of(axes, **keys)
        files = [str(tmp_path / f"{number}.nc") for number in range(len(plan.batches))]
        for number in np.random.default_rng(0).permutation(len(files)):
            save(compute_batch(plan, number, compute_bands, plan.design and load(plan.design)), files[number])
        join(plan, files, tmp_path / "map.nc")
        return load(tmp_path / "map.nc")

    return compute


@pytest.mark.parametrize(("model", "seconds", "order"), [("local", 5, 1), ("local", 0.001, -1), ("exact", 0.02, 1)])
def test_points_equal_single_evaluations_in_any_order_and_batch(mapped, model, seconds, order):
    axes = {"spike_z_nm": [-2, 0.5, 3], "field_mv_nm": [-9, 5], "width_ml": [60, 75], "shear": [0.001, 0.002]}
    listed = {name: values[::order] for name, values in list(axes.items())[::order]}
    data = mapped(listed, model=model, fixed={"spike_height": 0.2, "interface_nm": 0.4}, batch_seconds=seconds)
    for at, field, width, shear in product(*axes.values()):
        device = Device(field, strain=Strain(xy=shear))
        design = shaped_design(Shape(spike_height=0.2, spike_z_nm=at), Well(width, 0.4, 0.4), device)
        point, alone = (
            data.sel(spike_z_nm=at, field_mv_nm=field, width_ml=width, shear=shear),
            evaluate(design, device, model=model),
        )
        found = [point.nu_ueV, point.sigma_ueV, point.mean_ueV, point.quantile_ueV.sel(probability=0.01)]
        assert found == pytest.approx([alone.nu_ueV, alone.sigma_ueV, alone.mean_ueV, alone.quantile_ueV(0.01)], 1e-7)
    assert all(data[name].units and data[name].long_name for name in data.variables)


@given(st.lists(st.integers(1, 12), min_size=4, max_size=4), st.floats(1e-3, 1))
def test_batches_cover_each_point_once(sizes, seconds):
    names = ("uniform", "field_mv_nm", "lower_interface_nm", "wiggle_q")
    plan = Plan({name: MapAxis(0, 0.1, size) for name, size in zip(names, sizes, strict=True)}, batch_seconds=seconds)
    visits = np.zeros(plan.shape)
    for block in plan.batches:
        visits[block] += 1
    assert (visits == 1).all()


def test_points_without_a_result_are_marked_and_counted(mapped, caplog):
    data = mapped({"field_mv_nm": [5, 60], "wiggle_budget": [0.001, 0.05]})
    reasons = np.array(data.point_status.flag_meanings.split())[data.point_status]
    assert reasons.tolist() == [["no_such_profile", "ok"], ["no_such_profile", "no_bound_state"]]
    assert (data.mean_ueV.isnull() == (reasons != "ok")).all()
    assert "4 points: 1 ok, 1 no_bound_state, 2 no_such_profile" in caplog.text


def test_a_stored_design(mapped, tmp_path):
    design = shaped_design(Shape(wiggle_amplitude=0.1), Well(), Device())
    save(design, tmp_path / "design.nc")
    axes = {"ge_scale": [0.9, 1], "growth_rate": [1, 1.05], "segregation_nm": [0, 0.3]}
    nu = mapped(axes, design=str(tmp_path / "design.nc")).nu_ueV
    wrong = evaluate((1.05 * design.z, 0.9 * design.ge_fraction))
    assert nu.sel(ge_scale=0.9, growth_rate=1.05, segregation_nm=0) == pytest.approx(wrong.nu_ueV, rel=1e-3)
    grown = evaluate(design, growth=Growth(0, 0.3))
    assert nu.sel(ge_scale=1, growth_rate=1, segregation_nm=0.3) == pytest.approx(grown.nu_ueV)


def test_the_best_design_at_each_point(mapped):
    axes = {"width_ml": [45, 60], "budget": [0.0001, 0.06]}
    data = mapped(axes, optimize={"objective": "reliable"}, optimizer={"starts": 1})
    alone = optimize("reliable", budget=0.06, well=Well(45), optimizer=Optimizer(starts=1))
    point = data.sel(width_ml=45, budget=0.06)
    assert (point.nu_ueV.item(), evaluate(point).nu_ueV) == pytest.approx([alone.nu_ueV.item()] * 2, rel=1e-4)
    assert (data.point_status.sel(budget=0.0001) == STATUS.index("no_such_profile")).all()


@pytest.mark.parametrize("sizes", [(1,), (4,), (1, 4), (3, 2, 4)])
def test_a_figure_for_any_number_of_axes(mapped, tmp_path, sizes):
    names = ("field_mv_nm", "uniform", "wiggle_amplitude")
    mapped({name: {"first": 0, "last": 0.1, "points": size} for name, size in zip(names, sizes, strict=False)})
    figure = draw(preview(tmp_path / "map.nc"))
    assert bool(figure.axes[0].images) == (len(sizes) == 3)


def span(points):
    return {"first": 0, "last": 0.1, "points": points}


@pytest.mark.parametrize(
    ("axes", "keys", "words"),
    [
        ({"uniform": span(1e12)}, {}, "points = 1e+12 is not allowed"),
        ({"uniform": span(1e6), "wiggle_q": span(10**6)}, {}, "ask for 1e+12 points"),
        ({"shear": span(5000)}, {}, "ask for 5e+03 strains"),
        ({"feild_mv_nm": [1]}, {}, "Did you mean 'field_mv_nm'?"),
        ({"budget": [0.05]}, {}, "'budget' is no parameter of"),
        ({"width_ml": [-3, 60]}, {}, "width_ml = -3 is not allowed"),
        ({"uniform": [0.1, 0.1]}, {}, "a value twice"),
        ({"uniform": {"first": 0}}, {}, "needs first, last and points"),
        ({"shear": [0, 0.04]}, {}, "the two-valley model ends"),
        ({"field_mv_nm": [1]}, {"design": "nowhere.nc"}, "no design and no NetCDF file"),
    ],
)
def test_a_bad_map_is_refused_before_any_point(axes, keys, words):
    with pytest.raises(WigglewellError, match=rf"maps\.m.*{re.escape(words)}"):
        plan_of(axes, **keys)
