"""What a chip's splittings say. The command line waits for this module, so it does not import xarray."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from typing import Any, ClassVar

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.fitting.correlation import EVIDENCE, LONGEST_DOT_NM
from wigglewell.fitting.region import LEVEL, Region
from wigglewell.fitting.trial import SHEARS, Trial
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.mobility import MASS_T, UNTESTED, sigma_limit_ueV
from wigglewell.physics.models.base import dot_length
from wigglewell.physics.rice import Splitting
from wigglewell.predict.evaluating import evaluate_profile
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.remarks import completing
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.options import Measurements
from wigglewell.reading.sample import Sample
from wigglewell.request.request import DOT
from wigglewell.request.resolve import changed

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
OF_THE_SAMPLE = (
    *("nu_differs_from_zero", "conclusion", "independent_dots", "dot_length_nm"),
    *("threshold_ueV", "qubits", "singlet_triplet", "level", "count", "bounds"),
)
OF_THE_MOBILITY = ("mobility_cm2_Vs", "sigma_limit_ueV", "can_be_disorder_alone", "mobility_conclusion")
OF_THE_WAFER = ("predictions", "highest_shear", "shear", "field_mv_nm", "orbital_energy_mev")


def _three_digits(value: float) -> str:
    """With no exponent.

    >>> _three_digits(1429.3), _three_digits(31.84)
    ('1430', '31.8')
    """
    return f"{float(f'{value:.3g}'):g}"


@completing("warnings")
@dataclass(frozen=True)
class Fit(Splitting):
    """The Rice law that fits a chip, with 90 % intervals.

    `share_below` and `chance_all_above` are for `threshold_ueV` and `qubits`. With a profile,
    `predictions` has each model's numbers and verdict. `layout` says what each column was taken for, and why.
    """

    assumptions: list[str]
    warnings: list[str]
    options: Measurements = field(repr=False)
    region: Region = field(repr=False)
    wafer: Evaluation | None = field(default=None, repr=False)
    layout: Sequence[dict[str, Any]] = field(default=(), repr=False)

    level: ClassVar[float] = LEVEL  # of every interval
    highest_shear: ClassVar[float] = float(SHEARS[-1])  # that a prediction's `shear_range` tries

    @property
    def count(self) -> int:
        """The number of all values, bounds included."""
        return len(self.region.sample)

    @property
    def bounds(self) -> int:
        """How many values are only bounds."""
        return int((~self.region.sample.exact).sum())

    @property
    def threshold_ueV(self) -> float:
        return self.options.threshold_ueV

    @property
    def qubits(self) -> int:
        return self.options.qubits

    @property
    def singlet_triplet(self) -> bool:
        return self.options.singlet_triplet

    @property
    def shear(self) -> float | None:
        """The shear of the device in which the profile is predicted, or None without a profile."""
        return self.wafer.device.strain.xy if self.wafer else None

    @property
    def field_mv_nm(self) -> float | None:
        return self.wafer.device.field_mv_nm if self.wafer else None

    @property
    def orbital_energy_mev(self) -> float | None:
        return self.wafer.device.orbital_energy_mev if self.wafer else None

    @property
    def nu_interval_ueV(self) -> tuple[float, float]:
        """The 90 % interval of ν. Every other estimate has one under a like name."""
        return self.region.interval(attrgetter("nu_ueV"))

    @property
    def sigma_interval_ueV(self) -> tuple[float, float]:
        return self.region.interval(attrgetter("sigma_ueV"))

    @property
    def mean_interval_ueV(self) -> tuple[float, float]:
        return self.region.interval(attrgetter("mean_ueV"))

    @property
    def nu_differs_from_zero(self) -> bool:
        """Whether that interval leaves out zero."""
        return self.nu_interval_ueV[0] > 0

    @property
    def share_below(self) -> float:
        """The share of dots below the threshold."""
        return float(self.chance_below(self.options.threshold_ueV))

    @property
    def share_below_interval(self) -> tuple[float, float]:
        return self.region.interval(lambda laws: laws.chance_below(self.options.threshold_ueV))

    @property
    def chance_all_above(self) -> float:
        """The chance that all qubits pass the threshold, if they lie far enough apart to be independent."""
        return (1 - self.share_below) ** self.options.qubits

    @property
    def chance_all_above_interval(self) -> tuple[float, float]:
        least, most = self.share_below_interval
        return (1 - most) ** self.options.qubits, (1 - least) ** self.options.qubits

    @property
    def independent_dots(self) -> float:
        """How many independent dots would give the mean as well as these do."""
        return self.region.independent_dots

    @property
    def dot_length_nm(self) -> float | None:
        """The length l in the coupling's correlation exp(−d²/2l²), if a scan shows it."""
        scan = self.region.scan
        return scan.length_nm if scan and scan.variogram.shows_correlation else None

    @cached_property
    def predictions(self) -> dict[str, dict[str, Any]]:
        """Each model's numbers and verdict. A model that refuses the profile is not listed."""
        return {
            name: Trial(found, self.region, self.options.singlet_triplet).to_dict()
            for name, found in (self.wafer.predictions if self.wafer else {}).items()
            if isinstance(found, Prediction) and all(map(found.attempt, ("solution", "as_planned", "uncertainties")))
        }

    @property
    def conclusion(self) -> str:
        """Whether any of the splitting is deterministic, in words."""
        low, high = self.nu_interval_ueV
        if self.options.singlet_triplet:
            own = "differs from zero" if low else "does not differ from zero"
            return f"Their own ν {own}, but that says nothing of the valley splitting's: the orbital energy caps them."
        least, most = map(_three_digits, (low, high))
        if low:
            return f"ν differs from zero: it is at least {least} µeV."
        return f"ν does not differ from zero: disorder alone explains these data. They allow a ν up to {most} µeV."

    @property
    def mobility_cm2_Vs(self) -> float | None:
        return self.options.mobility_cm2_Vs

    @property
    def _known_orbital_mev(self) -> float | None:
        of_the_scan = self.dot_length_nm and (dot_length(MASS_T, 1.0) / self.dot_length_nm) ** 2
        return self.options.orbital_energy_mev or self.orbital_energy_mev or of_the_scan

    @property
    def sigma_limit_ueV(self) -> float | None:
        """The largest σ that the alloy can give at the measured mobility, by a derivation that is untested."""
        energy = self._known_orbital_mev or Device.orbital_energy_mev
        return sigma_limit_ueV(self.mobility_cm2_Vs, energy) if self.mobility_cm2_Vs else None

    @property
    def _mobility_allows_the_mean(self) -> bool:
        return bool(self.mean_interval_ueV[0] <= Splitting(0.0, self.sigma_limit_ueV).mean_ueV)

    @property
    def can_be_disorder_alone(self) -> bool | None:
        """Whether a law with ν = 0 fits both the splittings and the mobility."""
        is_refuted = self.nu_differs_from_zero and not self.singlet_triplet
        return self._mobility_allows_the_mean and not is_refuted if self.mobility_cm2_Vs else None

    @property
    def mobility_conclusion(self) -> str | None:
        if not (limit := self.sigma_limit_ueV):
            return None
        if self.can_be_disorder_alone:
            verdict = "So these splittings can be disorder alone."
        elif self._mobility_allows_the_mean:
            verdict = "That would do for their mean, but these splittings scatter too little to be disorder alone."
        else:
            verdict = "So these splittings cannot be the alloy's disorder alone."
        return (
            f"A mobility of {self.mobility_cm2_Vs:.0f} cm²/Vs allows a σ of at most {_three_digits(limit)} µeV "
            f"in a dot of {self._known_orbital_mev or Device.orbital_energy_mev:.2g} meV, and a mean of "
            f"{_three_digits(Splitting(0.0, limit).mean_ueV)} µeV from disorder. {verdict} {UNTESTED}"
        )

    def _complete_warnings(self, given: list[str]) -> list[str]:
        _ = self.predictions  # a model's refusal shows only once it is asked
        predictors = self.wafer.predictions.values() if self.wafer else ()
        return given + [text for predictor in predictors for text in predictor.doubts()]

    def _repr_html_(self) -> str:
        from wigglewell.report.fit import fit_page

        return fit_page(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell fit --json` prints them. Each key is also an attribute."""
        record: dict[str, Any] = {}
        for name, interval in ESTIMATES.items():
            record |= {name: float(getattr(self, name)), interval: getattr(self, interval)}
        record |= {name: getattr(self, name) for name in OF_THE_SAMPLE}
        record |= {name: getattr(self, name) for name in OF_THE_MOBILITY if self.mobility_cm2_Vs}
        record["layout"] = list(self.layout)
        record |= {name: getattr(self, name) for name in OF_THE_WAFER if self.wafer}
        return record | {"assumptions": self.assumptions, "warnings": self.warnings}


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


def _in_the_measured_dot(wafer: Evaluation, energy_mev: float | None, notes: list[str]) -> Evaluation:
    """One chip has one size of dot, so the orbital energy of the measurements also counts for its wafer."""
    if energy_mev is None or energy_mev == wafer.device.orbital_energy_mev:
        return wafer
    notes.append(f"The profile is evaluated again, in the measured dot of {energy_mev:g} meV (--orbital-energy).")
    return evaluate_profile(wafer.source, changed(wafer.request, {DOT: energy_mev, "model": wafer.solved.model}))


def _remarks_on_the_wafer(wafer: Evaluation) -> Remarks:
    said = wafer.of_the_source
    remarks = Remarks(
        [f"The profile: {text}" for text in said.notes], [f"The profile: {text}" for text in said.warnings]
    )
    if not (wafer.is_grown or wafer.growth):
        remarks.warnings.insert(0, "The profile is a recipe, and no reactor grows it unblurred (--interdiffusion-nm).")
    return remarks


def fit_sample(sample: Sample, options: Measurements, remarks: Remarks, wafer: Evaluation | None = None) -> Fit:
    if not sample.exact.any():
        raise WigglewellError("bounds alone fit no law. `wigglewell fit` says how many dots they allow below the need")
    region = Region(sample)
    notes, warnings = list(remarks.notes), [*remarks.warnings, *_doubts(region)]
    if sample.positions_nm is None:
        notes.append("With no positions, each value counts as an independent dot.")
    if wafer:
        wafer = _in_the_measured_dot(wafer, options.orbital_energy_mev, notes)
        of_the_wafer = _remarks_on_the_wafer(wafer)
        notes += of_the_wafer.notes
        warnings += of_the_wafer.warnings
    found = Fit(
        nu_ueV=float(region.best.nu_ueV[0]),
        sigma_ueV=float(region.best.sigma_ueV[0]),
        assumptions=notes,
        warnings=warnings,
        options=options,
        region=region,
        wafer=wafer,
        layout=remarks.layout,
    )
    is_dot_assumed = not options.orbital_energy_mev and found._known_orbital_mev in (None, Device.orbital_energy_mev)
    if options.mobility_cm2_Vs and is_dot_assumed:
        warnings.append(
            f"The limit on σ takes a dot of {Device.orbital_energy_mev:g} meV, and grows as the root of that "
            "(--orbital-energy)."
        )
    return found
