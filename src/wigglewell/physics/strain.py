"""The homogeneous strain of the silicon well."""

from dataclasses import dataclass

import numpy as np

from wigglewell.parameters import Parameters
from wigglewell.physics.constants import A0, Array

C11, C12 = 167.5, 65.0  # elastic constants of Si, GPa


@dataclass(frozen=True)
class Strain(Parameters):
    """The strain of Si on a relaxed SiGe substrate, plus shear. All entries are fractions, and not percent.

    Args:
        substrate_ge: The substrate's Ge fraction, which sets the diagonal of the tensor.
        xy: The shear in the plane, which a wiggle needs.
        xz: A shear out of the plane, which the atomistic model refuses.
        yz: The other such shear.
        xx: A diagonal entry in place of the substrate's. The atomistic model needs it to equal `yy`.
        yy: The second diagonal entry.
        zz: The entry along growth. The atomistic model finds this itself, and refuses another.
    """

    substrate_ge: float = 0.3
    xy: float = 0.001
    xz: float = 0.0
    yz: float = 0.0
    xx: float | None = None
    yy: float | None = None
    zz: float | None = None

    def __post_init__(self) -> None:
        self._between("substrate_ge", 0, 1)
        for key in ("xx", "yy", "zz", "xy", "xz", "yz"):
            self._between(key, -0.05, 0.05)

    @property
    def tensor(self) -> Array:
        x = self.substrate_ge
        parallel = (0.0200326 * x * (1 - x) + 0.022 * x**2) / A0
        xx = parallel if self.xx is None else self.xx
        yy = parallel if self.yy is None else self.yy
        zz = -C12 / C11 * (xx + yy) if self.zz is None else self.zz
        return np.array([[xx, self.xy, self.xz], [self.xy, yy, self.yz], [self.xz, self.yz, zz]])
