"""The conditions of a recipe, as the comment lines of its CSV file, with the one writer and the one reader of those.

They hold no comma, so that a spreadsheet keeps each line in one cell. People edit them, so a line of ours that cannot
be read is an error.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from wigglewell.errors import WigglewellError, choices, under
from wigglewell.guarantee.scenarios import LISTED, Scenario, Tolerances
from wigglewell.parameters import options_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED, find_model
from wigglewell.physics.well import Profile
from wigglewell.request.record import Record

REACTOR = "Made for a reactor with"
DEVICE = "Made for a device with"
TOLERANCES = "Judged with the tolerances"
SCENARIO = "Judged also in the scenario"
RESULT = "Found with"
INFEASIBLE = "This recipe is infeasible."
SETTING = re.compile(r"(\w+) ?[=:] ?([^\s;\"]*?)(?: ?nm\b)?(?:[,;.\"\s]*$|(?:,|;| and)?\s+)")
NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
NO_VALUES = "none"


def _spelt(value: Any) -> str:
    if isinstance(value, tuple):
        return "/".join(map(_spelt, value)) or NO_VALUES
    return value.replace(" ", "_") if isinstance(value, str) else repr(value).removesuffix(".0")


def _line(opening: str, values: Mapping[str, Any]) -> str:
    return " ".join(["#", opening, *(f"{key}={_spelt(value)}" for key, value in values.items() if value is not None)])


def reactor_lines(growth: Growth) -> list[str]:
    lengths = {key: f"{length:.6f}" for key, length in asdict(growth).items() if length or key != "four_tau_nm"}
    return [_line(REACTOR, lengths)] if growth else []


def condition_lines(record: Record, guaranteed_ueV: float | None) -> Iterator[str]:
    """The device, the tolerances, and what the file's profile gives with them."""
    if record.device:
        yield _line(DEVICE, record.device.flat())
    if tolerances := record.tolerances:
        yield _line(TOLERANCES, vars(tolerances) | {"extra": None})
        yield from (_line(SCENARIO, asdict(scenario)) for scenario in tolerances.extra)
    guarantee = None if guaranteed_ueV is None else round(guaranteed_ueV, 1)
    yield _line(RESULT, {"model": record.model, "guaranteed_ueV": guarantee, "status": record.status})
    if record.misses:
        yield f"# {INFEASIBLE} {record.misses}"


def _settings(text: str, allowed: Collection[str]) -> dict[str, str]:
    """All of the text must be pairs such as key=value."""
    found, at = {}, 0
    while at < len(text):
        if not (setting := SETTING.match(text, at)):
            raise WigglewellError(f"{text[at:]!r} cannot be read. Write each setting as key=value")
        if setting[1] not in allowed:
            raise WigglewellError(f"{setting[1]!r} is unknown. {choices(setting[1], allowed)}")
        if setting[1] in found:
            raise WigglewellError(f"{setting[1]} is given twice")
        found[setting[1]], at = setting[2], setting.end()
    return found


def _number(key: str, text: str) -> float:
    if not NUMBER.fullmatch(text):
        raise WigglewellError(f"{key}={text} is not a number")
    return float(text.replace(",", "."))


def _numbers(settings: Mapping[str, str]) -> dict[str, Any]:
    return {key: _number(key, text) for key, text in settings.items()}


def _tolerance(key: str, text: str) -> Any:
    if key in LISTED:
        return () if text == NO_VALUES else tuple(_number(key, part) for part in text.split("/"))
    return int(_number(key, text)) if options_of(Tolerances)[key].kind is int else _number(key, text)


@dataclass
class Comments:
    """What the text around a table says of its conditions."""

    lengths: dict[str, float] = field(default_factory=dict)
    device: Device | None = None
    tolerances: dict[str, Any] = field(default_factory=dict)
    model: str = AVERAGED
    status: str | None = None
    misses: str = ""

    @property
    def growth(self) -> Growth:
        return Growth(**self.lengths)

    def record_of(self, profile: Profile, is_grown: bool) -> Record | None:
        """The record of the file's profile, if the comments name a device as those of an exported file do."""
        if not self.device:
            return None
        return Record(
            crystal=self.growth.grow(profile),
            recipe=None if is_grown and not self.growth else profile,
            growth=self.growth,
            device=self.device,
            model=self.model,
            tolerances=Tolerances(**self.tolerances) if self.tolerances else None,
            status=self.status,
            misses=self.misses,
        )

    @classmethod
    def of(cls, preamble: str) -> "Comments":
        found = cls()
        for line in preamble.splitlines():
            with under(f"the comment {line.strip()!r}"):
                found._take(line)
        return found

    def _take(self, line: str) -> None:
        def after(opening: str) -> str:
            return line.partition(opening)[2].strip()

        if text := after(INFEASIBLE):
            self.misses = text.strip(',;" ')
        elif text := after(DEVICE):
            self.device = Device().changed(_numbers(_settings(text, Device.flat_options())))
        elif text := after(TOLERANCES):
            settings = _settings(text, options_of(Tolerances).keys() - {"extra"})
            self.tolerances |= {key: _tolerance(key, value) for key, value in settings.items()}
            Tolerances(**self.tolerances)
        elif text := after(SCENARIO):
            settings = _settings(text, options_of(Scenario))
            model = settings.pop("model", None)
            self.tolerances["extra"] = (*self.tolerances.get("extra", ()), Scenario(**_numbers(settings), model=model))
        elif (text := after(RESULT)).startswith("model="):
            settings = _settings(text, ("model", "guaranteed_ueV", "status"))
            find_model(settings["model"])
            self.model, self.status = settings["model"], settings.get("status", "").replace("_", " ") or None
        elif length := re.search(rf"(?<={REACTOR} )|\b({'|'.join(options_of(Growth))}) ?[=:]", line):
            self.lengths |= _numbers(_settings(line[length.start() :].strip(), options_of(Growth)))
            Growth(**self.lengths)
