"""The stored files describe themselves, and the figures show what those hold."""

import json
from importlib import import_module

import netCDF4
import numpy as np
import pytest
from running import ROOT

from wigglewell import load
from wigglewell.report.plots.catalog import FIGURES, TABLES

PAPER = ROOT / "results/reference/published"


def test_every_netcdf_file_describes_itself(built):
    paths = [*built.glob("results/**/*.nc"), *ROOT.glob("results/reference/**/*.nc")]
    assert len(paths) > 50
    for path in paths:
        with netCDF4.Dataset(path) as data:
            assert json.loads(data.parameters) and data.format_version == 2
            for name, variable in data.variables.items():
                assert variable.dtype is not str, (path, name)  # NC_STRING, which can crash the library
                assert variable.units not in ("", "ML", "m0", "2pi/a0") and 0 < len(variable.long_name) < 70, name


def drawn(figure, *designs):
    """Return the points of each line and each set of markers."""
    drawing = FIGURES[figure]
    named = [{name: load(PAPER / f"designs/{name}.nc") for name in designs}] if designs else []
    tables = [load(PAPER / TABLES[table]) for table in drawing.tables]
    axes = import_module(f"wigglewell.report.plots.{drawing.module}").draw(*named, *tables).axes
    lines = [line.get_xydata() for ax in axes for line in ax.lines]
    return lines + [np.asarray(markers.get_offsets()) for ax in axes for markers in ax.collections]


def has_curve(curves, x, y):
    """Whether one of them has at least five points, and lies on this function."""
    return any(len(one) >= 5 and np.allclose(one[:, 1], np.interp(one[:, 0], x, y)) for one in curves)


@pytest.mark.parametrize(
    ("figure", "name"),
    [("fig2_decomposition", "b_reliable"), ("fig3_designs", "ge_spike"), ("fig6_inverted", "e_max_disorder")],
)
def test_a_figure_of_designs_shows_their_ge(figure, name):
    design = load(PAPER / f"designs/{name}.nc")
    assert has_curve(drawn(figure, name), design.z, 100 * design.ge_fraction)


def test_the_first_figure_shows_the_potential():
    design = load(PAPER / "designs/plain_smooth.nc")
    assert has_curve(drawn("fig1_valleys", "plain_smooth"), design.z, design.potential_meV)


def test_the_field_sweep_shows_each_designs_mean():
    sweep, curves = load(PAPER / TABLES["field_sweep"]), drawn("fig5_field")
    assert all(has_curve(curves, sweep.field_mv_nm, means) for means in sweep.mean_ueV)


@pytest.mark.parametrize(("figure", "table"), [("fig4_budgets", "budget_sweep"), ("fig7_comparison", "table")])
def test_a_map_of_nu_and_sigma_shows_every_design(figure, table):
    data, points = load(PAPER / TABLES[table]), np.concatenate(drawn(figure))
    for place in zip(data.nu_ueV.values, data.sigma_ueV.values, strict=True):
        assert np.isclose(points, place).all(axis=1).any()
