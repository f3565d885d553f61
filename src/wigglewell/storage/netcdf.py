"""Reading and writing our NetCDF files."""

import os

# Files are replaced whole and never edited, so they need no lock, and some network file systems have none.
# HDF5 reads this when it is loaded.
os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import netCDF4
import xarray as xr

from wigglewell.errors import WigglewellError
from wigglewell.storage.atomic import replacing
from wigglewell.storage.schema import FORMAT_VERSION

REMEDY = "Restore it from a copy, or delete it and run again what made it"
REMEDY_FOR_A_USERS_FILE = "Restore it from a copy, or save it again"


def save(data: xr.Dataset, path: str | Path) -> None:
    """Write a result atomically.

    Texts are stored as characters. With the type NC_STRING, the NetCDF library can crash when a file that is open
    is opened again (netcdf-c issue 2510).
    """
    texts = [name for name, variable in data.variables.items() if variable.dtype.kind in "UOT"]
    with replacing(path) as draft:
        data.to_netcdf(draft, engine="netcdf4", encoding={name: {"dtype": "S1"} for name in texts})


@contextmanager
def writing(path: str | Path) -> Iterator[netCDF4.Dataset]:
    """Write a file piece by piece, atomically."""
    with replacing(path) as draft, netCDF4.Dataset(draft, "w") as out:
        yield out


def _check(data: xr.Dataset, path: str | Path, kind: str | None) -> None:
    version = str(data.attrs.get("format_version"))
    if not version.isdigit():
        raise WigglewellError(f"{path}: it has no valid format_version, so wigglewell did not write it")
    if int(version) > FORMAT_VERSION:
        raise WigglewellError(
            f"{path}: format_version {version} is newer than the {FORMAT_VERSION} that this release reads. "
            "Upgrade wigglewell"
        )
    if kind and data.attrs.get("kind") != kind:
        raise WigglewellError(f"{path}: it holds a {data.attrs.get('kind')}, where a {kind} is needed")


@contextmanager
def _reading(path: str | Path, remedy: str = REMEDY) -> Iterator[None]:
    if not Path(path).is_file():
        raise WigglewellError(f"{path}: there is no such file")
    try:
        yield
    except WigglewellError:
        raise
    except (OSError, RuntimeError, ValueError, AttributeError) as error:
        cause = getattr(error, "strerror", None) or error
        if "Filter error" in str(cause):
            raise WigglewellError(
                f"{path}: it is compressed with a filter, such as LZF, that the NetCDF library lacks. "
                "Save it again with compression='gzip' or with none, or as CSV"
            ) from None
        raise WigglewellError(f"{path}: the file is cut short, damaged or not NetCDF ({cause}). {remedy}") from None


@contextmanager
def opened(path: str | Path, kind: str | None = None, foreign: bool = False) -> Iterator[xr.Dataset]:
    """A file whose values are read only when they are used. With `foreign`, another program may have written it."""
    with _reading(path), xr.open_dataset(Path(path), engine="netcdf4", decode_times=False) as data:
        if not foreign or "wigglewell_version" in data.attrs:
            _check(data, path, kind)
        yield data


@contextmanager
def groups_of(path: str | Path) -> Iterator[dict[str, xr.Dataset]]:
    """Every group of a file that any program may have written, by its path from the root "/"."""
    with _reading(path, REMEDY_FOR_A_USERS_FILE), ExitStack() as closing, warnings.catch_warnings(action="ignore"):
        groups = xr.open_groups(Path(path), engine="netcdf4", decode_times=False)
        for data in groups.values():
            closing.callback(data.close)
        if "wigglewell_version" in groups["/"].attrs:
            _check(groups["/"], path, None)
        yield groups


def load(path: str | Path, kind: str | None = None) -> xr.Dataset:
    """Read a result of any release up to this one. With `kind`, refuse a file of another kind."""
    with opened(path, kind) as data:
        texts = {name: variable.astype(str) for name, variable in data.variables.items() if variable.dtype.kind == "O"}
        return data.load().assign(texts)


def load_named(paths: list[str], kind: str = "design", study: str | None = None) -> dict[str, xr.Dataset]:
    """Results by their files' names. A design of another than this `study` is named `study/design`."""
    files = map(Path, paths)
    return {
        file.stem if study in (None, file.parent.parent.name) else f"{file.parent.parent.name}/{file.stem}": load(
            file, kind
        )
        for file in files
    }
