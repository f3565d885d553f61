"""What is typed on the page, the state that it makes, and the page's words."""

import pytest
from hypothesis import given, strategies as st
from running import ROOT

from wigglewell.explore.entries import OF_THE_SETUP, typed_number
from wigglewell.explore.sources import Upload
from wigglewell.explore.state import CHIP, WAFER, State
from wigglewell.explore.wording import Wording
from wigglewell.parameters import Option
from wigglewell.request.setup import read_setup


@given(st.floats(-1e9, 1e9), st.sampled_from([".", ","]), st.sampled_from([".2f", ".5f", ".4e"]))
def test_a_number_is_read_with_either_decimal_mark(value, mark, form):
    text = format(value, form)
    assert typed_number(text.replace(".", mark), Option(kind=float)) == float(text)


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        ("It would at a shear of 0.175 % (--shear 0.00175).", "It would at a shear of 0.175 % (see “Shear strain”)."),
        ("at a shear of 0.03, the valleys merge", "at a shear of 3 %, the valleys merge"),
        ("With it, it would do (--shear 5e-05).", "With it, it would do (see “Shear strain”)."),
        ("min_mobility_cm2_Vs is missed (--as-made).", "Least mobility (cm²/Vs) is missed."),
        ("field_mv_nm.csv: --field = 9", "field_mv_nm.csv: “Electric field” = 9"),
    ],
)
def test_messages_use_the_pages_labels_and_units(said, shown):
    assert Wording(OF_THE_SETUP.values())(said) == shown


def test_a_setup_comes_back_as_it_went_in(tmp_path):
    example = ROOT / "config/examples/cvd_setup.yaml"
    (tmp_path / "saved.yaml").write_bytes(State().loading(Upload.of(example)).setup_file.content)
    assert read_setup(tmp_path / "saved.yaml").values == read_setup(example).values


def test_an_entry_replaces_what_says_the_same_in_another_way():
    state = State().with_entry("device.field_mv_nm", 3.0).with_entry("structure.width_nm", "400")
    assert state.values == {"device.field_mv_nm": 3.0}
    state = state.with_entry("device.density_cm2", "4e11").with_entry("structure.shape", "window")
    assert state.values == {"device.density_cm2": 4e11, "structure.shape": "window", "structure.width_nm": 400}
    state = state.with_entry("device.strain.xy", 0.05).with_entry("growth.interdiffusion_nm", 0)
    assert state.values == {"device.density_cm2": 4e11, "device.strain.xy": 0.0005, "growth.interdiffusion_nm": 0}


def test_corrections_follow_an_edit_and_are_named_when_they_are_reset():
    chip = State().inputs[CHIP].corrected("singlet_triplet", True).corrected("unit", "meV").accepted(())
    edited = chip.drafting(chip.data.text.splitlines()[0] + "\n1\n2\n").with_the_draft()
    assert edited.latest.corrections == {"singlet_triplet": True, "unit": "meV"} and not edited.reset
    pasted = chip.drafting("another header\n1\n2\n").with_the_draft()
    assert pasted.latest.corrections == {"singlet_triplet": True} and pasted.reset == ("unit",)


def test_a_file_takes_the_editor_and_the_draft_stays_within_reach():
    wafer = State().inputs[WAFER].drafting("my draft").with_the_file(Upload("a.csv", b"nm,Ge\r\n1,0\r\n"))
    assert wafer.refused("no").to_solve.example and wafer.refused("no").draft == "my draft"
    wafer = wafer.accepted(())
    assert (wafer.draft, wafer.data.text, wafer.earlier.text) == (None, "nm,Ge\n1,0\n", "my draft")
