"""What a laboratory knows and needs, and the verdict on its wafer."""

import json
import re

import numpy as np
import paper
import pytest
from running import ROOT
from scipy import constants

import wigglewell as ww

THIN, EXAMPLE = ROOT / "config/recipes/thin_well.csv", ROOT / "config/examples/cvd_setup.yaml"
SETUP = """
model: atomistic
device: {density_cm2: 4e11, strain: {xy: 0.0008}}
growth: {four_tau_nm: 0.7}
tolerances: {ge_scale: [], shear: [0.0007, 0.0009]}
statistics: {threshold_ueV: 1500}
limits: {thinnest_layer_nm: 0.25}
well: {width_nm: 4}
"""


@pytest.fixture
def setup(tmp_path):
    (tmp_path / "lab.yaml").write_text(SETUP)
    return tmp_path / "lab.yaml"


def printed(capsys, *words):
    assert paper.main(list(map(str, words))) == 0
    return capsys.readouterr().out


def test_a_density_sets_the_field_and_its_range():
    whole = 1e-6 * constants.e * 4e15 / (11.7 * constants.epsilon_0)
    found = paper.evaluate(THIN, ww.Device(density_cm2=4e11))
    assert found.field_mv_nm == pytest.approx(0.75 * whole) and "3.1 to 6.2 mV/nm" in " ".join(found.assumptions)
    same = paper.evaluate(THIN, ww.Device(0.75 * whole), tolerances=ww.Tolerances(field_mv_nm=(whole / 2, whole)))
    assert found.guaranteed_ueV == pytest.approx(same.guaranteed_ueV, rel=1e-5)
    with pytest.raises(ww.WigglewellError, match="contradicts"):
        ww.Device(9, density_cm2=4e11)


def test_four_tau_is_the_papers_tanh_as_a_response_and_as_a_column(tmp_path):
    tanh = paper.evaluate(ww.Well(20, 0.4, 0.4))
    grown = paper.evaluate(ww.Well(20, 0, 0), growth=ww.Growth(four_tau_nm=0.8))
    rows = f"buffer,200,30,0.8\nwell,{ww.Well(20).width_nm},0,0.8\nspacer,30,30,\n"
    (tmp_path / "fit.csv").write_text(f"Layer,Thickness (nm),Ge (%),4τ (nm)\n{rows}", encoding="utf-8")
    for found in (grown, paper.evaluate(tmp_path / "fit.csv")):
        assert (found.nu_ueV, found.sigma_ueV) == pytest.approx((tanh.nu_ueV, tanh.sigma_ueV), rel=3e-3)
    ww.export(ww.Well(20, 0, 0), recipe=tmp_path / "plain.csv")
    ww.save(grown, tmp_path / "grown.nc")
    assert paper.evaluate(tmp_path / "grown.nc").nu_ueV == pytest.approx(grown.nu_ueV)


def test_a_thickness_may_be_in_nm():
    assert ww.Well(width_nm=8).width_nm == pytest.approx(8)
    with pytest.raises(ww.WigglewellError, match="not both"):
        ww.Well(width_ml=50, width_nm=8)


def test_a_flag_overrides_the_setup_and_ends_its_range(setup, capsys):
    flags = ["--shear", 0.001, "--field", 8, "--threshold", 900, "--blur-tolerance", 0]
    record = json.loads(printed(capsys, "evaluate", THIN, "--setup", setup, *flags, "--json"))
    same = paper.evaluate(THIN, ww.Device(8), growth=ww.Growth(four_tau_nm=0.7), tolerances=ww.Tolerances(ge_scale=()))
    assert record["guaranteed_ueV"] == pytest.approx(same.guaranteed_atomistic_ueV) and record["meets_threshold"]


@pytest.mark.slow
def test_a_setups_need_and_limits_are_those_of_a_design(setup):
    setup.write_text(SETUP.replace("1500", "400"))
    design = ww.optimize(shutter=True, setup=["paper", setup], optimizer=ww.Optimizer(starts=1))
    assert (design.target_ueV, design.reaches_target, design.model) == (400, 1, "atomistic")
    assert json.loads(design.parameters)["thinnest_layer_ml"] == 2


def test_a_structure_stands_for_the_shear_and_its_range():
    setup, window = ww.evaluate(THIN, setup=EXAMPLE, model="atomistic"), ww.shear(setup=EXAMPLE)
    assert (setup.device.strain.xy, *setup.tolerances.shear) == pytest.approx((window.shear, *window.shear_range), 1e-3)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("device: {feld: 3}", "device.feld.*unknown key"),
        ("device: {density_cm2: 4}", "density_cm2 = 4 is not allowed"),
        ("growth: {}\ngrowth: {}", "growth is given twice"),
        ("device: [", "not valid YAML"),
        ("", "a setup is a mapping"),
        ("structure: {}\ndevice: {strain: {xy: 0}}", "a structure sets the shear"),
    ],
)
def test_a_bad_setup_is_named(setup, capsys, text, words):
    setup.write_text(text)
    assert paper.main(["evaluate", str(THIN), "--setup", str(setup)]) == 2
    assert re.search(f"lab.yaml: .*{words}", capsys.readouterr().err)


@pytest.mark.parametrize(
    ("threshold", "box", "words"),
    [
        (1000, {}, "meets your need of 1000"),
        (
            1500,
            {"ge_scale": (), "growth_rate": (0.9, 1.1)},
            "a tolerance, above all layers that all grow 10 % too thick",
        ),
        (1600, {"ge_scale": (), "growth_rate": (), "layer_error_nm": 0.1}, "the error of each layer"),
        (2000, {}, "too much disorder"),
        (2900, {}, "too little ν"),
    ],
)
def test_the_verdict_names_the_cause(threshold, box, words):
    need = ww.Statistics(threshold_ueV=threshold)
    found = paper.evaluate(THIN, model="atomistic", statistics=need, tolerances=ww.Tolerances(**box))
    assert found.verdict.startswith("In the atomistic model") and words in found.verdict
    assert found.meets_threshold_atomistic == found.meets_threshold == ("meets" in words)


@pytest.mark.parametrize("model", ["local", "atomistic"])
@pytest.mark.parametrize(("shear", "spread"), [(0, 0), (-0.002, 0), (0.0005, 0.0001)])
def test_the_least_shear_is_enough_and_less_is_not(model, shear, spread):
    def at(value):
        box = ww.Tolerances(shear=(value - spread, value + spread) if spread else ())
        device = ww.Device(strain=ww.Strain(xy=value))
        return paper.evaluate(THIN, device, model=model, tolerances=box, statistics=ww.Statistics(threshold_ueV=700))

    least = at(shear).least_shear
    assert at(least).meets_threshold and not at(0.95 * least).meets_threshold and least * shear >= 0


def test_no_shear_or_none_at_all_may_be_the_answer():
    assert paper.evaluate(ww.Well(), statistics=ww.Statistics(threshold_ueV=2000)).least_shear is None
    assert paper.evaluate(THIN, statistics=ww.Statistics(threshold_ueV=5)).least_shear == 0


def test_the_usual_output_opens_with_the_verdict_and_fits_a_screen(capsys):
    brief, full = (
        printed(capsys, "evaluate", THIN, "--model", "atomistic", *flags).splitlines() for flags in ([], ["--verbose"])
    )
    assert "this wafer meets the Zeeman energy" in brief[1] and len(brief) <= 30 < len(full)


@pytest.mark.slow
def test_ten_dots_on_a_thin_well_bound_the_shear():
    """The manual's advice on a calibration wafer, on a synthetic chip."""
    truth = paper.evaluate(THIN, ww.Device(strain=ww.Strain(xy=0.0008)), model="atomistic")
    dots = abs(truth.nu_ueV + truth.sigma_ueV * np.random.default_rng(0).standard_normal((10, 2)) @ [1, 1j])
    low, high = ww.fit(dots, THIN).to_dict()["predictions"]["atomistic"]["shear_range"]
    assert 0.0005 < low < 0.0008 < high < 0.0012


def test_a_setups_reactor_blurs_a_recipe_but_not_a_measured_profile(setup, capsys):
    measured = ROOT / "tests/data/profiles/b_reliable.csv"
    assert ww.evaluate(THIN, setup=setup).four_tau_nm == 0.7 and paper.evaluate(measured, setup=setup).four_tau_nm == 0
    assert "does not blur it" in printed(capsys, "evaluate", measured, "--setup", setup)
    assert ww.evaluate(measured, setup=setup, growth=ww.Growth(0.2)).interdiffusion_nm == 0.2
