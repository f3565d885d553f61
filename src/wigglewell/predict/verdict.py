"""Whether a wafer meets its requirements, as data. Every outlet renders this one object."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from wigglewell.errors import LostWorkError, WigglewellError
from wigglewell.request.request import Request
from wigglewell.request.requirements import Requirement, requirements_of

MET, MISSED, NOT_JUDGED = "met", "missed", "not judged"


class Finding(NamedTuple):
    """A requirement with the wafer's value, which is None if the model does not give it."""

    requirement: Requirement
    value: float | None

    @property
    def status(self) -> str:
        if self.value is None:
            return NOT_JUDGED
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
    def on(cls, request: Request, value_of: Callable[[str], float | None]) -> "Verdict":
        """`value_of` takes a requirement's key, and may refuse."""

        def finding(requirement: Requirement) -> Finding:
            try:
                value = value_of(requirement.key)
            except LostWorkError:
                raise
            except WigglewellError:
                value = None
            return Finding(requirement, None if value is None else float(value))

        return cls(tuple(map(finding, requirements_of(request))))

    def with_status(self, status: str) -> dict[str, Finding]:
        return {one.requirement.key: one for one in self.findings if one.status == status}

    @property
    def missed(self) -> dict[str, Finding]:
        return self.with_status(MISSED)

    @property
    def is_met(self) -> bool | None:
        """It is None if nothing is missed, but something is not judged."""
        return False if self.missed else None if self.with_status(NOT_JUDGED) else True
