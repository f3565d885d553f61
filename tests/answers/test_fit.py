"""`fit` as users meet it: with a wafer's profile, on the command line, saved and drawn."""

import json

import numpy as np
import paper
import pytest
from authors import DATA
from scipy import stats

import wigglewell as ww
from wigglewell.cli.main import main

WAFER, CHIP = DATA / "profiles/b_reliable.csv", DATA / "chips/synthetic_dots.csv"
EXACTLY = ww.Tolerances(field_mv_nm=(), ge_scale=(), growth_rate=())


def wafer(shear):
    return paper.evaluate(WAFER, ww.Device(strain=ww.Strain(xy=shear)), tolerances=EXACTLY)


def ideal_chip(law, count=200):
    """Its values are the law's quantiles, in any order."""
    shares = np.random.default_rng(0).permutation(np.arange(0.5, count) / count)
    return stats.rice.ppf(shares, law.nu_ueV / law.sigma_ueV, scale=law.sigma_ueV)


def verdicts(found):
    return {model: one["verdict"] for model, one in found.predictions.items()}


@pytest.mark.slow
def test_the_data_pick_the_model_and_the_shear_that_made_them():
    values = ideal_chip(wafer(0.0007).in_model("atomistic"))
    assert verdicts(ww.fit(values, wafer(0.0007))) == {
        "local": "too low",
        "exact": "too low",
        "atomistic": "consistent",
    }
    found = ww.fit(values, wafer(0.00098))
    assert verdicts(found) == {"local": "too narrow", "exact": "too narrow", "atomistic": "too high"}
    low, high = found.predictions["atomistic"]["shear_range"]
    assert 0.00063 < low < 0.0007 < high < 0.00077
    # The range is interpolated, so check its end by solving there.
    assert wafer(high).nu_atomistic_ueV == pytest.approx(found.nu_interval_ueV[1], rel=0.005)


def test_singlet_triplet_splittings_refute_only_a_lower_model():
    found = ww.fit(ideal_chip(ww.Splitting(850, 60), 30), wafer(0.001), singlet_triplet=True)
    assert verdicts(found) == {"local": "too low", "exact": "too low", "atomistic": "consistent"}
    assert found.predictions["local"]["shear_range"] == pytest.approx((0.001 * 825 / 700, 0.005), rel=0.03)
    assert "says nothing" in found.conclusion
    assert found.predictions["atomistic"]["verdict_in_words"] == "not ruled out"
    assert "not ruled out" in found._repr_html_() and "consistent" not in found._repr_html_()


@pytest.mark.slow
def test_python_and_the_command_take_the_orbital_energy_for_the_wafer_too(capsys):
    profile = DATA / "chips/synthetic_wafer.csv"
    assert main(["fit", str(CHIP), "--profile", str(profile), "--orbital-energy", "1.1", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (
        json.loads(json.dumps({"file": str(CHIP)} | ww.fit(CHIP, profile, orbital_energy_mev=1.1).to_dict())) == printed
    )
    assert verdicts(ww.fit(CHIP, ww.evaluate(profile), orbital_energy_mev=1.1))["atomistic"] == "consistent"


def test_the_conclusion_has_no_figure_that_is_not_this_chips():
    found = ww.fit(ideal_chip(ww.Splitting(850, 60), 30))
    assert found.nu_differs_from_zero and "%" not in found.conclusion


def test_a_model_that_refuses_is_left_out_with_a_warning():
    tilted = paper.evaluate(WAFER, ww.Device(strain=ww.Strain(xz=0.0005)), tolerances=EXACTLY)
    record = ww.fit([700, 650, 810], tilted).to_dict()
    assert list(record["predictions"]) == ["local", "exact"] and "xz" in " ".join(record["warnings"])


def test_the_command(tmp_path, capsys):
    flags = ["--threshold", "150", "--qubits", "4", "--json", "--plot", str(tmp_path / "chip.png")]
    assert main(["fit", str(CHIP), *flags]) == 0
    record, found = json.loads(capsys.readouterr().out), ww.fit(CHIP, threshold_ueV=150, qubits=4)
    assert record["nu_interval_ueV"] == list(found.nu_interval_ueV) and record["share_below"] == found.chance_below(150)
    assert record["sigma_interval_ueV"][0] < 140 < record["sigma_interval_ueV"][1] and not record["warnings"]
    assert (tmp_path / "chip.png").exists()
    assert main(["fit", str(CHIP), "--field", "3"]) == 0
    printed = capsys.readouterr()
    assert "does not differ from zero" in printed.out and "without --profile" in printed.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--unit", "K"], "unit = 'K' is unknown"),
        (["--qubits", "0"], "qubits = 0"),
        (["--column", "Evs"], "names no column"),
        (["--profile", str(CHIP)], "synthetic_dots.csv"),
        (["--profile", str(WAFER), "--profile-encoding", "x"], "--profile-encoding 'x'"),
    ],
)
def test_bad_options(flags, words, capsys):
    assert main(["fit", str(CHIP), *flags]) == 2
    assert words in capsys.readouterr().err


@pytest.mark.slow
def test_a_fit_is_saved_drawn_and_shown(tmp_path):
    found = ww.fit(DATA / "chips/synthetic_scan.csv")
    ww.save(found, tmp_path / "fit.nc")
    stored = ww.load(tmp_path / "fit.nc")
    assert tuple(stored.nu_interval_ueV.values) == found.nu_interval_ueV and stored.dot_length_nm == found.dot_length_nm
    assert (stored.fitted_share_interval.diff("end") >= 0).all()
    assert len(ww.plot(**{"$a_1$": stored}, b=found)._repr_png_()) > 1000
    assert "&lt;b&gt;" in ww.fit({"<b> (µeV)": [90, 120, 200]})._repr_html_()
    for call in (lambda: ww.plot(a=found, b=WAFER), lambda: ww.fit(5), lambda: ww.fit([1, 2, 3], treshold=3)):
        with pytest.raises(ww.WigglewellError):
            call()


def test_the_command_stores_its_fit_but_never_over_its_input(tmp_path, capsys):
    (chip := tmp_path / "chip.csv").write_bytes(CHIP.read_bytes())
    assert main(["fit", str(chip), "--json", "-o", str(tmp_path / "fit.nc")]) == 0
    record = json.loads(capsys.readouterr().out)
    assert ww.load(tmp_path / "fit.nc", "fit").sigma_ueV == record["sigma_ueV"] and not record["warnings"]
    assert main(["fit", str(chip), "-o", str(chip)]) == 2 and chip.read_bytes() == CHIP.read_bytes()


def test_a_fit_does_not_invent_shear(tmp_path):
    """The dots scatter three times as much as the model's, and have no ν."""
    (tmp_path / "well.csv").write_text("thickness_nm,ge_percent\n300,30\n8,0\n30,30\n2,0\n")
    well = ww.evaluate(tmp_path / "well.csv", tolerances=ww.Tolerances(layer_error_nm=0, growth_rate=()))
    predicted = ww.fit(ideal_chip(ww.Splitting(0, 3 * well.sigma_ueV), 20), well).predictions["atomistic"]
    assert predicted["shear_range"][0] == 0 and "Ge" in predicted["excess_disorder"]
    even = predicted["even_ge_fraction"]
    (tmp_path / "well.csv").write_text(f"thickness_nm,ge_fraction\n300,0.3\n8,{even}\n30,0.3\n2,0\n")
    assert ww.evaluate(tmp_path / "well.csv").sigma_ueV == pytest.approx(3 * well.sigma_ueV, rel=0.2)
