"""What one column's name says: its quantity, its species and its unit."""

import re
from dataclasses import dataclass
from functools import cached_property

from wigglewell.reading.formats.units import BRACKETS, ENERGIES, LENGTH_NAMES
from wigglewell.reading.layout import vocabulary as v

POSITION_WORDS = frozenset().union(*v.POSITIONS)
SHARE_WORDS = v.ATOMIC.union(*v.SCALES.values())
KNOWN_BESIDE_SPECIES = SHARE_WORDS.union(
    v.CONTENT, v.HARMLESS, v.STARTS, v.ENDS, v.UPPER, v.LOWER, v.ERRORS, *v.SPECIES.values()
)
FACTOR = re.compile(rf"(?<![\d.]){v.POWER_OF_TEN}")


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|[%‰±]", text)


def energy_units(text: str) -> set[str]:
    """'Ev' is the valley splitting, and not the electronvolt. So is 'ev' beside another unit."""
    words = words_in(re.sub(r"(?i)micro[- ]?ev|\\mu\W*ev|μ ev", "ueV", text))
    found = {word.lower().replace("μ", "u") for word in words if word not in ("Ev", "EV")} & ENERGIES.keys()
    return found - {"ev"} or found


@dataclass(frozen=True)
class Header:
    name: str

    @cached_property
    def text(self) -> str:
        """In lower case, with words apart: 'GeFraction' and 'ge_fraction' are both 'ge fraction'."""
        text = re.sub(v.SHARE_OF_SI, " si ", self.name.replace("SiGe", "sige"), flags=re.IGNORECASE)
        text = re.sub(v.ALLOY, " sige ", text, flags=re.IGNORECASE)
        between_words = r"(?<=[a-z])(?=[A-Z][a-z])|(?<=Ge|Si)(?=[KLM][αa]?\b)|(?<=Ge)(?=[A-Z]\b)|_"
        return re.sub(between_words, " ", text).lower().strip()

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(words_in(self.text))

    def says(self, words: frozenset[str]) -> bool:
        return bool(self.words & words)

    @cached_property
    def length(self) -> tuple[str, float] | None:
        """A length's unit, and any power of ten before it. A single letter counts only as the last word."""
        for part in (*BRACKETS.findall(self.text), BRACKETS.sub(" ", self.text)):
            tokens = re.findall(r"[^\W_]+", FACTOR.sub(" ", part))
            named = {*tokens[-1:], *(token for token in tokens if len(token) > 1 or token == "å")}
            if word := next((word for word in LENGTH_NAMES if word in named), None):
                if re.search(rf"\b{word}\s*(/|\^|-\d)|(\d[\s/]*|\bat\w*\W*/\s*){word}\b", FACTOR.sub(" ", part)):
                    return None  # a rate, a density or a multiple
                return LENGTH_NAMES[word], self.factor
        return None

    @cached_property
    def factor(self) -> float:
        found = FACTOR.search(self.text)
        return 10.0 ** int(found[1]) if found else 1.0

    @property
    def stated_unit(self) -> str | None:
        """Whatever stands where a unit would."""
        slots = [slot.strip() for slot in BRACKETS.findall(self.name) if slot.strip()]
        return slots[-1] if slots else None

    @cached_property
    def species(self) -> str | None:
        named = (species for species, words in v.SPECIES.items() if self.says(words))
        return next(named, "ge" if self.says(frozenset({"geh", "germane"})) else None)

    @property
    def isotope(self) -> int | None:
        found = re.search(
            r"(?<![\d.])(7[02346]|2[89]|30)\W?(?:ge|si)(?![a-z])|(?:ge|si)\W?(7[02346]|2[89])\b", self.text
        )
        return int(found[1] or found[2]) if found else None

    @cached_property
    def measure(self) -> str | None:
        """A key of `MEASURES`, or None if the name does not say."""
        named = (measure for measure, pattern in v.MEASURES.items() if re.search(pattern, self.text))
        return next(named, "atomic" if self.says(v.ATOMIC) and self.says(SHARE_WORDS - v.ATOMIC) else None)

    @property
    def scale(self) -> float | None:
        """What turns a cell into a plain share, or into atoms per cm³."""
        if self.measure == "density":
            found = re.search(v.MEASURES["density"], self.text)
            return self.factor * v.PER_CM3[(found and found["length"]) or "cm"]
        scale = next((scale for scale, words in v.SCALES.items() if self.says(words)), None)
        return scale if self.factor == 1 else self.factor * (scale or 1)

    def _not_understood(self, text: str) -> list[str]:
        rest = re.sub(v.MEASURES[self.measure], " ", FACTOR.sub(" ", text)) if self.measure else FACTOR.sub(" ", text)
        known = KNOWN_BESIDE_SPECIES | ({"ratio"} if self.measure else set())
        return [word for word in words_in(rest) if word not in known]

    @property
    def unknown_unit(self) -> str | None:
        """Of a concentration: what stands in the place of a unit, and is none that we know."""
        if self.measure and self.scale:
            return None
        slots = [*BRACKETS.findall(self.text), *re.findall(r"\bratio\b|\bvol\w*\W*%|(?<= / ).*", self.text)]
        return next((slot for slot in slots if self._not_understood(slot)), None)

    @property
    def unknown_words(self) -> list[str]:
        """Of a concentration whose unit does not settle what it is. A bare % may be relative to anything."""
        return [] if self.measure else self._not_understood(self.text)

    @property
    def is_error(self) -> bool:
        return self.says(v.ERRORS) and not self.length

    @cached_property
    def is_length(self) -> bool:
        """A single letter, as in 'x' or 'd', needs a unit to be one."""
        named = {word for word in self.words & (POSITION_WORDS | v.THICKNESS) if len(word) > 1}
        if self.species and not self.says(POSITION_WORDS | v.THICKNESS):
            return False
        return bool(self.length) or (bool(named) and not self.says(SHARE_WORDS) and not self.measure)

    @property
    def names_something(self) -> bool:
        known = POSITION_WORDS | v.THICKNESS | v.CONTENT | (v.TIME - {"s", "sec", "min"})
        return self.says(known) or bool(self.species)

    @property
    def is_species(self) -> bool:
        return bool(re.fullmatch(r"(\^?\d{0,3} ?[A-Z][a-z]?\d{0,2}){1,2}[-+]?( [KL]a?)?", self.name))
