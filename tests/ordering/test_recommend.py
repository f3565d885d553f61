"""From a need to a short list. Each recipe is judged again from its file, by plain means."""

import html
import json
import re
import shlex
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st
from running import ROOT, snakemake
from scipy.special import ndtr

import wigglewell as ww
from wigglewell.cli.main import main
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.predict.workers import Workers
from wigglewell.recommending import short_list, verdicts
from wigglewell.recommending.enough import first_enough, ladders
from wigglewell.recommending.order import order_of
from wigglewell.recommending.question import Question
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.search import Tier, lead_of
from wigglewell.recommending.verdicts import Judged, settled
from wigglewell.request.resolve import PAPER
from wigglewell.request.setup import source_of

SHEARED = ww.Device(strain=ww.Strain(xy=0.001))
NEED = [
    "--setup",
    "paper",
    "--threshold",
    "800",
    "--interdiffusion-nm",
    "0.3",
    "--shear",
    "0.001",
    "--model",
    "atomistic",
]
together = pytest.mark.xdist_group("recommend")


def asked(need, **sections):
    sections.setdefault("well", {"barrier_ge": 0.3})
    return order_of([PAPER, source_of("", {"model": "atomistic", "statistics": {"threshold_ueV": need}} | sections)])


@pytest.fixture
def only_plain(monkeypatch):
    monkeypatch.setattr(short_list, "SLABS", ())


@pytest.fixture(scope="module")
def order(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recommend") / "order"
    found = ww.recommend(
        800,
        device=SHEARED,
        growth=ww.Growth(0.3),
        model="atomistic",
        barrier_ge=0.3,
        output=folder,
        cores=1,
        setup="paper",
    )
    return found, folder


def nine_in_ten(thicknesses, levels, runs=200, error_nm=0.05):
    """With error functions for the edges, our own random runs, and the corners of the default tolerances."""
    rng, grid, lows = np.random.default_rng(7), ww.Grid(0.03, 520, sum(thicknesses) / 2), []
    for _ in range(runs):
        edges, values = np.cumsum([0, *np.maximum(rng.normal(thicknesses, error_nm), 0)]), []
        for field, scale, rate in product((3, 7), (0.95,), (0.97, 1.03)):
            steps = ndtr((grid.z[:, None] / rate - edges + edges[-1] / 2) / 0.3)
            state = AtomisticModel.alone(grid, ww.Device(field)).solve(scale * (levels[0] + steps @ np.diff(levels)))
            values.append(state.splitting.quantile_ueV(0.01))
        lows.append(min(values))
    return np.quantile(lows, 0.1)


@pytest.mark.slow
@together
def test_the_plain_well_with_a_margin_is_chosen_and_slabs_gain_on_it(order):
    found, folder = order
    plain, safest, *slabs = found.candidates
    assert found.choice is plain and found.reasons[0].startswith("Grow plain_13,") and not safest.recipe.slabs
    assert 1.3 * 800 < plain.record["guaranteed_ueV"] < safest.record["guaranteed_ueV"]
    for one in found.candidates:
        _, thicknesses, levels = pd.read_csv(folder / f"{one.name}.csv", comment="#").values.T
        assert np.allclose(thicknesses / 0.13575, np.round(thicknesses / 0.13575)) and np.diff(levels).all()
        assert np.allclose(100 * levels, np.round(100 * levels))
        assert one.record["guaranteed_ueV"] >= 800
        assert nine_in_ten(thicknesses[1:-1], levels) == pytest.approx(one.record["guaranteed_ueV"], rel=0.06)
    assert max(one.record["level_spread_meV"] for one in slabs) < 0.9 * plain.record["level_spread_meV"]
    assert "at a monolayer step: as planned" in (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.slow
@together
def test_the_files_read_back_to_the_same_numbers(order):
    found, folder = order
    assert json.loads((folder / "recommendation.json").read_text()) == json.loads(json.dumps(found.to_dict()))
    slabs = found.candidates[-1]
    for path in (folder / f"{slabs.name}.csv", folder / "sheets" / f"{slabs.name}.csv"):
        again = ww.evaluate(path, as_made=True)
        assert again.guaranteed_ueV == pytest.approx(slabs.record["guaranteed_ueV"], rel=1e-4)
        assert again.of_the_source.warnings == []
    assert "layer errors of 0.05 nm" in str(found.assumptions)


@pytest.mark.slow
@together
def test_a_sheet_that_is_sent_alone_has_its_wafers_caveats(order):
    found, folder = order
    for one in found.candidates:
        page = (folder / "sheets" / f"{one.name}.html").read_text(encoding="utf-8")
        words = " ".join(html.unescape(re.sub("<[^>]*>", "", page)).split())  # with no unbreakable spaces
        assert one.record["warnings"] and one.record["assumptions"]
        for caveat in one.record["warnings"] + one.record["assumptions"]:
            assert caveat.replace("`", "") in words


@pytest.mark.slow
@together
def test_the_workflow_gives_the_same_order(order, tmp_path):
    (tmp_path / "lab.yaml").write_text((order[1] / "setup.yaml").read_text())
    snakemake(tmp_path, "recommend", "--config", f"setup={tmp_path / 'lab.yaml'}")
    found, folder = order
    for one in found.candidates:
        name = f"{one.name}.csv"
        assert (tmp_path / "results/recommend/order" / name).read_text() == (folder / name).read_text()


@pytest.mark.slow
def test_limits_hold_in_every_corner():
    limits = {"max_level_spread_meV": 3.0, "max_dresselhaus_ueV_nm": 330, "min_mobility_cm2_Vs": 20_000}
    question = Question(asked(400, limits=limits | {"thinnest_layer_ml": 2}))
    *_, found = settled(question, lead_of(question, 2))
    assert found.verdict.is_met and min(found.recipe.monolayers) >= 2 and found.evaluation.level_spread_meV <= 3
    crystal = ww.Growth(0.3).grow(found.recipe.profile)
    for field, scale in product((3, 7), (0.95, 1.05)):
        model = AtomisticModel.alone(crystal.grid, ww.Device(field))
        state = model.solve(scale * crystal.ge)
        assert state.dresselhaus_ueV_nm <= 330 and model.mobility_limit_cm2_Vs(state.sigma_ueV) >= 20_000


@pytest.mark.slow
def test_advice_works_when_it_is_followed(only_plain, tmp_path, capsys):
    words = ["recommend", *NEED, "--shear", "0.0003", "--cores", "1", "--json"]
    assert main([*words, "-o", str(tmp_path / "first")]) == 0
    first = json.loads(capsys.readouterr().out)
    assert not first["meets_need"] and first["choice"] is None and first["candidates"][0]["misses"]
    assert "infeasible" in (tmp_path / "first" / first["candidates"][0]["file"]).read_text()
    assert {one["flags"].split()[0] for one in first["enough"]} >= {"--shear", "--threshold"}
    for number, advice in enumerate(first["enough"]):
        assert main([*words, *shlex.split(advice["flags"]), "-o", str(tmp_path / str(number))]) == 0
        assert json.loads(capsys.readouterr().out)["meets_need"]


@pytest.mark.slow
def test_a_need_above_the_lowest_orbital_energy_is_missed(only_plain):
    dots = ww.Tolerances(orbital_energy_mev=(0.5, 3))
    found = ww.recommend(1000, tolerances=dots, model="atomistic", cores=1, setup="paper")
    assert not found.choice and "orbital state" in str(found)


@pytest.mark.slow
def test_a_recommended_wafer_holds_its_electron_for_a_day(only_plain, tmp_path):
    found = ww.recommend(900, device=SHEARED, model="atomistic", cores=1, output=tmp_path / "order")
    again = ww.evaluate(tmp_path / "order" / f"{found.choice.name}.csv", setup=tmp_path / "order/setup.yaml")
    assert (
        again.device.strain.substrate_ge == found.choice.recipe.barrier_ge > 0.3
        and "only with barriers of 30" in str(found.reasons)
    )
    assert again.guaranteed_ueV == pytest.approx(found.choice.record["guaranteed_ueV"], rel=1e-4)
    assert again.meets_threshold and again.holding_time_s > 86_400


def test_the_defaults_are_those_of_a_real_wafer():
    usual = order_of([source_of("", {"well": {"barrier_ge": 0.25}})])
    assert (usual.tolerances.layer_error_nm, usual.model, usual.device.strain.xy) == (0.05, "real_atoms", 0)
    assert usual.device.strain.substrate_ge == 0.25
    given = order_of(
        [source_of("", {"device": {"strain": {"substrate_ge": 0.35}}, "tolerances": {"layer_error_nm": 0}})]
    )
    assert (given.tolerances.layer_error_nm, given.well.barrier_ge) == (0, 0.35)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--model", "local"], "not in local"),
        (["--interdiffusion-nm", "0"], "--interdiffusion-nm must be at least"),
        (["--max-level-spread", "-1"], "--max-level-spread = -1 is not allowed"),
        (["--thinnest-layer-ml", "0"], "--thinnest-layer-ml = 0 is not allowed"),
        (["--strain", "0.01,0.02,0,0"], "xx must equal yy"),
        (["-o", "taken"], "it holds report.html"),
        (["-o", "taken/report.html"], "it is a file"),
    ],
)
def test_bad_input_is_refused_before_the_search(words, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").mkdir()
    (tmp_path / "taken/report.html").write_text("mine")
    assert main(["recommend", *words]) == 2
    assert cause in (said := capsys.readouterr().err) and "searching" not in said
    assert [path.name for path in tmp_path.rglob("*")] == ["taken", "report.html"]


@given(st.lists(st.tuples(st.integers(1, 6), st.integers(2, 12), st.integers(5, 30)), min_size=1, max_size=5))
def test_a_name_belongs_to_one_stack(slabs):
    recipe = Recipe((9, *(size for one in slabs for size in one[:2])), tuple(one[2] for one in slabs))
    others = {recipe, recipe._replace(barrier_ge=0.35), *recipe.neighbours(), Recipe((9,)), Recipe((9,), (), 0.35)}
    assert len({one.name for one in others}) == len(others)


def test_two_slabs_meet_a_need_that_no_plain_well_does():
    question = Question(asked(790, limits={"max_level_spread_meV": 3.05}))
    assert lead_of(question, 0).tier == Tier.MISSES
    found = Judged(lead_of(question, 2).recipe, question)
    assert found.tier == Tier.MEETS and found.evaluation.level_spread_meV <= 3.05
    stack = found.recipe.stack
    assert nine_in_ten(stack.thicknesses, stack.ge[:, 0]) > 790


def test_leaner_barriers_are_preferred_where_they_give_the_margin():
    def lead(need, field):
        values = {
            "model": "atomistic",
            "statistics": {"threshold_ueV": need},
            "device": {"field_mv_nm": field, "strain": {"xy": 0.001}},
        }
        return lead_of(Question(order_of([source_of("", values)])), 0)

    modest, high = lead(300, 3), lead(1000, 5)
    assert (modest.recipe.barrier_ge, high.recipe.barrier_ge) == (0.3, 0.4)
    assert modest.tier == high.tier == Tier.WITH_MARGIN


def test_no_si_layer_passes_its_critical_thickness():
    lean, rich = (Question(asked(100, well={"barrier_ge": ge})) for ge in (0.3, 0.4))
    assert lean.fitted(Recipe((50,))) and not lean.fitted(Recipe((60,))) and not rich.fitted(Recipe((50,), (), 0.4))


@pytest.mark.slow
def test_a_recipe_that_fails_stays_in_the_list_beside_its_replacement(only_plain, monkeypatch):
    hopeful = {"guaranteed_ueV": -0.6}
    monkeypatch.setattr(verdicts, "LARGEST_LESSON", 1.0)
    monkeypatch.setattr(verdicts, "CAUTION", hopeful)
    monkeypatch.setattr(short_list, "lead_of", lambda question, slabs: lead_of(question, slabs, hopeful))
    found = short_list.recommended(asked(1000), Workers(1))
    failed = found.candidates[0]
    assert not failed.meets_need and found.choice.record["replaces"] == failed.name
    assert f"{failed.name} does not meet the need" in " ".join(found.reasons)


@pytest.mark.slow
def test_real_atoms_stop_once_the_need_is_decided():
    def cells(need):
        found = Judged(Recipe((12,)), Question(asked(need, model="real_atoms", sampling={"precision": 0.004})))
        return found.evaluation.guaranteed_ueV, len(found.evaluation.real_atoms.check.draws)

    guaranteed, few = cells(300)
    assert few <= 48 and cells(guaranteed)[1] > few


@pytest.mark.slow
def test_a_setup_with_a_stressor_gets_its_sheet(only_plain):
    setup = ROOT / "config/examples/cvd_setup.yaml"
    assert "may be off" in ww.recommend(20, setup=setup, cores=1).choice.dossier.sheet.text()


@pytest.mark.slow
def test_a_careless_reactor_is_told_what_errors_would_do():
    order = asked(1900, tolerances={"layer_error_nm": 0.25})
    (ladder,) = (one for one in ladders(order) if one[0].flags.startswith("--layer-error-nm"))
    advice = first_enough(Question(order), ladder, Recipe((12,)))
    advised = float(advice["flags"].split()[1])
    width = int(re.search(r"plain well of (\d+)", advice["recipe"])[1])
    assert nine_in_ten([0.13575 * width], [0.3, 0, 0.3], error_nm=advised) > 1900
    assert lead_of(Question(order), 0).tier == Tier.MISSES
