"""The look that all figures share: sizes, curves and labels."""

import io
from collections.abc import Iterable
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigglewell.report.plots.looks import is_built_in, look
from wigglewell.storage.atomic import replacing
from wigglewell.storage.outputs import MARK
from wigglewell.storage.runs import RUN_RANGE, range_of, runs_of

PAGE = 7.0  # inches
Z, GE, FIELD = "$z$ (nm)", "Ge (%)", "field $F$ (mV/nm)"
NU, SIGMA = r"deterministic splitting $\nu$ (µeV)", r"disorder $\sigma$ (µeV)"
GREY = "0.45"
OF_THE_RUNS = f"{100 * RUN_RANGE[0]:g} to {100 * RUN_RANGE[1]:g} % of the runs"
RC: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.2,
    "lines.markersize": 5,
    "savefig.dpi": 250,
    "pdf.fonttype": 42,
}


def line(design: str, among: Iterable[str] = ()) -> dict[str, Any]:
    """A design's curve. The published one is dashed, to tell it from a later one of the same name.

    A user's own also carries its marker, since many colours are hard to tell apart.
    """
    style = look(design, among)
    marks = {} if is_built_in(design) else {"marker": style.marker, "markevery": 0.15}
    return {"color": style.colour, "label": style.label, "ls": "--" if design.startswith("published/") else "-"} | marks


def model_colour(index: int) -> str:
    """By a model's place in the registry."""
    return ("#999999", "#56B4E9", "#D55E00", "#009E73", "#CC79A7")[index % 5]


class StyledFigure(Figure):
    """It keeps our style whenever it is drawn, and shows itself in a notebook with no backend."""

    def draw(self, renderer: Any) -> None:
        with mpl.rc_context(RC):
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with mpl.rc_context(RC):
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(picture := io.BytesIO(), format="png", dpi=130)
        return picture.getvalue()


def new_figure(width: float, height: float) -> Figure:
    mpl.rcParams.update(RC)
    return StyledFigure((width, height), layout="constrained")


def name_model(figure: Figure, model: str, condition: str = "") -> None:
    figure.suptitle(
        ", ".join(filter(None, [f"in the {model} model", condition])), x=0.99, ha="right", color=GREY, fontsize=7
    )


def letter(axes: Iterable[Axes], titles: Iterable[str] = ()) -> None:
    remaining = iter(titles)
    for i, ax in enumerate(axes):
        ax.set_title(rf"$\bf({ascii_lowercase[i % 26]})$ {next(remaining, '')}", loc="left")


def spread_of_runs(ax: Axes, design: xr.Dataset, colour: Any) -> None:
    """Error bars in the plane of ν and σ, over the range of an ensemble's runs. They cross at the typical run."""
    nu, sigma = runs_of(design, "nu_ueV"), runs_of(design, "sigma_ueV")
    if len(nu) > 1:
        ax.plot(range_of(nu), [design.sigma_ueV.item()] * 2, color=colour, lw=0.9)
        ax.plot([design.nu_ueV.item()] * 2, range_of(sigma), color=colour, lw=0.9)


def around_well(data: xr.Dataset, margin: float = 2.5) -> xr.Dataset:
    reach = data.well_width_nm.item() / 2 + margin
    return data.sel(z=slice(-reach, reach))


def save_figure(figure: Figure, path: str | Path, description: str | None = None) -> None:
    """Atomically. A PNG keeps the `description` in its metadata."""
    suffix = Path(path).suffix.lower()
    if engine := figure.get_layout_engine():  # lay out once: with an engine, each format would be drawn twice
        with mpl.rc_context(RC):
            engine.execute(figure)
        with mpl.rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)
    with replacing(path) as draft:
        metadata = {
            ".pdf": {"CreationDate": None, "Creator": MARK},
            ".png": {"Description": description, "Software": MARK},
            ".svg": {"Creator": MARK},
        }
        figure.savefig(draft, metadata=metadata.get(suffix))
