"""Predictors' quantities under flat keys. The JSON, the attributes, the summaries and the files all use these."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wigglewell.predict.predictor import Predictor, quantities_of
from wigglewell.predict.quantity import Quantity, sampling_error_key

MISSING = {"missing": "where a model refuses the case or does not give the quantity"}


class Entry(NamedTuple):
    """What a flat key stands for: a quantity in one model, or its sampling error there."""

    quantity: Quantity
    predictor: Predictor
    is_error: bool = False

    def read(self, **instead: Any) -> Any:
        """Its value, or None if there is none. The keywords stand in for parts of the predictor."""
        if not self.predictor.gives(self.quantity):
            return None
        if self.is_error:
            return self.predictor.sampling_error(self.quantity, **instead)
        return self.predictor.value(self.quantity, **instead)

    @property
    def attributes(self) -> dict[str, str]:
        """Those of its variable in a stored file."""
        own, model = self.quantity.attributes, self.predictor.model
        if self.is_error:
            comment = f"One standard error of {self.quantity.key} in the {model} model."
            return own | MISSING | {"long_name": f"standard error of {own['long_name']}", "comment": comment}
        comment = f"{own['comment']} It is in the {model} model."
        return own | MISSING | {"long_name": f"{own['long_name']}, {model} model", "comment": comment}

    def storable(self, value: Any) -> Any:
        """A stored file has no None."""
        if value is None:
            return "" if self.quantity.is_text else math.nan
        return np.int8(value) if isinstance(value, bool) else value


def entries(chosen: Predictor, every: Iterable[Predictor] = ()) -> dict[str, Entry]:
    """The keys that name no model belong to the `chosen` predictor. Each of `every` gets keys with its name too."""
    found = {quantity.key: Entry(quantity, chosen) for quantity in quantities_of(chosen.model)}
    for predictor in every:
        for quantity in quantities_of(predictor.model):
            found.setdefault(quantity.key_in(predictor.model), Entry(quantity, predictor))
    return found


def error_entries(chosen: Predictor) -> dict[str, Entry]:
    """The sampling errors that have flat keys, which are those of the splittings and lengths."""
    splittings = (
        one for one in chosen.quantities if one.unit in ("µeV", "nm") and one.label and "statistics" not in one.needs
    )
    return {sampling_error_key(quantity.key): Entry(quantity, chosen, is_error=True) for quantity in splittings}


def without(found: Mapping[str, Entry], parts: Collection[str]) -> dict[str, Entry]:
    """The entries that need none of these parts."""
    return {key: entry for key, entry in found.items() if not set(entry.quantity.needs) & set(parts)}


def quick(found: Mapping[str, Entry]) -> dict[str, Entry]:
    return {key: entry for key, entry in found.items() if not entry.quantity.is_slow}


def apart_from_the_need(found: Mapping[str, Entry]) -> dict[str, Entry]:
    return {key: entry for key, entry in found.items() if not entry.quantity.is_of_the_need}


def variables(found: Mapping[str, Entry], values: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """The variables of one profile's file. Without `values`, the entries are read now."""

    def each() -> Iterator[tuple[str, Any]]:
        for key, entry in found.items():
            value = entry.read() if values is None else values[key]
            if isinstance(value, dict):
                yield "probability", [float(share) for share in value]
                yield key, ("probability", list(value.values()), entry.attributes)
            else:
                yield key, ((), entry.storable(value), entry.attributes)

    return dict(each())


def columns(rows: Sequence[Mapping[str, Entry]], dim: str) -> dict[str, tuple[str, list[Any], dict[str, str]]]:
    """The variables of several profiles along one dimension."""
    return {
        key: (dim, [row[key].storable(row[key].read()) for row in rows], first.attributes)
        for key, first in rows[0].items()
    }
