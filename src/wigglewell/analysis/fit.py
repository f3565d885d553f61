"""What a chip's splittings say. The command line waits for this module, so it does not import xarray."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from wigglewell.analysis.evaluation import Evaluation
from wigglewell.analysis.fit_display import fit_page
from wigglewell.analysis.verdicts import SHEARS, Trial
from wigglewell.inference.correlation import EVIDENCE, LONGEST_DOT_NM
from wigglewell.inference.region import LEVEL, Region
from wigglewell.inference.sample import Sample
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting
from wigglewell.reading.options import Measurements, Remarks

FEW_DOTS = 6  # independent ones in a scan, below which its intervals are untested
MISFIT = 1.2  # Kolmogorov's distance times √dots, which a Rice sample passes under once in a hundred
NOISY = 0.25  # of σ
SHORTEST_DOT_NM = 6.0  # ħω = 11 meV
ALIKE = 4.0  # standard errors of the correlation between neighbouring rows
ESTIMATES = {  # each with the name of its interval
    "nu_ueV": "nu_interval_ueV",
    "sigma_ueV": "sigma_interval_ueV",
    "mean_ueV": "mean_interval_ueV",
    "share_below": "share_below_interval",
    "chance_all_above": "chance_all_above_interval",
}


@dataclass(frozen=True)
class Fit(Splitting):
    """The Rice law that fits a chip, with 90 % intervals.

    `share_below` and `chance_all_above` are for `options.threshold_ueV` and `options.qubits`. With a profile,
    `predictions` has each model's numbers and verdict.
    """

    assumptions: list[str]
    warnings: list[str]
    options: Measurements = field(repr=False)
    region: Region = field(repr=False)
    wafer: Evaluation | None = field(default=None, repr=False)

    @property
    def nu_interval_ueV(self) -> tuple[float, float]:
        return self.region.interval(attrgetter("nu_ueV"))

    @property
    def sigma_interval_ueV(self) -> tuple[float, float]:
        return self.region.interval(attrgetter("sigma_ueV"))

    @property
    def mean_interval_ueV(self) -> tuple[float, float]:
        return self.region.interval(attrgetter("mean_ueV"))

    @property
    def nu_differs_from_zero(self) -> bool:
        return self.nu_interval_ueV[0] > 0

    @property
    def share_below(self) -> float:
        return float(self.chance_below(self.options.threshold_ueV))

    @property
    def share_below_interval(self) -> tuple[float, float]:
        return self.region.interval(lambda laws: laws.chance_below(self.options.threshold_ueV))

    @property
    def chance_all_above(self) -> float:
        """For qubits that lie far enough apart to be independent."""
        return (1 - self.share_below) ** self.options.qubits

    @property
    def chance_all_above_interval(self) -> tuple[float, float]:
        least, most = self.share_below_interval
        return (1 - most) ** self.options.qubits, (1 - least) ** self.options.qubits

    @property
    def independent_dots(self) -> float:
        return self.region.independent_dots

    @property
    def dot_length_nm(self) -> float | None:
        """l in the coupling's correlation exp(−d²/2l²), if a scan shows that."""
        scan = self.region.scan
        return scan.length_nm if scan and scan.variogram.shows_correlation else None

    @cached_property
    def predictions(self) -> dict[str, dict[str, Any]]:
        """A model that refuses the profile is not listed."""
        return {
            name: Trial(found, self.region, self.options.singlet_triplet).to_dict()
            for name, found in (self.wafer.predictions if self.wafer else {}).items()
            if found.attempt("solution") and found.attempt("guarantee") and found.attempt("uncertainties")
        }

    @property
    def conclusion(self) -> str:
        low, high = self.nu_interval_ueV
        if self.options.singlet_triplet:
            own = "differs from zero" if low else "does not differ from zero"
            return f"Their own ν {own}, but that says nothing of the valley splitting's: the orbital energy caps them."
        if low:
            return f"ν differs from zero: it is at least {low:.3g} µeV. Disorder alone mimics that in 6 % of chips."
        return f"ν does not differ from zero: disorder alone explains these data. They allow a ν up to {high:.3g} µeV."

    def _repr_html_(self) -> str:
        return fit_page(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell fit --json` prints them."""
        sample = self.region.sample
        record: dict[str, Any] = {}
        for name, interval in ESTIMATES.items():
            record |= {name: float(getattr(self, name)), interval: getattr(self, interval)}
        for name in ("nu_differs_from_zero", "conclusion", "independent_dots", "dot_length_nm"):
            record[name] = getattr(self, name)
        record |= {name: getattr(self.options, name) for name in ("threshold_ueV", "qubits", "singlet_triplet")}
        record |= {"level": LEVEL, "count": len(sample), "bounds": int((~sample.exact).sum())}
        doubts = []
        if self.wafer:
            device = self.wafer.device
            record |= {"predictions": self.predictions, "highest_shear": SHEARS[-1], "shear": device.strain.xy}
            record |= {"field_mv_nm": device.field_mv_nm, "orbital_energy_mev": device.orbital_energy_mev}
            doubts = [text for found in self.wafer.predictions.values() for text in found.doubts()]
        return record | {"assumptions": self.assumptions, "warnings": list(dict.fromkeys(self.warnings + doubts))}


def _rows_are_alike(values: Array) -> bool:
    """A sorted list is no scan."""
    steps = np.diff(values)
    is_sorted = min((steps > 0).mean(), (steps < 0).mean()) < 0.1
    return not is_sorted and np.log(np.mean(steps**2) / 2 / values.var()) * np.sqrt(len(steps)) < -ALIKE


def _misfit(region: Region) -> float:
    sample, energies = region.sample, region.sample.values[region.sample.exact]
    expected = sample.as_measured(region.best).chance_below(energies)
    too_many, too_few = sample.shares_below(energies)[0], sample.shares_below(np.nextafter(energies, 0))[1]
    return float(max((too_many - expected).max(), (expected - too_few).max()) * np.sqrt(region.independent_dots))


def _doubts(region: Region) -> Iterator[str]:
    sample, scan = region.sample, region.scan
    if np.median(sample.errors[sample.exact]) > region.best.sigma_ueV[0]:
        yield "The errors exceed σ, so σ rests on their being right."
    elif _misfit(region) > MISFIT:
        yield "No Rice law fits these values well, so the intervals may not hold. Do they mix wafers, or hold outliers?"
    if not scan:
        if _rows_are_alike(sample.values):
            yield "Neighbouring rows are alike. If this is a scan, the intervals are too narrow: add its positions."
        return
    near = scan.variogram.distance_nm[scan.variogram.nearest].max()
    if region.independent_dots < min(FEW_DOTS, len(sample) / 2):
        yield f"The scan is worth only {region.independent_dots:.1f} dots, so even these intervals may be too narrow."
    if not scan.variogram.shows_correlation:
        if near < SHORTEST_DOT_NM and len(sample) > EVIDENCE**2:
            yield f"Points within {near:.2g} nm should be alike, and are not. Check the positions' unit, and the noise."
    elif not SHORTEST_DOT_NM / 2 < scan.length_nm < 2 * LONGEST_DOT_NM:
        yield f"No dot is {scan.length_nm:.2g} nm long. Check the positions' unit, or look for a drift across the chip."
    elif scan.noise_ueV > NOISY * region.best.sigma_ueV[0] and near < scan.length_nm / 2 and not sample.errors.any():
        yield f"Near points scatter by about {scan.noise_ueV:.0f} µeV, which counts as disorder. Give their errors."


def fit_sample(sample: Sample, options: Measurements, remarks: Remarks, wafer: Evaluation | None = None) -> Fit:
    region = Region(sample)
    notes, warnings = list(remarks.notes), [*remarks.warnings, *_doubts(region)]
    if sample.positions_nm is None:
        notes.append("With no positions, each value counts as an independent dot.")
    if wafer:
        if not (wafer.is_grown or wafer.growth):
            warnings.append("The profile is a recipe, and no reactor grows it unblurred (--interdiffusion-nm).")
        notes += [f"The profile: {text}" for text in wafer.assumptions]
        warnings += [
            f"The profile: {text}" for text in wafer.warnings if text not in wafer.predictions[wafer.model].doubts()
        ]
    return Fit(float(region.best.nu_ueV[0]), float(region.best.sigma_ueV[0]), notes, warnings, options, region, wafer)
