"""What is typed on the page, and the page's words."""

import pytest
from hypothesis import given, strategies as st
from running import ROOT

from wigglewell.explore.controls import typed_number
from wigglewell.explore.lab import OPTIONS, Lab
from wigglewell.explore.sources import Upload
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
    assert Wording(OPTIONS.values())(said) == shown


def test_a_setup_comes_back_as_it_went_in(tmp_path):
    lab, example = Lab(), ROOT / "config/examples/cvd_setup.yaml"
    lab.load(Upload.of(example))
    (tmp_path / "saved.yaml").write_bytes(lab.file.content)
    assert read_setup(tmp_path / "saved.yaml").values | {"model": "atomistic"} == read_setup(example).values
