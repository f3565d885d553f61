"""Designs, recipes and chips, checked with real atoms. The cells are solved in rounds, each of several batches."""

import statistics
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from wigglewell.errors import under
from wigglewell.guarantee.real_atoms import Check, Order
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.mobility import MASS_T
from wigglewell.physics.models import AVERAGED, REAL_ATOMS
from wigglewell.physics.models.base import dot_length
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Well
from wigglewell.predict import views
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.real_atoms import RealAtoms, chunks, solve_cells
from wigglewell.reading.chips import Chip, read_chips
from wigglewell.reading.options import Reading
from wigglewell.reading.sources import read_file
from wigglewell.request.request import Request
from wigglewell.storage.export import as_spreadsheet_text
from wigglewell.storage.netcdf import load
from wigglewell.storage.record import read_record
from wigglewell.storage.schema import result
from wigglewell.workflow.config.settings import Chips, RealAtomsStudy

NOMINAL_ALONE = Tolerances(field_mv_nm=(), ge_scale=(), growth_rate=(), lattice_offset_ml=())
ORDER = ("well", *Order._fields)


class Checked(NamedTuple):
    name: str
    kind: str
    check: Check

    def orders(self) -> list[Order]:
        with under(self.name):
            return sorted({*self.check.nominal_orders(), *self.check.guarantee_orders()})


def _of_chip(chip: Chip, unknowns: Chips, settings: RealAtomsStudy) -> Check:
    """With no shear, and with the median of the values that are tried for what its source does not give."""

    def middle(key: str) -> float:
        return statistics.median(getattr(unknowns, key)) if (given := getattr(chip, key)) is None else given

    energy = (dot_length(MASS_T, 1.0) / chip.dot_radius_nm) ** 2 if chip.dot_radius_nm else middle("orbital_mev")
    device = Device(middle("field_mv_nm"), energy, strain=Strain(substrate_ge=chip.ge_barrier, xy=0.0))
    well = Well(chip.well_nm / MONOLAYER, middle("four_tau_nm") / 2, middle("four_tau_nm") / 2, chip.ge_barrier)
    return Check(well.filled(chip.ge_in_well), device, NOMINAL_ALONE, settings.cells)


def wells_of(
    settings: RealAtomsStudy, files: Mapping[str, list[str]], device: Device, tolerances: Tolerances
) -> list[Checked]:
    """`files` are those of the `designs`, and those of the cells that earlier `rounds` have solved."""
    wells = []
    for name, path in zip(settings.designs, files["designs"], strict=True):
        crystal = read_record(load(path, "design")).crystal
        wells.append(Checked(name, "design", Check(crystal, device, tolerances, settings.cells)))
    for name, recipe in settings.recipes.items():
        measured = read_file(recipe.file, Reading())
        own = device if recipe.shear is None else replace(device, strain=replace(device.strain, xy=recipe.shear))
        wells.append(
            Checked(name, "recipe", Check(measured.growth.grow(measured.profile), own, tolerances, settings.cells))
        )
    if unknowns := settings.chips:
        wells += [Checked(chip.chip, "chip", _of_chip(chip, unknowns, settings)) for chip in read_chips(unknowns.file)]
    for batch in (load(path, "cells") for path in files["rounds"]):
        for (well, *order), parts in zip(batch.order.values.tolist(), batch.splitting_ueV.values, strict=True):
            wells[well].check.record([Order(*order)], [parts @ [1, 1j]])
    return wells


def batch_of_cells(wells: list[Checked], settings: RealAtomsStudy, batch: int) -> xr.Dataset:
    """This batch's share of the cells that are needed next. It is empty once all wells are precise enough."""
    parts = [(i, part) for i, well in enumerate(wells) for part in chunks(well.orders())]
    orders, found = [], []
    for i, part in parts[batch :: settings.batches]:
        with under(wells[i].name):
            found += solve_cells(wells[i].check.trials[part[0].scenario], part)
        orders += [(i, *order) for order in part]
    splittings = np.reshape(found, (-1, 2))
    variables = {
        "order": (("cell", "index"), np.reshape(orders, (-1, len(ORDER))).astype(int), _label("1", ", ".join(ORDER))),
        "splitting_ueV": (
            ("cell", "crystal", "part"),
            np.stack([splittings.real, splittings.imag], axis=-1),
            _label("ueV", "complex splitting, with real atoms and averaged"),
        ),
    }
    return result("cells", settings.cells, variables)


def _label(units: str, long_name: str) -> dict[str, str]:
    return {"units": units, "long_name": long_name}


def _entries(check: Check) -> dict[str, views.Entry]:
    """Each quantity that real atoms give, with its sampling error, and beside that of the averaged planes."""
    case = check.profile, Request(check.device, tolerances=check.tolerances), compute_bands
    averaged = Prediction(AVERAGED, *case)
    real = RealAtoms(REAL_ATOMS, *case, averaged, check, workers=None)
    entries = views.entries(real, (averaged, real)) | views.error_entries(real)
    given = {key: entry for key, entry in entries.items() if entry.quantity in real.quantities}
    return views.without(given, ("statistics", "uncertainties", "shuttle", "is_past_the_rice_law", "verdict", "prices"))


def unfinished(wells: Iterable[Checked]) -> list[str]:
    return [well.name for well in wells if well.orders()]


def real_atoms_result(wells: list[Checked], parameters: dict[str, Any]) -> xr.Dataset:
    """A chip has no tolerances, so its guarantee is the plain quantile."""
    variables: dict[str, Any] = {
        "name": ("name", [well.name for well in wells], _label("1", "name of the well")),
        "kind": ("name", [well.kind for well in wells], _label("1", "design, recipe or chip")),
        "shear": ("name", [well.check.device.strain.xy for well in wells]),
        "cells": ("name", [len(well.check.draws) for well in wells]),
        **views.columns([_entries(well.check) for well in wells], "name"),
    }
    return result("real atoms", parameters, variables)


def real_atoms_csv(data: xr.Dataset) -> str:
    frame = data.to_dataframe().reset_index().map(as_spreadsheet_text)
    return frame.to_csv(index=False, float_format="%.5g", lineterminator="\n")
