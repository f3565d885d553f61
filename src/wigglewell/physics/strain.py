"""The homogeneous strain of the silicon well."""

from dataclasses import dataclass

import numpy as np

from wigglewell.parameters import Parameters
from wigglewell.physics.constants import A0, Array

C11, C12 = 167.5, 65.0  # elastic constants of Si, GPa


@dataclass(frozen=True)
class Strain(Parameters):
    """Silicon matched to a relaxed Si(1−x)Ge(x) substrate, plus shear. A diagonal entry that is given overrides it."""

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
