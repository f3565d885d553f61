"""The model `real_atoms`: its time on all cores, and whether sizes of cell and seeds agree within their errors."""

from common import ROOT, python  # isort: skip

import sys

import numpy as np

sys.path.insert(0, str(ROOT / "tests"))
from real_wells import WELLS, with_real_atoms  # type: ignore[import-not-found]

if __name__ == "__main__":
    call = f"import wigglewell; found = wigglewell.evaluate({str(WELLS['slabs'])!r}, model='real_atoms', setup='paper')"
    for what, more in (("ν and σ to 2 %", ""), ("with the guarantee to 5 %", "; found.guaranteed_ueV")):
        print("{}: {:.0f} s, and {:.0f} MB in the largest process".format(what, *python("-c", call + more)))
    for name, shear in (("slabs", 0.001), ("plain", 0.001), ("sharp", 0)):
        found = [
            with_real_atoms(name, shear, cell_side=side, seed=seed, precision=0.04)
            for side, seed in ((3, 0), (4, 0), (4, 1), (4, 2), (5, 0))
        ]
        for quantity in ("nu", "sigma"):
            values, errors = np.array(
                [[getattr(one, f"{quantity}{key}_ueV") for one in found] for key in ("", "_sampling_error")]
            )
            scores = (values - np.average(values, weights=errors**-2.0)) / errors
            listed = ", ".join(f"{value:.1f} ± {error:.1f}" for value, error in zip(values, errors, strict=True))
            print(
                f"{name}, {quantity} at the sides 3, 4, 4, 4, 5: {listed}; at most {abs(scores).max():.1f} errors off"
            )
