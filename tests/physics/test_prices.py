"""The holding time, T2* and the mobility over roughness, against a prototype's numbers and closed forms."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from scipy import constants, special

import wigglewell as ww
from wigglewell.physics import holding, nuclei
from wigglewell.physics.constants import HBAR2_2M0, MONOLAYER
from wigglewell.physics.mobility import MASS_T
from wigglewell.physics.models.atomistic.model import MASS_L
from wigglewell.physics.one_band import OneBand

PROTOTYPE = pd.read_csv(Path(__file__).parents[1] / "data" / "costs.csv", dtype={"recipe": str})


def wafer(recipe, barrier=0.3, above=((60, None),)):
    inner = [(int(count) * MONOLAYER, barrier * (place % 2)) for place, count in enumerate(recipe.split())]
    layers = [(30, barrier), *inner, *((nm, barrier if ge is None else ge) for nm, ge in above)]
    return pd.DataFrame(layers, columns=["thickness_nm", "ge_fraction"])


def evaluated(table, **options):
    options.setdefault("surroundings", ww.Surroundings(spacer_nm=60))
    return ww.evaluate(table, reading=ww.Reading(direction="height"), **options)


@pytest.mark.parametrize("row", PROTOTYPE.to_dict("records"), ids=PROTOTYPE.recipe)
def test_the_prototypes_numbers(row):
    table, device = (
        wafer(row["recipe"], row["barrier_ge"]),
        ww.Device(strain=ww.Strain(substrate_ge=row["substrate_ge"])),
    )
    result = evaluated(table, device=device)
    assert 1 / 3 < result.holding_time_s / row["holding_time_at_7_s"] < 3
    assert result.highest_field_mv_nm == pytest.approx(row["highest_field_mv_nm"], rel=0.03)
    if math.isnan(row["t2_natural_us"]):
        return
    assert result.t2_star_us == pytest.approx(row["t2_si_800ppm_us"], rel=0.08)
    for column, isotopes in {"t2_natural_us": (0.0467, 0.0776), "t2_both_800ppm_us": (8e-4, 8e-4)}.items():
        other = evaluated(table, device=device, isotopes=ww.Isotopes(*isotopes))
        assert other.t2_star_us == pytest.approx(row[column], rel=0.08)
    assert result.roughness_mobility_cm2_Vs == pytest.approx(row["mobility_0.2_10"], rel=0.2)
    smooth = evaluated(table, device=device, roughness_nm=0.18, roughness_length_nm=45)
    assert smooth.roughness_mobility_cm2_Vs == pytest.approx(row["mobility_0.18_45"], rel=0.2)


def sharp_band(recipe):
    result = evaluated(wafer(recipe), growth=ww.Growth(interdiffusion_nm=0))
    return OneBand(result.profile, result.device)


@pytest.mark.parametrize("field", [4.0, 6.0])
def test_the_time_follows_the_triangular_barrier(field):
    """Beyond a sharp edge the state is an Airy function, whose current is known once it is matched at one point."""
    band = sharp_band("22")
    state, kinetic = band.state_at(field), band.hop_in(0.3) * band.grid.step**2
    at = np.searchsorted(band.grid.z, band.grid.half_width + 0.5)
    length = (kinetic / field) ** (1 / 3)
    depth = (band.edge_of(band.ge)[at] - field * band.grid.z[at] - state.energy) / (field * length)
    amplitude = state.psi[at] / math.sqrt(band.grid.step) / special.airy(depth)[2]
    rate = 2 * kinetic / (1e3 * constants.hbar / constants.e) * amplitude**2 / (math.pi * length)
    assert holding.holding_time_s(band, field, 100) == pytest.approx(1 / rate, rel=0.25)  # ψ has the well's mass


def test_the_wafers_own_thin_spacer_loses_the_electron_sooner():
    thick, thin = (evaluated(wafer("22", above=((nm, None), (2, 0.0)))) for nm in (50, 10))
    assert thick.holding_time_s == pytest.approx(evaluated(wafer("22")).holding_time_s, rel=0.01)
    assert thin.holding_time_s < 1e-3 * thick.holding_time_s


@given(st.integers(10, 60), st.floats(1e-3, 1e9))
def test_the_highest_field_holds_for_the_time_that_was_asked(monolayers, time_s):
    band = sharp_band(str(monolayers))
    field = holding.highest_field_mv_nm(band, time_s, 50)
    assert holding.holding_time_s(band, field, 50) == pytest.approx(time_s, rel=0.01)
    assert holding.holding_time_s(band, -field, 50) == pytest.approx(time_s, rel=0.3)  # the well is symmetric


def test_t2_star_of_a_gaussian_dot():
    """Without a field, a parabolic well has a Gaussian state. Only the Si has nuclei here."""
    band = sharp_band("51")
    ge = np.minimum(0.3, 0.002 * band.crystal.grid.z**2)
    band = OneBand(ww.Profile(band.crystal.grid, ge), replace(band.device, field_mv_nm=0))
    curvature = 2 * float(np.diff(band.edge_of(np.array([0, 0.002])))[0])  # meV/nm²
    width = (2 * HBAR2_2M0 / (MASS_L * curvature)) ** 0.25
    across = math.sqrt(2 * HBAR2_2M0 / (MASS_T * 3))
    volume_m3 = (2 * math.pi) ** 1.5 * width * across**2 * 1e-27
    electron = constants.physical_constants["electron gyromag. ratio"][0]
    contact = 2 / 3 * constants.mu_0 * electron * 2 * math.pi * 8.465e6 * constants.hbar * 178
    variance = 0.01 * contact**2 / 4 * 1.5 * 49.94e27 / volume_m3
    assert nuclei.t2_star_us(band, ww.Isotopes(0.01, 0)) == pytest.approx(1e6 * math.sqrt(2 / variance), rel=0.02)


def test_the_mobility_falls_with_the_square_of_the_roughness():
    once, twice = (evaluated(wafer("22"), roughness_nm=nm).roughness_mobility_cm2_Vs for nm in (0.1, 0.2))
    assert once == pytest.approx(4 * twice)
