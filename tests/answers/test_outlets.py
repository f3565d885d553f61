"""The terminal, the JSON, Python, the stored file and the page all render one result."""

import json
import math
import os
import shutil
import subprocess
import sys

import numpy as np
import paper
import pytest
from authors import DATA
from running import ROOT

import wigglewell as ww
from wigglewell.cli.main import main
from wigglewell.report.plots.looks import LOOKS, look
from wigglewell.workflow.checks import check_profiles
from wigglewell.workflow.config.schema import read_config

WAFER, RECIPE = DATA / "profiles/b_reliable.csv", ROOT / "config/recipes/shutter.csv"


def printed(capsys, *words, run=paper.main):
    assert run([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def as_json_has_it(stored, key, like):
    """A key of the JSON, from a stored file."""
    if key in stored.attrs:
        is_sentences = key in ("assumptions", "warnings")
        text = stored.attrs[key]
        return text.splitlines() if is_sentences else text if isinstance(like, str) else json.loads(text)
    values = stored[key].values.tolist()
    if isinstance(like, dict):
        return {f"{share:g}": value for share, value in zip(stored.probability.values, values, strict=True)}
    return None if values == "" or (isinstance(values, float) and math.isnan(values)) else values


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_one_question_has_one_answer(seed, capsys, tmp_path):
    rng = np.random.default_rng(seed)
    file = [WAFER, RECIPE, DATA / "wafers/edx_weight_percent.csv"][seed % 3]
    model = ["local", "exact", "atomistic"][seed // 2]
    field, dot, tesla, blur = rng.uniform([2, 1, 0.3, 0.1], [8, 4, 2, 0.4]).round(2).tolist()
    flags = ["--field", field, "--orbital-energy", dot, "--magnetic-field", tesla, "--model", model]
    flags += ["--field-range", f"{field - 1},{field + 1}", "--quantile", 0.003, "--segregation-nm", blur]
    record = printed(capsys, "evaluate", file, *flags, "-o", tmp_path / "a.nc")
    found = paper.evaluate(
        file,
        ww.Device(field, dot),
        model=model,
        tolerances=ww.Tolerances(0.003, (field - 1, field + 1)),
        growth=ww.Growth(segregation_nm=blur),
        statistics=ww.Statistics(magnetic_field_t=tesla),
    )
    assert record.pop("file") == str(file) and len(record) > 80
    for key in rng.permutation(list(record)).tolist():  # the order of reading must not matter
        assert getattr(found, key) == record[key], key
    stored = ww.load(tmp_path / "a.nc")
    assert {key: as_json_has_it(stored, key, value) for key, value in record.items()} == record == found.to_dict()
    assert ww.evaluate(stored).guaranteed_ueV == pytest.approx(record["guaranteed_ueV"], rel=1e-3)


ALL_OUTLETS = """import contextlib, io, json, sys
import wigglewell as ww
from wigglewell.workflow.config.schema import read_config
from wigglewell.explore.state import Data, State
from wigglewell.explore.sources import Upload
from wigglewell.explore.questions import WaferQuestion
from wigglewell.explore.wafer import everything
from wigglewell.cli.main import main
from wigglewell.cli.reference import reference
from wigglewell.workflow.maps.points import compute_batch
from wigglewell.physics.epm import compute_bands
from wigglewell.workflow.studies.summary import design_table

file, key, *flags = sys.argv[1:]
def printed(*more):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        assert main(["evaluate", file, "--setup", "paper", *flags, *more]) == 0
    return text.getvalue()

given = {key: float(flags[1])} if flags else {}
state = State().loading(Upload("lab.yaml", b"{device: {strain: {xy: 0.001}}, model: local}"))
if given:
    state = state.with_entry(f"device.{key}", flags[1])
on_the_page = WaferQuestion.of(state, Data(Upload("a.csv", open(file, "rb").read()))).evaluated()
config = read_config({"device": given, "tolerances": {"samples": 2}, "maps": {"m": {"axes": {"uniform": [0.1]}}}})
json.dump({
    "terminal": printed("--verbose", "-o", "a.nc"),
    "json": json.loads(printed("--json"))[key],
    "python": getattr(ww.evaluate(file, ww.Device(**given), setup="paper"), key),
    "file": ww.load("a.nc")[key].item(),
    "units": ww.load("a.nc")[key].units,
    "as made": getattr(ww.evaluate("a.nc"), key),
    "page": getattr(on_the_page, key),
    "page's table": everything(on_the_page.to_dict()),
    "page's setup": state.setup_file.content.decode(),
    "scenario": ww.Scenario(3.0).device(config.device).flat().get(key),
    "summary": list(design_table({"a": ww.load("a.nc")}, config.assessment, compute_bands)),
    "map": list(compute_batch(config.plan("m"), 0, compute_bands)),
    "reference": reference(),
}, sys.stdout)
"""


def outlets_after_an_edit(tmp_path, module, edit, *words):
    package = shutil.copytree(ROOT / "src/wigglewell", tmp_path / "wigglewell")
    (package / module).write_text(edit((package / module).read_text(encoding="utf-8")), encoding="utf-8")
    command = [sys.executable, "-c", ALL_OUTLETS, WAFER, *words]
    return json.loads(subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path)}))


NEW_QUANTITY = '''
@quantity("µeV", "margin")
def margin_ueV(law: Splitting) -> float:
    """How far ν lies above three times σ."""
    return law.nu_ueV - 3 * law.sigma_ueV
'''


@pytest.mark.slow
def test_a_new_quantity_takes_one_file(tmp_path):
    found = outlets_after_an_edit(tmp_path, "predict/quantities.py", lambda text: text + NEW_QUANTITY, "margin_ueV")
    expected = pytest.approx(699.9 - 3 * 58.59, rel=2e-3)
    assert [found[outlet] for outlet in ("json", "python", "file", "page")] == [expected] * 4 and found[
        "units"
    ] == "ueV"
    for outlet in ("terminal", "page's table"):
        assert "margin (µeV)" in found[outlet] and f"{found['json']:.1f}" in found[outlet]
    assert {"margin_ueV", "margin_atomistic_ueV"} <= set(found["summary"]) and "margin_ueV" in found["map"]
    assert "How far ν lies above three times σ." in found["reference"]


@pytest.mark.slow
@pytest.mark.parametrize("declaration", ['option(0.1, "The temperature.", unit="K", between=(0, 4))', "0.1"])
def test_a_new_field_of_the_device_takes_one_file(tmp_path, declaration):
    def edit(text):
        return text.replace("    def __post_init__", f"    warmth_k: float = {declaration}\n\n    def __post_init__")

    found = outlets_after_an_edit(tmp_path, "physics/device.py", edit, "warmth_k", "--warmth-k", "1.5")
    assert {found[outlet] for outlet in ("json", "python", "file", "as made", "page", "scenario")} == {1.5}
    assert "warmth_k = 1.5" in found["terminal"] and "warmth_k: 1.5" in found["page's setup"]
    assert "`warmth_k`" in found["reference"]


def test_a_predictor_says_what_it_does_not_give():
    found = paper.evaluate(WAFER, model="atomistic")
    with pytest.raises(ww.WigglewellError, match="the atomistic model has no cells"):
        found.chosen.part("cells")
    assert {"guaranteed_ueV", "next_state_meV"} <= {quantity.key for quantity in found.chosen.quantities}


@pytest.mark.slow
def test_a_design_and_its_files_keep_their_tolerances(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    box = ["--quantile", "0.001", "--rate-tolerance", "0.05", "--field", "4"]
    assert paper.main(["optimize", "--objective", "max_deterministic", "--starts", "1", "--width-ml", "40", *box]) == 0
    design = ww.load("design.nc")
    assert f" {design.guaranteed_ueV.item():.0f} " in capsys.readouterr().out
    files = ww.export("design.nc", csv="crystal.csv", recipe="recipe.csv", layer_ml=0.25)
    for name in ("design.nc", "crystal.csv", "recipe.csv"):
        as_made = printed(capsys, "evaluate", name, run=main)
        assert (as_made["guaranteed_quantile"], as_made["field_mv_nm"]) == (0.001, 4)
        assert as_made["guaranteed_ueV"] == pytest.approx(design.guaranteed_ueV.item(), rel=0.01)
    assert (
        f"guaranteed_ueV={round(files['recipe'].guaranteed_ueV, 1):g} status=converged" in (tmp_path / name).read_text()
    )
    changed = printed(capsys, "evaluate", name, "--quantile", "0.01", run=main)
    assert changed["scenarios"] == as_made["scenarios"] and changed["guaranteed_ueV"] > as_made["guaranteed_ueV"]


def test_any_tolerances_come_back_from_a_recipe(tmp_path):
    extra = (ww.Scenario(2.5, shear=-1e-5), ww.Scenario(ge_scale=1.1, model="exact"))
    box = ww.Tolerances(
        0.02, (), (), (), shear=(5e-4, 1e-3), extra=extra, seed=3, lattice_offset_ml=(), step_share=(0, 0.5)
    )
    device = ww.Device(-3, orbital_energy_y_mev=2, strain=ww.Strain(0.31, 1 / 3000))
    ww.save(paper.evaluate(RECIPE, device, tolerances=box), tmp_path / "a.nc")
    ww.export(tmp_path / "a.nc", recipe=tmp_path / "a.csv")
    back = ww.evaluate(tmp_path / "a.csv")
    assert (back.tolerances, back.device, back.growth) == (box, device, ww.Growth(0.3))


def with_reactor(tmp_path, settings):
    usual = "interdiffusion_nm=0.300000 segregation_nm=0.000000"
    (tmp_path / "a.csv").write_text(RECIPE.read_text().replace(usual, settings))
    return paper.evaluate(tmp_path / "a.csv")


@pytest.mark.parametrize(
    "settings",
    [
        "interdiffusion_nm=0.3 segregation_nm=0",
        "segregation_nm = 0, interdiffusion_nm = 3e-1 nm",
        "interdiffusion_nm=.3",
        "interdiffusion_nm=0,3 and segregation_nm=0,,",
    ],
)
def test_an_edited_comment_is_read(tmp_path, settings):
    assert with_reactor(tmp_path, settings).growth == ww.Growth(0.3)


@pytest.mark.parametrize(
    "settings",
    ["interdiffusion_nm=high", "interdifusion_nm=0.3", "interdiffusion_nm=3 Å", "interdiffusion_nm=30", "blur 0.3 nm"],
)
def test_an_edited_comment_is_otherwise_refused(tmp_path, settings):
    with pytest.raises(ww.WigglewellError, match=r"a\.csv: the comment '# Made for a reactor"):
        with_reactor(tmp_path, settings)


def test_the_config_checks_a_recipe_with_its_blur(tmp_path):
    """Single planes of Ge that a reactor blurs into an ordinary alloy."""
    rows = [(8, 0.3), *[(0.9, 0), (0.1, 0.9)] * 8, (8, 0.3)]
    text = "\n".join(["# Made for a reactor with interdiffusion_nm=0.5", "thickness_nm,ge_fraction"])
    (tmp_path / "a.csv").write_text(text + "".join(f"\n{thickness},{ge}" for thickness, ge in rows) + "\n")
    seen, solve = [], paper.evaluate(tmp_path / "a.csv").chosen.solver.__class__.solve
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("wigglewell.physics.models.local.LocalModel.solve", lambda s, ge: seen.append(ge) or solve(s, ge))
        check_profiles(read_config({"profiles": {"a": str(tmp_path / "a.csv")}}))
    assert seen[0].max() < 0.35


def test_an_error_gives_python_its_own_words(tmp_path):
    (tmp_path / "a.csv").write_text("z,Ge (%)\n" + "".join(f"{z},{30 * (abs(z) > 4)}\n" for z in range(-15, 15)))
    with pytest.raises(ww.WigglewellError, match=r"In Python's Reading\(\.\.\.\), --length-unit is length_unit"):
        paper.evaluate(tmp_path / "a.csv")
    with pytest.raises(ww.WigglewellError, match=r"^field_mv_nm = 2000"):
        ww.Device(2000)


@pytest.mark.parametrize("count", [2, 8, 30])
def test_no_two_designs_of_a_figure_look_alike(count):
    names = [*LOOKS, *(f"wafer_{number}" for number in range(count))]
    looks = [look(name, names) for name in names]
    assert len({one.colour for one in looks}) == len({one.marker for one in looks}) == len(names)
