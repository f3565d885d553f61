"""One request and one verdict, whichever sources give them and whichever outlet shows them."""

import json
import shlex
from functools import partial

import pytest
import yaml
from hypothesis import HealthCheck, given, settings, strategies as st
from running import ROOT

import wigglewell as ww
from wigglewell.cli.main import main, parsed
from wigglewell.cli.settings import sources_of
from wigglewell.recommending.order import order_of
from wigglewell.request.request import OPTIONS, nested
from wigglewell.request.setup import read_setups, setup_text, whole_setup
from wigglewell.workflow.config.setups import sources_of_an_order

PLAIN, THIN = (ROOT / f"config/recipes/{name}.csv" for name in ("plain_12", "thin_well"))
QUICK = ["--layer-error-nm", 0, "--rate-tolerance", 0]
SOME_VALUES = st.fixed_dictionaries(
    {},
    optional={
        "device.field_mv_nm": st.sampled_from([2.5, 5.0]),
        "device.orbital_energy_mev": st.sampled_from([1.0, 3.0]),
        "device.strain.xy": st.sampled_from([0.0, 0.001]),
        "growth.interdiffusion_nm": st.sampled_from([0.2, 0.3]),
        "growth.segregation_nm": st.sampled_from([0.0, 0.1]),
        "tolerances.quantile": st.sampled_from([0.001, 0.01]),
        "tolerances.blur_tolerance": st.sampled_from([0.0, 0.1]),
        "statistics.threshold_ueV": st.sampled_from([100.0, 1100.0]),
        "limits.min_holding_time_s": st.sampled_from([0.0, 1.0]),
        "limits.min_t2_star_us": st.sampled_from([0.1, 2.0]),
    },
)
KINDS = {"growth": ww.Growth, "tolerances": ww.Tolerances, "statistics": ww.Statistics, "limits": ww.Limits}


def answer(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def setup_with(folder, text):
    (folder / "lab.yaml").write_text(text)
    return folder / "lab.yaml"


def as_keywords(values):
    sections = nested(values)
    device = sections.pop("device", {})
    if "strain" in device:
        device["strain"] = ww.Strain(**device["strain"])
    return {"device": ww.Device(**device)} | {name: KINDS[name](**keys) for name, keys in sections.items()}


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(SOME_VALUES, SOME_VALUES)
def test_the_terminal_python_and_the_workflow_ask_the_same(tmp_path, of_the_setup, typed):
    quick = {"tolerances.layer_error_nm": 0.0, "tolerances.growth_rate": ()}
    setup = setup_with(tmp_path, setup_text(of_the_setup | quick))
    flags = [
        "--setup",
        str(setup),
        *(word for path, value in typed.items() for word in (OPTIONS[path].flag, str(value))),
    ]

    in_python = ww.evaluate(THIN, setup=setup, **as_keywords(typed))
    in_the_terminal = ww.evaluate(THIN, setup=sources_of(parsed(["evaluate", str(THIN), *flags])))
    assert in_python.request == in_the_terminal.request
    assert (of_the_setup | typed).items() <= in_python.request.values.items()
    assert in_python.requirements == in_the_terminal.requirements
    assert in_python.meets_threshold == all(one["status"] == "met" for one in in_python.requirements)
    assert in_python.meets_threshold == ("this wafer meets" in in_python.verdict_so_far)

    config = yaml.safe_load((ROOT / "config/config.yaml").read_text()) | {"setup": str(setup)}
    in_the_workflow = order_of(sources_of_an_order(config, ROOT, nested(typed)))
    assert in_the_workflow == order_of(sources_of(parsed(["recommend", *flags])))


def test_a_typed_stack_gets_the_conditions_of_a_real_wafer(tmp_path):
    (tmp_path / "a.csv").write_text("thickness_nm,ge_percent\n2500,25\n3,0\n47,25\n2,0\n")
    result = ww.evaluate(tmp_path / "a.csv")
    assert (result.model, result.device.strain.xy, result.device.strain.substrate_ge) == ("atomistic", 0, 0.25)
    assert (result.interdiffusion_nm, result.layer_error_nm, result.blur_tolerance) == (0.3, 0.05, 0.25)
    assert result.mean_ueV < 400 and "a dot of 3 meV" in result.assumptions[0]


def test_the_paper_is_one_word_away_and_a_measured_profile_is_not_blurred():
    wafer = ROOT / "tests/data/profiles/b_reliable.csv"
    assert ww.evaluate(wafer, setup="paper").nu_ueV == pytest.approx(700.2, abs=0.05)
    assert not ww.evaluate(wafer).growth


def test_a_source_changes_only_the_keys_that_it_gives(tmp_path):
    own = ww.evaluate(PLAIN)
    other = ww.evaluate(PLAIN, setup=setup_with(tmp_path, "surroundings: {spacer_nm: 40}"))
    assert (other.device, other.growth, other.tolerances) == (own.device, own.growth, own.tolerances)
    assert ww.evaluate(PLAIN, growth=ww.Growth(segregation_nm=0.1)).growth == ww.Growth(0.3, 0.1)
    assert not ww.evaluate(THIN, setup=setup_with(tmp_path, "growth: {interdiffusion_nm: 0}")).growth


def test_a_value_that_equals_its_default_still_counts(tmp_path):
    ww.export(THIN, device=ww.Device(3), recipe=tmp_path / "a.csv", setup="paper")
    assert [ww.evaluate(tmp_path / "a.csv", *own).field_mv_nm for own in ([], [ww.Device(field_mv_nm=5)])] == [3, 5]


def test_a_recipe_and_its_sheet_promise_the_same(tmp_path):
    quick = "tolerances: {layer_error_nm: 0, growth_rate: []}"
    files = ww.export(PLAIN, recipe=tmp_path / "a.csv", sheet=tmp_path / "b.csv", setup=setup_with(tmp_path, quick))
    assert files["recipe"].guaranteed_ueV == pytest.approx(files["sheet"].guaranteed_ueV, rel=1e-3)


@pytest.mark.parametrize(
    ("flags", "missed"),
    [
        ("--threshold 1000 --blur-tolerance 0 --shear-tolerance 0", "holding_time_s"),
        ("--field 2.5 --max-beta 10", "dresselhaus_ueV_nm"),
        ("--field 2.5 --min-t2-star 2", "t2_star_us"),
        ("--field 2.5 --min-mobility 30000", "mobility_cm2_Vs"),
        ("--field 2.5 --orbital-energy 1 --threshold 1100 --shear 0.002", "orbital_energy_ueV"),
        ("--field 2.5 --threshold 1000 --shear-range 0.0004,0.0006", "guaranteed_ueV"),
        ("--field 2.5 --threshold 1000 --strain 0.0114,0.0114,-0.0088,0.0005", "guaranteed_ueV"),
    ],
)
def test_each_requirement_can_be_the_one_that_is_missed_and_the_advice_works(flags, missed):
    def evaluated(*further):
        words = ["evaluate", str(PLAIN), *map(str, QUICK), *flags.split(), *further]
        return ww.evaluate(PLAIN, setup=sources_of(parsed(words)))

    first = evaluated()
    assert [one["key"] for one in first.requirements if one["status"] == "missed"] == [missed]
    assert first.meets_threshold is False and "does not meet" in first.verdict
    assert evaluated(*shlex.split(first.advice[0]["flags"])).meets_threshold


def test_the_json_agrees_with_its_sentence(capsys):
    record = answer(capsys, "evaluate", PLAIN, *QUICK, "--field", 2.5, "--threshold", 300)
    assert record["meets_threshold"] is True and "this wafer meets" in record["verdict"]


def test_the_guarantee_covers_an_unknown_blur_and_shear():
    """Against the corner that is solved as a plan of its own."""
    at_the_plan = partial(ww.Tolerances, field_mv_nm=(), ge_scale=(), growth_rate=(), layer_error_nm=0)
    covered = ww.evaluate(PLAIN, tolerances=at_the_plan()).guaranteed_ueV
    corner = ww.evaluate(PLAIN, ww.Device(strain=ww.Strain(xy=0.0008)), growth=ww.Growth(0.375))
    assert covered == pytest.approx(corner.quantile_ueV(0.01), rel=2e-3)


def test_residual_ge_is_covered_too(tmp_path):
    plan = partial(ww.Tolerances, field_mv_nm=(), ge_scale=(), growth_rate=(), layer_error_nm=0, blur_tolerance=0)
    for name, left in (("pure", 0), ("mixed", 0.05)):
        (tmp_path / f"{name}.csv").write_text(f"thickness_nm,ge_fraction\n30,0.3\n1.6,{left}\n30,0.3\n2,0\n")
    evaluate = partial(ww.evaluate, device=ww.Device(3, strain=ww.Strain(xy=0.001)))
    covered = evaluate(tmp_path / "pure.csv", tolerances=plan(residual_ge=0.05)).guaranteed_ueV
    assert covered == pytest.approx(evaluate(tmp_path / "mixed.csv", tolerances=plan()).guaranteed_ueV, rel=2e-3)


def test_a_fit_takes_the_setups_need(tmp_path):
    setup = setup_with(tmp_path, "statistics: {magnetic_field_t: 2}")
    assert (
        ww.fit([100, 150, 320, 240], setup=setup).to_dict()["threshold_ueV"]
        == ww.evaluate(THIN, setup=setup).threshold_ueV
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["evaluate", THIN, "--strain", "nan,0,0,nan"], "--strain"),
        (["shear", "window", "--width-nm", 10, "--height-nm", 1900, "--stress-gpa", 4], "linear"),
    ],
)
def test_what_is_outside_the_physics_is_refused(capsys, words, cause):
    assert main(list(map(str, words))) == 2 and cause in capsys.readouterr().err


@pytest.mark.parametrize("setups", [[], ["paper"], [ROOT / "config/examples/cvd_setup.yaml"]])
def test_the_setup_of_an_order_asks_for_that_order_again(tmp_path, setups):
    first = order_of(read_setups(setups))
    assert order_of(read_setups(setup_with(tmp_path, whole_setup(first)))) == first


def test_a_file_that_names_its_device_but_no_model_is_judged_in_the_trusted_one():
    found = ww.evaluate(ROOT / "src/wigglewell/explore/examples/thin_well.csv")
    assert (found.model, found.device.strain.xy) == ("atomistic", 0.001)
