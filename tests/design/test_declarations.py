"""An objective is what it declares, whatever its name."""

import json

import paper
import pytest

import wigglewell as ww
from wigglewell.design.objectives import find_objective, switchable
from wigglewell.design.own import files_of
from wigglewell.workflow.checks import check_map, check_study
from wigglewell.workflow.config.schema import read_config

QUICK = {"optimizer": ww.Optimizer(starts=1)}
FIELDS = (ww.Scenario(2), ww.Scenario(8))


def test_the_quantile_holds_over_listed_scenarios(tmp_path):
    out = tmp_path / "design.nc"
    assert not paper.main(
        ["optimize", *f"--objective guaranteed --fields 3,7 --quantile 0.2 --starts 1 -o {out}".split()]
    )
    lowest = min(paper.evaluate(out, ww.Device(field)).quantile_ueV(0.2) for field in (3, 7))
    assert 1000 / ww.load(out).objective.item() == pytest.approx(lowest)

    designs = {"d": {"objective": "guaranteed", "scenarios": [{"field_mv_nm": 3}]}}
    config = read_config({"tolerances": {"quantile": 0.2}, "studies": {"s": {"designs": designs}}})
    assert config.problem("s", config.studies["s"].designs["d"]).options == {"quantile": 0.2}


@pytest.mark.parametrize("name", ["switchable", "guaranteed"])
def test_a_users_function_may_have_a_built_in_name(name):
    def own(s):
        return 1000 / s.nu_ueV

    own.__name__ = name
    design = paper.optimize(own, **QUICK)
    assert (design.status.item(), design.sizes["scenario"]) == ("converged", 1)
    assert design.nu_ueV > 1000


def test_an_unreachable_floor_is_infeasible_under_any_name():
    def renamed(low, high):
        return switchable(low, high, floor_ueV=5000)

    assert paper.optimize(renamed, scenarios=FIELDS, **QUICK).status == "infeasible"


@pytest.mark.parametrize("method", ["barrier", "penalty"])
def test_a_limit_holds_in_every_declared_scenario(method):
    @ww.objective(scenarios=FIELDS)
    def quiet(s):
        return ww.subject_to(1000 / s.nu_ueV, s.sigma_ueV / 65)

    design = paper.optimize(quiet, optimizer=ww.Optimizer(method, starts=1))
    assert len(json.loads(design.parameters)["scenarios"]) == 2
    assert max(paper.evaluate(design, ww.Device(field)).sigma_ueV for field in (2, 8)) == pytest.approx(65, rel=2e-3)


def test_modules_and_data_beside_an_objective(tmp_path):
    (tmp_path / "own.py").write_text(
        "import wigglewell as ww\n@ww.objective(reads=['a' + '.txt'])\n"
        "def f(s):\n    from beside import SCALE\n    return SCALE\n"
    )
    (tmp_path / "beside.py").write_text("import further\nTABLE = 'b.csv'\nSCALE = further.SCALE")
    (tmp_path / "b.csv").touch()
    for scale in (1, 2):
        (tmp_path / "further.py").write_text(f"SCALE = {scale}")
        assert find_objective(f"{tmp_path}/own.py:f")(None) == scale
    with pytest.raises(ww.WigglewellError, match=r"reads .*a\.txt, and there is no such file"):
        files_of(f"{tmp_path}/own.py:f")
    (tmp_path / "a.txt").touch()
    assert files_of(f"{tmp_path}/own.py:f") == sorted(tmp_path.iterdir())


def test_what_has_no_effect_is_a_warning(caplog, capsys, tmp_path):
    designs = {
        "a": {"shape": {}, "options": {"x": 1}, "budget": 0.04},
        "b": {"objective": "reliable", "wiggle_to_budget": True},
    }
    config = read_config(
        {"studies": {"s": {"designs": designs}}, "maps": {"m": {"axes": {"uniform": [0]}, "optimizer": {}}}}
    )
    check_study(config, "s", designs)
    check_map(config, "m")
    assert [text.split()[1].split(".", 2)[2] for text in caplog.messages] == [
        "designs.a.options",
        "designs.a.budget",
        "designs.b.wiggle_to_budget",
        "optimizer",
    ]
    paper.main(["optimize", "--gradient", "frozen", "--starts", "1", "-o", str(tmp_path / "d.nc")])
    assert "--gradient has no effect with --method barrier" in capsys.readouterr().err
