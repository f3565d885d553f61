"""The homogeneous strain of the silicon well."""

from dataclasses import dataclass

import numpy as np

from wigglewell.parameters import Parameters, option
from wigglewell.physics.constants import A0, Array

C11, C12 = 167.5, 65.0  # elastic constants of Si, GPa
ELASTIC = (-0.05, 0.05)  # the range of each entry


@dataclass(frozen=True)
class Strain(Parameters):
    """The strain of Si on a relaxed SiGe substrate, plus shear. All entries are fractions, and not percent."""

    substrate_ge: float = option(
        0.3,
        "The Ge fraction of the relaxed substrate, which stretches the well. It is usually that of the barriers.",
        between=(0, 1),
        label="Substrate's Ge fraction",
    )
    xy: float = option(
        0.001,
        "The shear strain in the plane. Layers of Ge raise the splitting only with it, and a device has to add it.",
        between=ELASTIC,
        flag="--shear",
        label="Shear strain",
        slider=(0, 0.3, 0.005),
        in_percent=True,
    )
    xz: float = option(0.0, "A shear out of the plane, which the atomistic model refuses.", between=ELASTIC, flag=None)
    yz: float = option(0.0, "The second shear out of the plane.", between=ELASTIC, flag=None)
    xx: float | None = option(
        None,
        "A diagonal entry in place of the substrate's. The atomistic model needs it to equal `yy`.",
        between=ELASTIC,
        flag=None,
    )
    yy: float | None = option(None, "The second diagonal entry.", between=ELASTIC, flag=None)
    zz: float | None = option(
        None,
        "The entry along growth. The atomistic model finds this itself, and refuses another.",
        between=ELASTIC,
        flag=None,
    )

    @property
    def tensor(self) -> Array:
        x = self.substrate_ge
        parallel = (0.0200326 * x * (1 - x) + 0.022 * x**2) / A0
        xx = parallel if self.xx is None else self.xx
        yy = parallel if self.yy is None else self.yy
        zz = -C12 / C11 * (xx + yy) if self.zz is None else self.zz
        return np.array([[xx, self.xy, self.xz], [self.xy, yy, self.yz], [self.xz, self.yz, zz]])
