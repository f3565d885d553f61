"""Whether a wafer meets its requirements, as data. Every outlet renders this one object."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from wigglewell.errors import LostWorkError, WigglewellError
from wigglewell.request.request import Request
from wigglewell.request.requirements import GUARANTEE, Requirement, requirements_of

MET, MISSED, NOT_JUDGED, TOO_CLOSE = "met", "missed", "not judged", "too close to call"


class Finding(NamedTuple):
    """A requirement with the wafer's value, which is None if the model does not give it."""

    requirement: Requirement
    value: float | None
    error: float = 0.0  # from the noise of a measured profile

    @property
    def status(self) -> str:
        if self.value is None:
            return NOT_JUDGED
        if abs(self.value - self.requirement.limit) < self.error:
            return TOO_CLOSE
        return MET if self.requirement.ratio(self.value) <= 1 else MISSED

    def __str__(self) -> str:
        one = self.requirement
        return (
            f"{one.words.format(self.value)}, where you ask for at {'least' if one.is_least else 'most'} {one.limit:g}"
        )

    def to_dict(self) -> dict[str, Any]:
        one = self.requirement
        side = "least" if one.is_least else "most"
        return {"key": one.key, "value": self.value, "limit": one.limit, "limit_is": side, "status": self.status}


@dataclass(frozen=True)
class Verdict:
    findings: tuple[Finding, ...]

    @classmethod
    def on(cls, request: Request, value_of: Callable[[str], float | None], noise_ueV: float = 0.0) -> "Verdict":
        """`value_of` takes a requirement's key, and may refuse. `noise_ueV` is the error of the guarantee."""

        def finding(requirement: Requirement) -> Finding:
            try:
                value = value_of(requirement.key)
            except LostWorkError:
                raise
            except WigglewellError:
                value = None
            return Finding(
                requirement, None if value is None else float(value), noise_ueV * (requirement.key == GUARANTEE)
            )

        return cls(tuple(map(finding, requirements_of(request))))

    def with_status(self, status: str) -> dict[str, Finding]:
        return {one.requirement.key: one for one in self.findings if one.status == status}

    @property
    def missed(self) -> dict[str, Finding]:
        return self.with_status(MISSED)

    @property
    def is_met(self) -> bool | None:
        """It is None if nothing is missed, but something is not judged or too close to call."""
        return False if self.missed else True if len(self.with_status(MET)) == len(self.findings) else None
