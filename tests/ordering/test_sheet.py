"""A grower's sheet: it keeps the user's layers, its allowances hold, and its rule tells good wafers from bad ones."""

import re

import numpy as np
import pandas as pd
import pytest
from running import ROOT

import wigglewell as ww
from wigglewell.cli.main import main
from wigglewell.fitting.acceptance import just_missing, rule_between
from wigglewell.fitting.bounds import TAIL

STACK = "layer,thickness_nm,ge_percent\n=graded,3000,0-40\nbuffer,2500,40\nwell,{},{}\nspacer,47,{}\ncap,2.5,0\n"
ASKED = {"device": ww.Device(strain=ww.Strain(xy=0.001)), "statistics": ww.Statistics(threshold_ueV=1000)}
QUICK = "tolerances: {layer_error_nm: 0, growth_rate: []}"


def written(folder, text, name="wafer.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def sheet_of(folder, text, name, **options):
    ww.export(written(folder, text), sheet=folder / name, **options)
    return (folder / name).read_text(encoding="utf-8")


def test_it_lists_the_users_own_layers_and_reads_back_to_the_same_verdict(tmp_path):
    asked = ASKED | {"setup": written(tmp_path, QUICK, "lab.yaml")}
    text = sheet_of(tmp_path, STACK.format(1.5, 0, 40), "sheet.csv", **asked)
    table = pd.read_csv(tmp_path / "sheet.csv", comment="#")
    assert table.thickness_nm.tolist() == [3000, 2500, 1.5, 47, 2.5] and table.name[0] == "'=graded"
    assert text.startswith("# This wafer meets") and "our suggestion" not in text
    first, again = (ww.evaluate(tmp_path / name, **asked) for name in ("wafer.csv", "sheet.csv"))
    assert again.guaranteed_ueV == pytest.approx(first.guaranteed_ueV, rel=1e-3) and again.meets_threshold
    assert again.holding_time_s == pytest.approx(first.holding_time_s, rel=0.02)


def test_what_the_file_lacks_is_filled_in_and_marked(tmp_path):
    setup = written(tmp_path, QUICK + "\nsurroundings: {spacer_nm: 45}", "lab.yaml")
    sheet_of(tmp_path, "# growth order\nthickness_nm,ge_percent\n12,30\n3,0\n15,30\n", "sheet.csv", setup=setup)
    table = pd.read_csv(tmp_path / "sheet.csv", comment="#")
    assert table.thickness_nm.tolist() == [1000, 12, 3, 15, 30, 1.5]
    assert table.remark.eq("our suggestion").tolist() == [True, False, False, False, True, True]


def test_a_wafer_that_misses_says_so_first_and_gets_no_allowance(tmp_path):
    setup = written(tmp_path, QUICK, "lab.yaml")
    text = sheet_of(tmp_path, STACK.format(3, 0, 40), "sheet.txt", setup=setup)
    assert "does not meet" in text.splitlines()[0] and "lacks a guarantee of 116 µeV" in text.splitlines()[0]
    assert "matters most" not in text and "may be off" not in text and "No wafer has tested" in text


@pytest.mark.slow
def test_each_allowance_holds_at_its_ends(tmp_path):
    text = " ".join(sheet_of(tmp_path, STACK.format(1.5, 0, 40), "sheet.txt", **ASKED).replace("−", "-").split())
    thinner, thicker, richer = map(float, re.search(r"3 well \S+ \S+ 0 (\S+) to (\S+) 0 to (\S+)", text).groups())
    leaner = float(re.search(r"4 spacer \S+ \S+ 40 (\S+) to", text)[1])
    four_tau, shear = (float(re.search(rf"{words} ([\d.]+)", text)[1]) for words in ("measured 4τ of", "as an aim is"))

    def meets(well_nm=1.5, ge=0, spacer_ge=40, **changes):
        return ww.evaluate(written(tmp_path, STACK.format(well_nm, ge, spacer_ge)), **ASKED | changes).meets_threshold

    assert meets(1.5 + thinner) and meets(1.5 + thicker) and meets(ge=richer) and meets(spacer_ge=40 + leaner)
    assert meets(growth=ww.Growth(four_tau_nm=four_tau), tolerances=ww.Tolerances(blur_tolerance=0))
    assert meets(device=ww.Device(strain=ww.Strain(xy=shear / 100)))
    assert not meets(1.5 + thicker + 0.15) and not meets(spacer_ge=40 + leaner - 3)


@pytest.mark.parametrize(("nu", "sigma", "need"), [(2760, 340, 1000), (1100, 250, 300), (420, 90, 150)])
def test_the_rule_has_its_stated_chances_on_synthetic_chips(nu, sigma, need):
    bad = just_missing(need, 0.01, sigma)
    rule, rng = rule_between(ww.Splitting(nu, sigma), bad), np.random.default_rng(0)

    def chips(law):
        return abs(law.nu_ueV + law.sigma_ueV * rng.standard_normal((20_000, rule.dots, 2)) @ [1, 1j])

    def passing(law):
        return np.mean((chips(law) < rule.value_ueV).sum(axis=1) <= rule.most_below)

    assert np.mean(chips(bad) < need) == pytest.approx(0.01, abs=0.001)
    assert passing(bad) == pytest.approx(rule.bad_passes, abs=0.01) and rule.bad_passes <= 0.1
    assert 1 - passing(ww.Splitting(nu, sigma)) == pytest.approx(rule.planned_fails, abs=0.01)
    assert rule.planned_fails <= 0.1


def test_lower_bounds_alone_limit_the_share_of_bad_dots():
    least, most = ww.fit([">700"] * 20, threshold_ueV=300).share_below_interval
    assert least == 0 and 0.02 < most < 0.04
    laws = ww.Splitting(*(grid.ravel() for grid in np.meshgrid(np.linspace(0, 3000, 200), np.geomspace(50, 5000, 400))))
    allowed = (1 - laws.chance_below(700)) ** 20 >= TAIL
    assert laws.chance_below(300)[allowed].max() == pytest.approx(most, rel=0.03)
    assert ww.fit([">200"] * 20, threshold_ueV=300).share_below_interval == (0, 1)


def test_a_noisy_profile_can_be_too_close_to_call():
    noisy, sheared = ROOT / "tests/data/wafers/atom_probe.csv", {"setup": "paper"}
    first = ww.evaluate(noisy, **sheared)
    assert 0.5 < first.guaranteed_uncertainty_ueV / first.nu_uncertainty_ueV < 2
    close = ww.evaluate(noisy, statistics=ww.Statistics(threshold_ueV=round(first.guaranteed_ueV)), **sheared)
    assert close.meets_threshold is None and "too close to call" in close.verdict_so_far


def test_an_answer_fits_on_a_screen(capsys):
    assert main(["evaluate", str(ROOT / "config/recipes/plain_12.csv"), "--layer-error-nm", "0"]) == 0
    printed = capsys.readouterr()
    assert len((printed.out + printed.err).split()) <= 240
