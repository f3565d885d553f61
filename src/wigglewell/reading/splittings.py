"""Measured splittings from a file or from arrays."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.conversion.splittings import sample_of
from wigglewell.reading.formats import arrays
from wigglewell.reading.formats.files import content_of
from wigglewell.reading.formats.limits import check_shape
from wigglewell.reading.formats.table import Dialect, Tables
from wigglewell.reading.layout.choice import choose_layout
from wigglewell.reading.layout.headers import Header
from wigglewell.reading.layout.pooling import alone
from wigglewell.reading.layout.splittings import EXAMPLE, is_singlet_triplet, propose
from wigglewell.reading.options import Measurements
from wigglewell.reading.sample import Sample

MOST_VALUES = 30_000  # the pairs of a scan grow as the square


def _of_pair(positions: Any, values: Any) -> Tables:
    """One or two coordinates for each value, in nm unless they say otherwise."""
    if len(positions) != len(values):
        raise WigglewellError(f"there are {len(positions)} positions for {len(values)} values")
    axes: Any = np.reshape(np.ma.asarray(positions, float), (len(positions), -1)).T
    labelled = [column for _, column in positions.items()] if hasattr(positions, "columns") else [positions] * len(axes)
    variables = []
    for number, one in enumerate(map(arrays.variable, labelled, axes), 1):
        states_unit = one.unit or Header(one.title).length or Header(one.title).stated_unit
        variables.append(one._replace(title=f"position {number} {one.title}", unit=one.unit if states_unit else "nm"))
    splitting = arrays.variable(values, np.asanyarray(values))
    variables.append(splitting._replace(title=f"splitting {splitting.title}".strip()))
    return {"": partial(arrays.table_of, variables, MOST_VALUES)}


def _tables(source: Any) -> Tables:
    if hasattr(source, "coords"):
        if source.attrs.get("kind") == "fit":
            raise WigglewellError("it holds a fit. Give the list of splittings that it was made from")
        return arrays.of_xarray(
            source if hasattr(source, "data_vars") else source.rename(source.name or "splitting"), MOST_VALUES
        )
    if hasattr(source, "iloc"):
        return arrays.of_pandas(source, MOST_VALUES)
    if isinstance(source, tuple | list) and len(source) == 2 and np.ndim(source[1]) == 1:
        return _of_pair(*source)
    if isinstance(source, Mapping | tuple | list | np.ndarray):
        return arrays.of_named(source if isinstance(source, Mapping) else {"splitting": source}, MOST_VALUES)
    raise WigglewellError(f"splittings are a path, a list, a table or a pair (positions, values), not {source!r}")


def _pooled(tables: Tables, how: Measurements, remarks: Remarks, is_bare: bool) -> tuple[Sample, Measurements]:
    """Each column is read alone, with its own unit, errors and bounds."""
    pool, samples = how.pool or (), []
    described: dict[int, dict[str, Any]] = {}
    for column in pool:
        own: Tables = {
            name: partial(lambda make, at: alone(make(), at, pool), make, column) for name, make in tables.items()
        }
        said = Remarks()
        sample, found = _read(own, replace(how, pool=None, column=column), said, is_bare)
        samples.append(sample)
        remarks.notes += [note for note in said.notes if note not in remarks.notes]
        remarks.warnings += [warning for warning in said.warnings if warning not in remarks.warnings]
        described |= {
            line["column"]: line for line in said.layout if line["role"] != "unused" or line["column"] not in described
        }
        how = replace(how, singlet_triplet=found.singlet_triplet)
        check_shape(sum(len(one.values) for one in samples), 0, MOST_VALUES)
    remarks.layout = list(described.values())
    places = [sample.positions_nm for sample in samples if sample.positions_nm is not None]
    is_placed = len(places) == len(samples) and len({(one.shape[1], one.tobytes()) for one in places}) == len(places)
    if places and not is_placed:
        remarks.warnings.append(
            "The pooled columns share their positions, so those are not used, and each value counts as independent. "
            "If they are scans, write one row for each dot, with its own position."
        )
    values, sides, errors = (
        np.concatenate([getattr(s, key) for s in samples]) for key in ("values", "sides", "errors")
    )
    return Sample(values, sides, errors, np.concatenate(places) if is_placed else None), how


def _read(tables: Tables, how: Measurements, remarks: Remarks, is_bare: bool = False) -> tuple[Sample, Measurements]:
    if how.pool:
        return _pooled(tables, how, remarks, is_bare)
    layout = choose_layout(tables, how.sheet, partial(propose, how=how, is_bare=is_bare), remarks, EXAMPLE)
    sample = sample_of(layout, how.resolution_ueV, remarks)
    return sample, replace(how, singlet_triplet=how.singlet_triplet or is_singlet_triplet(layout))


def read_splittings(source: Any, how: Measurements, remarks: Remarks) -> tuple[Sample, Measurements]:
    """The sample, and the options with what the data's names add to them."""
    if isinstance(source, str | PathLike):
        dialect = Dialect(how.encoding, how.delimiter, how.decimal, most_rows=MOST_VALUES)
        with content_of(str(source), dialect) as content:
            return _read(content if isinstance(content, dict) else _tables(content), how, remarks)
    try:
        tables = _tables(source)
    except (ValueError, TypeError) as error:
        raise WigglewellError(f"the splittings cannot be read: {error}") from None
    return _read(tables, how, remarks, is_bare=isinstance(source, tuple | list | np.ndarray))
