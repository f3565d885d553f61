import numpy as np
import pytest
from authors import BANDS

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import K_UNIT
from wigglewell.physics.epm import PlaneWaves, compute_bands
from wigglewell.physics.strain import Strain


@pytest.mark.parametrize("name", BANDS)
def test_bands_match_the_authors(name):
    theirs = BANDS[name]
    strain = Strain(xy=theirs["strain"]["xy"])
    bands = compute_bands(strain)
    assert strain.tensor.diagonal() == pytest.approx([theirs["strain"][k] for k in ("xx", "yy", "zz")], abs=1e-9)
    assert len(PlaneWaves(strain).g) == theirs["plane_waves"]
    assert bands.k0 / K_UNIT == pytest.approx(theirs["k0_2pi_over_a0"], abs=1e-4)
    assert bands.k1 / K_UNIT == pytest.approx(theirs["k1_2pi_over_a0"], abs=1e-4)
    assert (bands.mass_l, bands.mass_t) == pytest.approx((theirs["mass_l"], theirs["mass_t"]), rel=3e-3)
    assert bands.atomic_volume == pytest.approx(theirs["atomic_volume_nm3"], rel=1e-6)
    for key in ("C2", "C4", "D4", "B"):
        ours = dict(zip(bands.n, getattr(bands, key.lower()), strict=True))
        assert {n: ours[int(n)] for n in theirs[key]} == pytest.approx(theirs[key], abs=1e-4)


def test_unstrained_silicon_has_its_indirect_gap():
    strain = Strain(substrate_ge=0, xy=0)
    crystal = PlaneWaves(strain)
    valley = crystal.energy(np.array([0, 0, compute_bands(strain).k0]))
    top = [crystal.energy(np.zeros(3), band) for band in (1, 2, 3)]
    assert top == pytest.approx([top[0]] * 3, abs=1e-6)
    # 1.17 eV is measured at 0 K. This basis, without spin-orbit coupling, gives 1.27 eV.
    assert valley - top[0] == pytest.approx(1170, rel=0.1)
    assert crystal.energy(np.zeros(3)) > valley + 1000


def test_odd_harmonics_are_odd_in_the_shear():
    plus, minus = (compute_bands(Strain(xy=xy)) for xy in (0.001, -0.001))
    assert minus.c2 == pytest.approx((-1.0) ** plus.n * plus.c2, abs=1e-6)


@pytest.mark.parametrize(
    ("strain", "cause"), [(Strain(xy=0.04), "zone edge"), (Strain(xx=-0.01, yy=-0.01), "in-plane")]
)
def test_strain_beyond_the_two_valley_model_is_refused(strain, cause):
    with pytest.raises(WigglewellError, match=cause):
        compute_bands(strain)
