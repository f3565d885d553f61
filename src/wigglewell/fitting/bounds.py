"""What a list of nothing but bounds says. It fixes no law, but it limits the share of dots below the need."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from scipy import special

from wigglewell.errors import WigglewellError
from wigglewell.fitting.fit import ESTIMATES
from wigglewell.fitting.region import LEVEL
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.options import Measurements
from wigglewell.reading.sample import Sample

TAIL = (1 - LEVEL) / 2


def _share_below(sample: Sample, threshold_ueV: float) -> tuple[float, float]:
    """If every dot is known to pass, the worst Rice law is the one without ν, whose tail is the longest.

    That makes the bounds b as likely as exp(−Σ b²/2σ²). Otherwise this is Clopper and Pearson's interval for any law.
    """
    count = len(sample)
    passing = int(((sample.sides > 0) & (sample.values >= threshold_ueV)).sum())
    failing = int(((sample.sides < 0) & (sample.values <= threshold_ueV)).sum())
    if passing == count:
        return 0.0, -math.expm1(math.log(TAIL) * threshold_ueV**2 / float(sample.values @ sample.values))
    least = special.betaincinv(failing, count - failing + 1, TAIL) if failing else 0.0
    return float(least), 1 - float(special.betaincinv(passing, count - passing + 1, TAIL)) if passing else 1.0


@dataclass(frozen=True)
class Bounds:
    """It has the keys of a `Fit`. Its estimates are None, except for the intervals of the share and of the chance."""

    count: int
    threshold_ueV: float
    qubits: int
    share_below_interval: tuple[float, float]
    assumptions: list[str]
    warnings: list[str]
    layout: Sequence[dict[str, Any]] = field(repr=False)

    @classmethod
    def of(cls, sample: Sample, options: Measurements, remarks: Remarks) -> "Bounds":
        if sample.positions_nm is not None:
            raise WigglewellError(
                "bounds alone cannot show how alike near dots are. Keep dots that lie far apart, and give "
                "--position-columns none"
            )
        interval = _share_below(sample, options.threshold_ueV)
        notes = [*remarks.notes, "Each bound counts as an independent dot."]
        return cls(
            len(sample), options.threshold_ueV, options.qubits, interval, notes, remarks.warnings, remarks.layout
        )

    @property
    def chance_all_above_interval(self) -> tuple[float, float]:
        least, most = self.share_below_interval
        return (1 - most) ** self.qubits, (1 - least) ** self.qubits

    @property
    def conclusion(self) -> str:
        least, most = (f"{100 * share:.2g}" if share < 0.995 else "100" for share in self.share_below_interval)
        return (
            f"All {self.count} values are bounds, so they give neither ν nor σ. In a {100 * LEVEL:g} % interval, "
            f"{least} to {most} % of the dots lie below {self.threshold_ueV:g} µeV. All of {self.qubits} lie above "
            f"that with a chance of at least {100 * self.chance_all_above_interval[0]:.2g} %."
        )

    def to_dict(self) -> dict[str, Any]:
        unknown = dict.fromkeys([*ESTIMATES, *ESTIMATES.values()])
        derived = {key: getattr(self, key) for key in ("chance_all_above_interval", "conclusion")}
        return unknown | vars(self) | derived | {"bounds": self.count, "level": LEVEL}
