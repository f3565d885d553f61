"""The elasticity of long structures, against closed forms and a prototype."""

import json
from dataclasses import replace

import authors
import numpy as np
import pandas as pd
import paper
import pytest

import wigglewell as ww
from wigglewell.physics.stressor.elasticity import displacement, section_of, shears_under
from wigglewell.physics.stressor.structure import Structure, isotropic, of_the_crystal

REFERENCE = pd.read_csv(authors.DATA / "shear.csv")


@pytest.mark.parametrize("row", list(REFERENCE.itertuples()), ids=lambda row: str(row.Index))
def test_against_the_prototype(row):
    sizes = {key: getattr(row, key) for key in ("width_nm", "height_nm", "stress_gpa", "depth_nm")}
    found = ww.shear(row.shape, **sizes)
    assert found.structure.made_of == row.material
    quarter = np.interp(row.width_nm / 4, found.x_nm, found.along_the_well)
    assert (found.shear, quarter) == pytest.approx((row.shear_at_centre, row.shear_at_a_quarter_width), 0.03, 3e-6)
    assert found.shear_range == pytest.approx(sorted([found.shear, quarter]), rel=0.02)


def test_a_thin_films_edges_act_as_two_line_forces():
    """Flamant's stresses in an isotropic half-space, under a force of stress times thickness at each edge."""
    young, poisson, half, height, depth = 160.0, 0.25, 2000.0, 2.0, 300.0
    solid = isotropic(young, poisson)
    x, moved = displacement(section_of(Structure("window", 2 * half, height)), solid, solid, depth)
    across, upright = (4 * height / np.pi * half * arm**2 / (half**2 + depth**2) ** 2 for arm in (half, depth))
    strain = (1 + poisson) / young * ((1 - poisson) * across - poisson * upright)
    assert moved[1] / x[1] == pytest.approx(strain, rel=0.02)


def test_a_blanket_film_gives_no_shear():
    def film(x, z):
        return (z > 0) & (x > -1)

    blanket = section_of(Structure())._replace(solid=lambda x, z: (z < 0) | film(x, z), film=film, stressed=film)
    _, moved = displacement(blanket, isotropic(250, 0.23), of_the_crystal(0.3), 35.0)
    assert abs(moved).max() < 1e-7


def test_a_finer_mesh_changes_little_and_the_stress_only_scales():
    usual = shears_under(one := Structure("line", 80, 30, 0.4, 50)).shear
    assert shears_under(one, 2.0).shear == pytest.approx(usual, abs=0.01 * abs(usual).max())
    assert shears_under(replace(one, stress_gpa=-0.8)).shear == pytest.approx(-2 * usual)


def test_the_needed_height_gives_the_shear_or_none_does(capsys, tmp_path):
    words = ["shear", "window", "--stress-gpa", "1", "--json"]
    assert paper.main([*words, "--needed", "0.001", "--plot", str(tmp_path / "section.png")]) == 0
    height = json.loads(capsys.readouterr().out)["height_nm"]
    assert 0.001 <= ww.shear("window", height_nm=height).shear < 0.00101 and (tmp_path / "section.png").exists()
    too_much = ww.shear("line", width_nm=60, needed=0.001)
    assert too_much.reaches_needed is False and "No height" in too_much.warnings[-1]


def test_a_ridge_takes_no_film():
    with pytest.raises(ww.WigglewellError, match="a ridge is cut from the SiGe"):
        ww.shear("ridge", material="nitride")
