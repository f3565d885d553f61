"""Every model reaches every result through the registry."""

import io
import json
import pickle
from dataclasses import dataclass

import authors
import numpy as np
import pandas as pd
import paper
import pytest

import wigglewell as ww
from wigglewell.design.stored import shaped_design
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import MODELS
from wigglewell.physics.models.base import Model, Solution, observable
from wigglewell.physics.shapes import Shape
from wigglewell.report.plots import models
from wigglewell.workflow.config.schema import read_config
from wigglewell.workflow.config.settings import FieldSweep
from wigglewell.workflow.maps.points import compute_batch
from wigglewell.workflow.studies.robustness import robustness
from wigglewell.workflow.studies.statistics import with_statistics
from wigglewell.workflow.studies.summary import design_table, summary_csv
from wigglewell.workflow.studies.sweeps import field_sweep

WAFER = authors.DATA / "profiles/b_reliable.csv"
SLID = {"device": {"strain": {"xz": 0.001}}}


@dataclass(eq=False)
class ToySolution(Solution):
    @observable("K", "warmth")
    def warmth_K(self):
        return 4.2


class Toy(Model):
    """ν is 20 µeV for each mV/nm, and σ is 10 µeV."""

    solution = ToySolution

    def solve(self, ge, near=None):
        return ToySolution(self.device.field_mv_nm / 100, 5e-5, 0.0, 1 - ge, ge)


def printed(capsys, *arguments, status=0):
    assert paper.main(["evaluate", str(WAFER), *arguments]) == status
    return capsys.readouterr()


def table_of(**keys):
    config = read_config({"tolerances": {"samples": 3}} | keys)
    designs = {"plain": shaped_design(Shape(), config.well, config.device)}
    return with_statistics(design_table(designs, config.assessment, compute_bands), config.statistics)


def summary_of(**keys):
    return pd.read_csv(io.StringIO(summary_csv(table_of(**keys)))).iloc[0]


def map_of(axes, **keys):
    return compute_batch(read_config({"maps": {"m": {"axes": axes}}} | keys).plan("m"), 0, compute_bands)


@pytest.mark.slow
def test_one_entry_adds_a_model_everywhere(monkeypatch, capsys):
    monkeypatch.setitem(MODELS, "toy", Toy)
    record = json.loads(printed(capsys, "--model", "toy", "--json").out)
    assert [record[key] for key in ("nu_ueV", "sigma_toy_ueV", "warmth_K")] == pytest.approx([100, 10, 4.2])
    assert all(word in printed(capsys, "--verbose").out for word in ("toy", "warmth (K)"))
    row, table = summary_of(), table_of()
    assert (row.nu_toy_ueV, row.warmth_K, table.warmth_K.units) == (100, 4.2, "K")
    assert row.guaranteed_toy_ueV == pytest.approx(ww.Splitting(60, 10).quantile_ueV(0.01), rel=1e-5)
    assert "toy" in [text.get_text() for text in models.draw(table).legends[0].texts]
    assert map_of({"field_mv_nm": [1, 2]}, model="toy").nu_ueV.values == pytest.approx([20, 40])


def test_only_what_is_asked_for_is_solved(monkeypatch, tmp_path):
    monkeypatch.setitem(MODELS, "toy", Toy)
    monkeypatch.setattr(Toy, "solve", lambda *_: pytest.fail("nobody asked for this model"))
    assert paper.evaluate(WAFER).guaranteed["exact"].splitting_ueV > 0
    assert ww.export(WAFER, recipe=tmp_path / "recipe.csv")["recipe"].nu_ueV > 0
    found, solved, solve = paper.evaluate(WAFER), [], MODELS["atomistic"].solve
    monkeypatch.setattr(MODELS["atomistic"], "solve", lambda *given: solved.append(1) or solve(*given))
    assert found.sigma_atomistic_ueV > 0 and found.mobility_limit_cm2_Vs_atomistic > 0 and len(solved) == 1


def test_an_evaluation_survives_pickling_before_and_after_it_is_solved():
    found = paper.evaluate(WAFER, model="atomistic")
    early, record = pickle.loads(pickle.dumps(found)), found.to_dict()
    assert early.to_dict() == pickle.loads(pickle.dumps(found)).to_dict() == record
    assert found.in_model("local").nu_ueV == record["nu_local_ueV"]


def test_the_atomistic_model_beside_the_others(capsys):
    default, chosen = (json.loads(printed(capsys, "--json", *more).out) for more in ([], ["--model", "atomistic"]))
    assert (default["model"], default["nu_ueV"]) == ("local", default["nu_local_ueV"])
    assert chosen["nu_ueV"] == default["nu_atomistic_ueV"] == pytest.approx(970.3, rel=0.02)
    assert default["dresselhaus_ueV_nm"] == pytest.approx(299.9, rel=0.03)
    corners, lattice_offsets = 9, 8
    assert (len(default["scenarios"]), len(chosen["scenarios"])) == (corners, corners * lattice_offsets)
    assert "Did you mean 'atomistic'" in printed(capsys, "--model", "atomic", status=2).err


def test_the_table_says_that_real_atoms_can_give_less(capsys):
    assert "often guarantee less (--model real_atoms)" in " ".join(printed(capsys).out.split())


def test_a_model_that_refuses_leaves_the_others(capsys):
    strain = ["--strain", "0.011,0.012,-0.009,0.001"]
    output = printed(capsys, "--json", *strain)
    record = json.loads(output.out)
    assert record["nu_atomistic_ueV"] is record["next_state_meV"] is None and record["nu_exact_ueV"] > 0
    assert "xx must equal yy" in output.err and "xx must equal yy" in printed(capsys, "--verbose", *strain).err
    assert "cannot represent" in printed(capsys, "--model", "atomistic", *strain, status=2).err
    assert list(paper.evaluate(WAFER, ww.Device(strain=ww.Strain(xz=0.001))).guaranteed) == ["local", "exact"]
    row = summary_of(**SLID)
    assert np.isnan(row.nu_atomistic_ueV) and row.nu_local_ueV > 0 and "xz and yz" in row.notes
    assert models.draw(table_of(**SLID)).axes
    points = map_of({"strain_xz": [0, 0.001]}, model="atomistic")
    assert points.point_status.flag_meanings.split()[points.point_status[1].item()] == "outside_model"
    assert points.nu_ueV.values == pytest.approx([61.5, np.nan], rel=0.01, nan_ok=True)


@pytest.mark.slow
def test_a_mean_that_rests_on_the_shear_comes_with_the_one_without(capsys):
    assumed, given, none = (
        json.loads(printed(capsys, "--json", *more).out) for more in ([], ["--shear", "0.001"], ["--shear", "0"])
    )
    assert none["nu_atomistic_ueV"] < 1
    for key in ("", "_atomistic"):
        assert assumed[f"mean_without_shear{key}_ueV"] == pytest.approx(none[f"mean{key}_ueV"], rel=1e-4)
    assert given["nu_ueV"] == assumed["nu_ueV"]
    assert "mean without shear" in printed(capsys).out
    assert "contradicts" in printed(capsys, "--shear", "0", "--strain", "0.01,0.01,-0.008,0.001", status=2).err


@pytest.mark.slow
def test_sweeps_shuttling_and_maps_in_the_atomistic_model(bands):
    config = read_config({"model": "atomistic", "shuttling": {"channels": 5}})
    designs = {"plain": shaped_design(Shape(), config.well, config.device)}
    sweep = field_sweep(designs, FieldSweep(("plain",), 5, 12, 2, 1), config.device, "atomistic", bands)
    assert sweep.nu_ueV.values[0] == pytest.approx([61.5, 178.0], rel=0.01)
    row, errors = summary_of(model="atomistic"), robustness(designs, config.assessment, compute_bands)
    assert (row.sigma_ueV, row.shuttle_spots) == (row.sigma_atomistic_ueV, row.shuttle_spots_atomistic)
    assert errors.guaranteed_ueV.item() == pytest.approx(row.guaranteed_ueV, rel=1e-5)
    sharp = map_of({"interface_nm": [0.15], "lattice_offset_ml": [0, 0.5]}, model="atomistic").nu_ueV.values
    assert np.ptp(sharp) > 10
    with pytest.raises(ww.WigglewellError, match="no effect in the local model"):
        map_of({"lattice_offset_ml": [0, 0.5]})
