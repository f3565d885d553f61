"""How tightly `fit --profile` bounds the shear, from so many dots on synthetic chips of the thin well."""

from common import ROOT  # isort: skip

import numpy as np

import wigglewell as ww

WAFER, CHIPS = ROOT / "config/recipes/thin_well.csv", 6

rng, wafer = np.random.default_rng(0), ww.evaluate(WAFER, ww.Device(strain=ww.Strain(xy=0.001)))
for shear in (0.001,):
    truth = ww.evaluate(WAFER, ww.Device(strain=ww.Strain(xy=shear)), model="atomistic")
    for count in (5, 10, 40):
        chips = abs(truth.nu_ueV + truth.sigma_ueV * rng.standard_normal((CHIPS, count, 2)) @ [1, 1j])
        found = [ww.fit(dots, wafer).to_dict()["predictions"]["atomistic"]["shear_range"] for dots in chips]
        low, high = np.array([ends or (np.nan, np.nan) for ends in found]).T / shear
        print(
            f"shear {shear:g}, {count} dots: typically {np.nanmedian(low):.2f} to {np.nanmedian(high):.2f} times the "
            f"truth, which {((low <= 1) & (high >= 1)).sum()} of {CHIPS} ranges hold",
            flush=True,
        )
