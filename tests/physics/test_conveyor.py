"""A shuttled electron: the integrator, the formulas, and their worst case on a wafer."""

import csv
import json
import math
from itertools import product

import numpy as np
import paper
import pytest
from hypothesis import given, strategies as st
from running import ROOT

import wigglewell as ww
from wigglewell.physics import compiled, conveyor
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.shuttling import by_formula, countable_spots, noise
from wigglewell.recommending import short_list

HBAR = 0.6582119569  # µeV ns
THIN = ROOT / "config/recipes/thin_well.csv"
ROWS = list(csv.DictReader((ROOT / "tests/data/shuttle.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", ROWS)
def test_against_the_prototype(row):
    nu, sigma, dot, length, speed, integrated, error, summed = map(float, row.values())
    found = conveyor.arrival(ww.Splitting(nu, sigma), dot, ww.Shuttling(length / 1e3, speed_m_s=speed))
    assert found.excitation == pytest.approx(integrated, abs=3 * error)
    assert found.excitation == pytest.approx(summed, rel=0.005)


@given(st.floats(0.05, 2), st.floats(0.5, 2), st.floats(0, 2 * math.pi))
def test_the_integrator_against_landau_and_zener(distance, slope, direction):
    step, count = 0.01, 6000
    field = np.exp(1j * direction) * (slope * step * (np.arange(count + 2) - count / 2) + 1j * distance)
    expected = math.exp(-math.pi * distance**2 / (2 * slope))
    assert compiled.excited(field, 1 / step, np.array([count]))[0] == pytest.approx(expected, abs=1e-4)


def test_a_steady_turn_excites_nothing_from_the_state_that_follows_it():
    assert compiled.excited(np.exp(0.02j * np.arange(1002)), 20.0, np.array([1000]))[0] < 1e-8


@pytest.mark.parametrize(("t", "dots"), [(0, 10), (3.6, 900), (6, 900)])
def test_integration_meets_the_formula_where_it_takes_over_even_for_rare_passages(t, dots):
    shuttling = ww.Shuttling(dots / 100, speed_m_s=conveyor.SLOW * 1000 / HBAR)
    expected = conveyor.by_formula(conveyor.transitions(ww.Splitting(100.0 * t, 100.0), 10, shuttling))
    found = conveyor.integrated(t, conveyor.SLOW, dots, 0)
    assert (
        found.excitation == pytest.approx(expected.excitation, abs=3 * found.error)
        and found.error < found.excitation / 3
    )
    assert found.good_share == pytest.approx(expected.good_share, abs=0.1)


def test_a_fast_passage_follows_the_golden_rule():
    """With ν ≫ σ, only the noise across ν at the wave number ν/ħv excites."""
    t, haste, dots = 60.0, 30.0, 3000
    expected = dots * math.sqrt(2 * math.pi) * math.exp(-((t / haste) ** 2) / 2) / (4 * haste**2)
    found = conveyor.integrated(t, haste, dots, 0)
    assert found.excitation == pytest.approx(-math.expm1(-2 * expected) / 2, abs=3 * found.error)


@pytest.mark.parametrize("beta", [400.0, 1000.0])
def test_the_spin_flips_against_an_integration_of_four_levels(beta):
    law, dot, speed, zeeman, step, points, count = ww.Splitting(400.0, 60.0), 11.0, 40.0, 360.0, 0.04, 5000, 600
    fields = (law.nu_ueV + law.sigma_ueV * np.array(list(noise(points, dot / step, count, np.random.default_rng(2))))).T
    gammas = beta * np.gradient(fields.imag, step, axis=0) / 2 / 3000
    time = step / speed / HBAR

    def lower(field):
        return np.array([np.ones(count), -field / abs(field)]) / math.sqrt(2)

    state = np.array([lower(fields[0]), np.zeros((2, count))])  # axes: spin, valley and channel
    for field, gamma in zip(fields, gammas, strict=True):
        angle, phase = abs(field) * time / 2, field / abs(field)
        state = np.cos(angle) * state - 1j * np.sin(angle) * state[:, ::-1] * np.array([phase.conj(), phase])
        state *= np.exp(-0.5j * zeeman * time * np.array([1, -1]))[:, None, None]
        state = np.cos(gamma * time) * state - 1j * np.sin(gamma * time) * state[::-1] * np.array([[1], [-1]])
    flipped = (abs(state[1]) ** 2).sum(0)
    shuttling, across = ww.Shuttling(points * step / 1e3, speed_m_s=speed), beta * law.sigma_ueV / (2 * dot * 3000)
    expected = -math.expm1(-2 * conveyor.spin_flips(law, dot, shuttling, zeeman, across)) / 2
    assert flipped.mean() == pytest.approx(expected, rel=0.15)


def test_a_slow_shuttle_flips_no_more_often_than_it_crosses():
    law = ww.Splitting(400.0, 60.0)
    crossings = 2 * (by_formula(law, 11, 10, 360)[1] - law.chance_below(360))
    assert conveyor.spin_flips(law, 11, ww.Shuttling(speed_m_s=0.001), 360, 30.0) == pytest.approx(crossings, rel=0.01)


def test_a_channel_that_is_low_everywhere_has_hundreds_of_spots_and_rare_ones_are_counted_singly():
    assert countable_spots(ww.Splitting(27.0, 11.7), 11, 10, 200) > 300
    assert countable_spots(law := ww.Splitting(400.0, 60.0), 11, 10, 200) == by_formula(law, 11, 10, 200)[1]


@pytest.mark.slow
@pytest.mark.parametrize(("length_um", "speed"), list(product((0.1, 1000), (0.001, 1000))))
def test_the_extremes_are_chances(length_um, speed):
    for law in (
        ww.Splitting(0.0, 1e-3),
        ww.Splitting(129.0, 5.0),
        ww.Splitting(2400.0, 300.0),
        ww.Splitting(50.0, 0.0),
    ):
        found = conveyor.arrival(law, 11, ww.Shuttling(length_um, speed_m_s=speed))
        assert 0 <= found.excitation <= 0.5 and 0 <= found.good_share <= 1


def test_a_wafers_shuttle_is_that_of_its_worst_corner(capsys):
    words = ["evaluate", str(THIN), "--shear", "0.0007", "--model", "atomistic", "--shuttle-um", "10", "--speed", "2"]
    assert paper.main([*words, "--max-excitation", "1e-6", "--json"]) == 0
    record, shuttling = json.loads(capsys.readouterr().out), ww.Shuttling(10, speed_m_s=2)
    device, chances = ww.Device(strain=ww.Strain(xy=0.0007)), []
    found = paper.evaluate(THIN, device, model="atomistic", shuttling=shuttling)
    for scenario in (ww.Scenario(), *(ww.Scenario(*corner) for corner in product((3, 7), (0.95, 1.05), (0.97, 1.03)))):
        model = AtomisticModel.alone(scenario.grid(found.profile.grid), scenario.device(device))
        chances.append(conveyor.arrival(model.solve(scenario.ge(found.profile)).splitting, model.dot_nm, shuttling)[0])
    assert record["shuttle_excitation"] == found.shuttle_excitation == pytest.approx(max(chances), rel=0.03)
    assert (
        max(chances) > 3 * chances[0] and record["meets_shuttle_need"] is False and "does not meet" in record["verdict"]
    )
    with_errors = paper.evaluate(
        THIN, device, model="atomistic", shuttling=shuttling, tolerances=ww.Tolerances(layer_error_nm=0.05)
    )
    assert (
        with_errors.shuttle_excitation > 1.5 * found.shuttle_excitation
        and paper.evaluate(THIN).shuttle_excitation is None
    )


@pytest.mark.slow
def test_a_shuttle_can_be_part_of_the_need(tmp_path, monkeypatch):
    monkeypatch.setattr(short_list, "SLABS", ())
    need = (
        "model: atomistic\nstatistics: {threshold_ueV: 150}\nshuttling: "
        "{length_um: 10, speed_m_s: 10, max_excitation: 1e-5}"
    )
    (tmp_path / "lab.yaml").write_text(need)
    found = ww.recommend(setup=["paper", tmp_path / "lab.yaml"], cores=1)
    assert found.choice.record["shuttle_excitation"] <= 1e-5 and found.choice.record["guaranteed_ueV"] > 600
    assert "meets the shuttle's need" in str(found) and "shuttle: valley excitation" in str(found)
