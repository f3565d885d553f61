"""Band structures on disk, one file per strain."""

import json
from collections.abc import Iterable

import xarray as xr

from wigglewell.physics.bands import Bands, BandSource
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.strain import Strain
from wigglewell.storage.netcdf import load
from wigglewell.storage.schema import result

SCALARS = ("k0", "mass_l", "mass_t", "atomic_volume")


def bands_dataset(bands: Bands) -> xr.Dataset:
    scalars = {name: getattr(bands, name) for name in (*SCALARS, "k1")}
    series = {name: ("n", getattr(bands, name)) for name in ("n", "c2", "c4", "d4", "b")}
    return result(
        "band structure", bands.strain, {"strain": (("row", "column"), bands.strain.tensor)} | scalars | series
    )


def load_bands(paths: Iterable[str]) -> BandSource:
    """Look up bands by their strain, among these files. Only a scenario inside a range of shear can need others."""
    found = {}
    for path in paths:
        data = load(path, "band structure")
        strain = Strain(**json.loads(data.attrs["parameters"]))
        scalars = {name: data[name].item() for name in SCALARS}
        found[strain] = Bands(strain, c2=data.c2.values, b=data.b.values, **scalars)
    return lambda strain: found.get(strain) or compute_bands(strain)
