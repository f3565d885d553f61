"""What a column means, and which way is up."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st
from paper import evaluate
from wafer import GE, RIGHT, UNCAPPED, Z, csv, pair, read

from wigglewell import WigglewellError

WEIGHT = 72.63 * GE / (72.63 * GE + 28.085 * (1 - GE))
ATOMS = 8e21 / (0.5431 + 0.02 * GE + 0.0027 * GE**2) ** 3
UNDERSTOOD = {
    "Ge": GE,
    "x_Ge": GE,
    "GeK at%": 100 * GE,
    "GeKα (Atomic %)": 100 * GE,
    "Ge (Gew.%)": 100 * WEIGHT,
    "Ge (EDX)": 100 * GE,
    "Germanium mole fraction": GE,
    "x in Si(1-x)Ge(x)": GE,
    "Ge/(Si+Ge)": GE,
    "Ge (ppm)": 1e6 * GE,
    "Ge (wt.%)": 100 * WEIGHT,
    "Ge mass fraction": WEIGHT,
    "GeWt%": 100 * WEIGHT,
    "Si Weight %": 100 - 100 * WEIGHT,
    "Ge:Si": GE / (1 - GE),
    "Ge/Si (%)": 100 * GE / (1 - GE),
    "Si/Ge": (1 - GE) / (GE + 1e-12),
    "Ge (cm⁻³)": GE * ATOMS,
    "Ge [1E21 atoms/cc]": GE * ATOMS / 1e21,
    "Ge (×10²² cm^-3)": GE * ATOMS / 1e22,
    "Ge conc. (at/cm3)": GE * ATOMS,
    "Ge (atoms/nm³)": GE * ATOMS / 1e21,
    "Ge (m-3)": GE * ATOMS * 1e6,
    "Si (atoms/cm3)": (1 - GE) * ATOMS,
    "Si (at%)": 100 - 100 * GE,
}
UNCALIBRATED = ["Ge (arb. units)", "Ge / a.u.", "Ge (c/s)", "Ge net", "Ge flux", "GeH4 (sccm)", "Ge BEP", "74Ge/30Si"]
UNCLEAR = ["Ge (mV)", "Ge (vol%)", "Ge ratio", "Ge normalized", "Ge (norm.)", "Ge shutter", "74Ge (at%)", "Sn content"]
UNCLEAR += ["Ge relative (%)", "Ge areal density (%)", "Ge (%) normalized"]
AXES = {"Depth": -1, "height": 1, "Distance from surface": -1, "z": 0, "x": 0, "Distance": 0, "Position": 0}
LENGTHS = {"nm": 1, "Å": 0.1, "µm": 1e3, "m": 1e9, "pm": 1e-3, "ML": 0.13575, "10^-9 m": 1, "0.1 nm": 0.1, "a0": 0.543}


@pytest.mark.parametrize("name", UNDERSTOOD)
def test_what_can_be_converted_is(tmp_path, name):
    found = read(tmp_path, csv(f"Depth (nm),{name}", 24 - Z, UNDERSTOOD[name]))
    assert (pair(found), found.warnings) == (RIGHT, [])


@pytest.mark.parametrize("name", UNCALIBRATED)
def test_what_needs_a_calibration_is_refused_until_its_unit_is_given(tmp_path, name):
    text = csv(f"Depth (nm),{name}", 24 - Z, GE)
    for options in ({}, {"ge_column": 2}):
        with pytest.raises(WigglewellError, match="calibration to Ge concentration is missing"):
            read(tmp_path, text, **options)
    assert pair(read(tmp_path, text, ge_column=2, ge_unit="fraction")) == RIGHT


@settings(max_examples=250)
@given(
    axis=st.sampled_from(list(AXES)),
    way=st.sampled_from([1, -1]),
    unit=st.sampled_from(list(LENGTHS)),
    name=st.sampled_from([*UNDERSTOOD, *UNCALIBRATED, *UNCLEAR]),
    layout=st.sampled_from(["one line", "units below", "rows", "reversed"]),
    capped=st.booleans(),
    origin=st.sampled_from([0, 24, 100]),
)
def test_the_result_is_right_or_the_user_is_told(tmp_path_factory, axis, way, unit, name, layout, capped, origin):
    kept = slice(None) if capped else UNCAPPED
    z, ge = ((AXES[axis] or way) * (Z - origin) / LENGTHS[unit])[kept], UNDERSTOOD.get(name, 1.7 * GE)[kept]
    text = {
        "one line": csv(f"{axis} ({unit}),{name}", z, ge),
        "units below": csv(f"{axis},{name.partition(' (')[0]}\n{unit},{name.partition(' (')[2][:-1]}", z, ge),
        "rows": csv("", *zip([f"{axis} [{unit}]", *z], [name, *ge], strict=True)),
        "reversed": csv(f"{name},{axis} / {unit}", ge[::-1], z[::-1]),
    }[layout]
    try:
        found = read(tmp_path_factory.mktemp("any"), text)
    except WigglewellError as error:
        assert "--" in str(error)
        assert name not in UNDERSTOOD or unit in ("0.1 nm", "a0") or (not AXES[axis] and "--direction" in str(error))
    else:
        assert pair(found) == RIGHT or any("--" in warning for warning in found.warnings)


def test_a_units_line_or_a_title_counts_too(tmp_path):
    with pytest.raises(WigglewellError, match="arbitrary units"):
        read(tmp_path, csv("Depth,Ge\nnm,a.u.", 24 - Z, GE))
    assert pair(read(tmp_path, csv(",Si,Ge\nDepth (nm),wt%,wt%", 24 - Z, 100 - 100 * WEIGHT, 100 * WEIGHT))) == RIGHT
    assert "weight" in read(tmp_path, csv("# Results in wt%\nDepth (nm),Ge", 24 - Z, 100 * WEIGHT)).warnings[0]


def test_si_and_ge_that_do_not_add_up_are_a_warning(tmp_path):
    header = "Depth (nm),Si (at%),Ge (at%),O (at%)"
    assert not read(tmp_path, csv(header, 24 - Z, 100 - 100 * GE, 100 * GE, 0 * GE)).warnings
    assert "add up to 80%" in read(tmp_path, csv(header, 24 - Z, 80 - 80 * GE, 80 * GE, 20 + 0 * GE)).warnings[0]


def test_isotopes(tmp_path):
    shares = {70: 0.2052, 72: 0.2745, 73: 0.0776, 74: 0.3652, 76: 0.0775}
    whole = read(
        tmp_path, csv("depth_nm," + ",".join(f"Ge-{a}" for a in shares), 24 - Z, *np.outer([*shares.values()], GE))
    )
    assert (pair(whole), whole.warnings) == (RIGHT, [])
    assert "37% of the atoms" in read(tmp_path, csv("depth_nm,28Si,74Ge", 24 - Z, 0.7 - GE, GE)).warnings[0]


@pytest.mark.parametrize(
    ("header", "sign", "capped", "warning"),
    [
        ("z_nm", 1, False, None),
        ("Height (nm)", 1, False, None),
        ("x (nm)", 1, True, None),
        ("Position (nm)", -1, True, None),
        ("x (nm)", 1, False, "only our habit"),
        ("x (nm)", -1, True, "follows the Si cap, against our habit"),
        ("z_nm", -1, True, "follows the name 'z_nm', against the Si cap"),
    ],
)
def test_a_direction_that_is_in_doubt_comes_with_the_other_value(tmp_path, header, sign, capped, warning):
    kept = slice(None) if capped else UNCAPPED
    text = csv(f"{header},Ge", 30 + sign * Z[kept], GE[kept])
    try:
        found = read(tmp_path, text)
        told = found.warnings
    except WigglewellError as error:
        found, told = None, [str(error)]
    assert (found is None) == ("follows the name" in (warning or ""))
    if warning:
        means = re.search(rf"{warning}.*the mean from (\d+) to (\d+)", told[0]).groups()
        assert sorted(map(float, means)) == pytest.approx([257, 703], rel=0.01)
    else:
        assert (pair(found), told) == (RIGHT, [])
    settled = read(tmp_path, text, direction="height" if sign > 0 else "depth")
    assert (pair(settled), settled.warnings) == (RIGHT, [])


def test_a_symmetric_well_needs_no_direction(tmp_path):
    z = np.arange(-14, 14, 0.1)
    assert not read(tmp_path, csv("x (nm),Ge", z, 0.15 * (1 + np.tanh(2 * (abs(z) - 5))))).warnings


def test_a_series_name_is_evidence():
    depth, ge = pd.Series(24 - Z[UNCAPPED], name="depth_nm"), pd.Series(100 * WEIGHT[UNCAPPED], name="Ge wt%")
    for source in ((depth, ge), ge.set_axis(depth), pd.concat([depth, ge], axis=1), ge.set_axis(depth).to_frame()):
        found = evaluate(source)
        assert (pair(found), found.warnings) == (RIGHT, [])


def test_columns_that_are_left_out_are_named_and_twins_are_numbered(tmp_path):
    assert "left out: 'HAADF'." in " ".join(read(tmp_path, csv("z_nm,HAADF,Ge", Z, Z, GE)).assumptions)
    twins = csv("Depth[nm],O,Depth[nm],Ge", Z, GE, 24 - Z, GE)
    assert pair(read(tmp_path, twins, z_column="Depth[nm]")) == RIGHT
    with pytest.raises(WigglewellError, match=r"'Ge' \(number 2\), 'Ge' \(number 3\) could each be"):
        read(tmp_path, csv("z_nm,Ge,Ge", Z, GE, GE), ge_column="Ge")
