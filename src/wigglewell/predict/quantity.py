"""What a quantity is, and how one is declared."""

import inspect
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

UDUNITS = {
    "": "1",
    "monolayers": "1",
    "cm²/Vs": "cm2/(V s)",
    "1/cm²": "cm-2",
}  # where a stored file spells a unit otherwise


def stored_unit(unit: str) -> str:
    return UDUNITS.get(unit, unit.replace("µ", "u"))


def stored_attributes(key: str, unit: str, label: str | None, meaning: str) -> dict[str, str]:
    """Return the attributes of a stored variable. A label that is a template gives way to the words of the key.

    >>> stored_attributes("frequency_spread_MHz", "MHz", None, "The spread.")["long_name"]
    'frequency spread'
    """
    words = re.sub(r"_(ueV|meV|mev|nm|MHz)$", "", key).replace("_", " ")
    is_usable = label and label != key and "{" not in label
    return {"units": stored_unit(unit), "long_name": str(label) if is_usable else words, "comment": meaning}


def in_model(key: str, model: str) -> str:
    """A key for one model's value, with the model's name before any unit.

    >>> in_model("nu_ueV", "exact"), in_model("q", "exact")
    ('nu_exact_ueV', 'q_exact')
    """
    return re.sub(r"(_ueV|(?<=shift)_nm)?$", rf"_{model}\1", key, count=1)


def sampling_error_key(key: str) -> str:
    """The key of a quantity's standard error from sampling.

    >>> sampling_error_key("nu_ueV")
    'nu_sampling_error_ueV'
    """
    return in_model(key, "sampling_error")


@dataclass(frozen=True)
class Quantity:
    """A number, a text, or a number for each probability. `compute` takes parts of a predictor, by their names."""

    key: str
    meaning: str
    compute: Callable[..., Any]
    unit: str = ""
    label: str | None = None  # of its row in a table, where a key of the JSON in braces stands for its value
    form: str = ".1f"
    title: str | None = None  # of its card on the page, if the label will not do
    uncertainty: str | None = None  # the key of the quantity that stands behind its ±
    is_text: bool = False
    is_shared: bool = True  # otherwise one model alone has it, and its key never names that
    is_of_the_need: bool = False  # then only an evaluation has it, since a design is stored without a need
    only_in: str | None = None  # that model, for one that is declared
    is_slow: bool = False  # then a brief table does without it

    @cached_property
    def needs(self) -> tuple[str, ...]:
        return tuple(inspect.signature(self.compute).parameters)

    def needs_only(self, parts: Collection[str]) -> bool:
        return all(part in parts for part in self.needs)

    def key_in(self, model: str) -> str:
        return in_model(self.key, model) if self.is_shared and not self.only_in else self.key

    @property
    def attributes(self) -> dict[str, str]:
        """Those of its variable in a stored file, where `long_name` is the label of an axis."""
        return stored_attributes(self.key, self.unit, self.title or self.label, self.meaning)


QUANTITIES: dict[str, Quantity] = {}


def quantity(unit: str = "", label: str | None = None, form: str = ".1f", **details: Any) -> Callable[..., Quantity]:
    """Declare a function as a quantity. Its name is the key, and its docstring is the sentence of meaning."""

    def declare(compute: Callable[..., Any]) -> Quantity:
        meaning = " ".join((compute.__doc__ or "").split())
        QUANTITIES[compute.__name__] = Quantity(compute.__name__, meaning, compute, unit, label, form, **details)
        return QUANTITIES[compute.__name__]

    return declare
