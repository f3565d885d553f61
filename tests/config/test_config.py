import copy
import re
from pathlib import Path

import pytest
import yaml

from wigglewell.errors import WigglewellError
from wigglewell.workflow.checks import check_study
from wigglewell.workflow.config.rereading import as_meant
from wigglewell.workflow.config.schema import read_config

DEFAULT = yaml.safe_load((Path(__file__).parents[2] / "config/config.yaml").read_text(encoding="utf-8"))
B = "studies.published.designs.b_reliable"


def changed(key, value):
    raw = node = copy.deepcopy(DEFAULT)
    *path, last = key.split(".")
    for part in path:
        node = node.setdefault(part, {})
    node[last] = value
    return read_config(raw)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("budgte", 0.04, "budgte = 0.04: unknown key. Did you mean 'budget'?"),
        ("device.strain.yx", 0.1, "device.strain.yx = 0.1: unknown key"),
        (f"{B}.cutof", 1, "Did you mean 'cutoff'?"),
        ("studies.published.optimizer.stages", [{"beta": 1, "memroy": 2}], "Did you mean 'memory'?"),
        ("well.width_ml", -3, "well: width_ml = -3 is not allowed: it must be from 4 to 1000"),
        ("well.width_ml", "wide", "well.width_ml = 'wide': it should be a valid number"),
        ("well", 5, "well = 5: it must be a mapping"),
        ("device.field_mv_nm", float("nan"), "device.field_mv_nm = nan"),
        ("budget", 5, "budget = 5 is not allowed: it must be from 0 to 0.3"),
        (f"{B}.budget", 0.001, "budget = 0.001 cannot be reached"),
        ("studies.published.budget_sweep.budgets", [0.002, 0.05], "budget_sweep: budget = 0.002 cannot be reached"),
        ("cutoff", 7, "cutoff = 7 is above what a grid of 0.03 nm resolves"),
        (f"{B}.objective", "relaible", "objective = 'relaible' is unknown. Did you mean 'reliable'?"),
        (f"{B}.objective", "nowhere.py:f", "there is no file nowhere.py"),
        (f"{B}.options", {"share": 1}, "unexpected keyword argument 'share'"),
        (f"{B}.well", {"width": 3}, "Did you mean 'width_ml'?"),
        (B, None, "'b_reliable' is unknown"),
        ("studies.published.designs.=cmd()", {"shape": {}}, "'=cmd()' is not allowed as a name"),
        ("studies.published.like", "published", "no study to start from"),
        ("studies.published.figures.fig8", [], "figures: 'fig8' is unknown"),
        ("studies.published.field_sweep", None, "fig5_field needs a field_sweep"),
        (f"{B}.max_slope_per_nm", 0.02, "and with max_slope_per_nm = 0.02, it must be from"),
        (f"{B}.objective", "switchable", "does not fit 1 scenario(s)"),
        ("tolerances.ge_scale", [95, 105], "tolerances: ge_scale = 95 is not allowed"),
        ("studies.robust.robustness", ["publishd/b_reliable"], "Did you mean 'published/b_reliable'?"),
        ("device.field_mv_nm", 60, "no bound state"),
        ("device.strain.xy", 0.04, "the two-valley model ends"),
    ],
)
def test_bad_config_names_the_key_and_the_cause(key, value, words):
    with pytest.raises(WigglewellError, match=re.escape(words)):
        config = changed(key, value)
        for name, study in config.studies.items():
            check_study(config, name, study.designs)


def test_numbers_may_arrive_as_text():
    assert changed("device.strain.xy", "2e-3").device.strain.xy == 0.002


def test_a_study_inherits_all_that_it_does_not_change():
    changes = {"like": "published", "optimizer": {"gradient": "adjoint"}, "designs": {"plain_sharp": None}}
    published, own = (changed("studies.own", changes).studies[name] for name in ("published", "own"))
    assert (own.optimizer.gradient, own.optimizer.stages) == ("adjoint", published.optimizer.stages)
    assert set(published.designs) - set(own.designs) == {"plain_sharp"}


def test_a_config_is_read_again_as_it_is_meant(tmp_path):
    (file := tmp_path / "a.yaml").write_text("device: {field_mv_nm: 030, orbital_energy_mev: 010}\nbudget: 5e-2")
    read = {"device": {"field_mv_nm": 24, "orbital_energy_mev": 2}, "budget": "5e-2"}  # with a later orbital energy
    assert as_meant(read, [file]) == {"device": {"field_mv_nm": 30, "orbital_energy_mev": 2}, "budget": 0.05}
    file.write_text("device: {}\ndevice: {}")
    with pytest.raises(WigglewellError, match=r"a\.yaml: line 2: device is given twice"):
        as_meant({}, [file])


def test_a_dotted_key_is_told_its_place():
    with pytest.raises(WigglewellError, match="Write field_mv_nm under device"):
        read_config({"device.field_mv_nm": 3})
