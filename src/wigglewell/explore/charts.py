"""The page's charts. Each is built once, and then only gets new data, which a browser draws quickly."""

from typing import TYPE_CHECKING, Any

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource, DataRange1d
from bokeh.models.annotations.legends import Legend, LegendItem
from bokeh.plotting import figure

import wigglewell as ww

if TYPE_CHECKING:
    import xarray as xr

GE, ELECTRON, MARK, FIT = "#0072B2", "#E69F00", "#D55E00", "#332288"  # for colour-blind readers too
MODEL_COLOURS = {"local": "#999999", "exact": "#56B4E9", "atomistic": MARK}
MARGIN_NM = 3.0  # of the barriers, on either side of the well
MOST_POINTS = 2000  # of a file's, or of a chip's


class Chart:
    def __init__(self, title: str, x_label: str, y_label: str, height: int = 300, **ranges: Any) -> None:
        self.figure: Any = figure(
            title=title,
            x_axis_label=x_label,
            y_axis_label=y_label,
            height=height,
            sizing_mode="stretch_width",
            toolbar_location=None,
            tools="",
            outline_line_color=None,
            **ranges,
        )
        self.figure.grid.grid_line_color = "#f0f0f0"
        self.figure.axis.axis_label_text_font_style = "normal"
        self.figure.axis.minor_tick_line_color = None
        self._legend = Legend(ncols=2, location="top_left", border_line_color=None, margin=0, label_width=110)
        self._legend.label_text_font_size = "12px"
        self.figure.add_layout(self._legend, "below")
        self.pane = pn.pane.Bokeh(self.figure, sizing_mode="stretch_width", margin=0)
        self._sources: dict[str, ColumnDataSource] = {}
        self._items: dict[str, LegendItem] = {}

    def add(self, label: str, glyph: str, columns: tuple[str, ...] = ("x", "y"), **look: Any) -> None:
        """The glyph's coordinates are the `columns`."""
        source = self._sources[label] = ColumnDataSource({name: [] for name in columns})
        drawn = getattr(self.figure, glyph)(**{name: name for name in columns}, source=source, **look)
        self._items[label] = LegendItem(label=label, renderers=[drawn])
        self._legend.items = list(self._items.values())

    def put(self, label: str, **columns: Any) -> None:
        """Without columns, the curve and its entry in the legend are hidden."""
        source = self._sources[label]
        source.data = {name: np.asarray(values) for name, values in columns.items()} or dict.fromkeys(source.data, ())
        self._items[label].visible = bool(columns)


def _from_zero() -> DataRange1d:
    return DataRange1d(start=0)


def _thinned(count: int) -> slice:
    return slice(None, None, 1 + count // MOST_POINTS)


def _near_the_well(found: ww.Evaluation, z: Any) -> Any:
    return abs(z) <= found.profile.grid.half_width + MARGIN_NM


def _density(found: ww.Evaluation) -> Any:
    """Scaled to fit below the barriers."""
    density = found.in_model(found.model).density
    return 0.8 * density / density.max()


class ProfileChart(Chart):
    def __init__(self) -> None:
        super().__init__("The well and its electron", "height along growth (nm)", "Ge (%)", y_range=_from_zero())
        self.add("electron density", "varea", ("x", "y1", "y2"), color=ELECTRON, alpha=0.45)
        self.add("Ge in the crystal", "line", color=GE, line_width=2)
        self.add("the file's points", "scatter", color="black", size=2)

    def show(self, found: ww.Evaluation) -> None:
        near = _near_the_well(found, found.profile.grid.z)
        z, percent = found.profile.grid.z[near], 100 * found.profile.ge[near]
        self.put("Ge in the crystal", x=z, y=percent)
        self.put("electron density", x=z, y1=0 * z, y2=percent.max() * _density(found)[near])
        if found.points and found.is_grown:
            shown = np.flatnonzero(_near_the_well(found, found.points.z))
            shown = shown[_thinned(len(shown))]
            self.put("the file's points", x=found.points.z[shown], y=100 * found.points.ge[shown])
        else:
            self.put("the file's points")


class DistributionChart(Chart):
    def __init__(self) -> None:
        ranges = {"x_range": _from_zero(), "y_range": _from_zero()}
        super().__init__("", "valley splitting (µeV)", "dots per 10 µeV (%)", 300, **ranges)
        self.add("all dots", "varea", ("x", "y1", "y2"), color=GE, alpha=0.45)
        self.add("guaranteed", "line", color=MARK, line_width=3)
        self.add("what a qubit needs", "line", color="#444444", line_dash="dashed", line_width=1.5)

    def show(self, found: ww.Evaluation) -> None:
        edges = np.linspace(found.quantile_ueV(1e-7), found.quantile_ueV(1 - 1e-4), 200)
        percent = 100 * 10 * np.diff(found.chance_below(edges)) / np.diff(edges)
        self.figure.title.text = f"From dot to dot, {found.model} model"
        self.put("all dots", x=(edges[1:] + edges[:-1]) / 2, y1=0 * percent, y2=percent)
        self.put("guaranteed", x=[found.guaranteed_ueV] * 2, y=[0, percent.max()])
        self.put("what a qubit needs", x=[found.threshold_ueV] * 2, y=[0, percent.max()])


class StackChart(Chart):
    def __init__(self) -> None:
        ranges = {"x_range": _from_zero(), "y_range": DataRange1d(range_padding=0)}
        super().__init__("The stack, with the gates above", "Ge (%)", "height along growth (nm)", 460, **ranges)
        self.add("layers to program", "quad", ("left", "right", "bottom", "top"), color=GE, alpha=0.35, line_width=0)
        self.add("crystal after blur", "line", color=GE, line_width=2)
        self.add("electron density", "harea", ("x1", "x2", "y"), color=ELECTRON, alpha=0.45)

    def show(self, edges: Any, fractions: Any, found: ww.Evaluation) -> None:
        """Only a little of the barriers is drawn."""
        near = _near_the_well(found, found.profile.grid.z)
        z, percent = found.profile.grid.z[near], 100 * fractions
        edges = edges.clip(z[0], z[-1])
        self.put("layers to program", left=0 * percent, right=percent, bottom=edges[:-1], top=edges[1:])
        self.put("crystal after blur", x=100 * found.profile.ge[near], y=z)
        self.put("electron density", x1=0 * z, x2=percent.max() * _density(found)[near], y=z)


class FitChart(Chart):
    def __init__(self) -> None:
        ranges = {"x_range": DataRange1d(start=0, range_padding=0), "y_range": (0, 102)}
        super().__init__("Data, fit and predictions", "splitting (µeV)", "dots below it (%)", 400, **ranges)
        self.add("90 % band of the fit", "varea", ("x", "y1", "y2"), color=FIT, alpha=0.15)
        self.add("fitted Rice law", "line", color=FIT, line_width=2)
        self.add("measured", "step", color="black", mode="after", line_width=1.5)
        self.add("only a bound", "scatter", color="black", marker="triangle", size=7)
        for model, colour in MODEL_COLOURS.items():
            self.add(f"{model} model", "line", color=colour, line_width=2, line_dash="dashed")
        self.add("what a qubit needs", "line", color="#666666", line_dash="dotted", line_width=1.5)

    def show(self, fit: "xr.Dataset") -> None:
        order = np.argsort(fit.measured_ueV.values)
        values, is_bound = fit.measured_ueV.values[order], fit.measured_side.values[order] != 0
        percent, shown = 100 * np.arange(1, len(values) + 1) / len(values), _thinned(len(values))
        self.put("measured", x=np.append(0, values[shown]), y=np.append(0, percent[shown]))
        self.put("only a bound", **{"x": values[is_bound], "y": percent[is_bound]} if is_bound.any() else {})
        energies, (low, high) = fit.energy_ueV.values, 100 * fit.fitted_share_interval.values
        self.put("fitted Rice law", x=energies, y=100 * fit.fitted_share)
        self.put("90 % band of the fit", x=energies, y1=low, y2=high)
        self.put("what a qubit needs", x=[fit.threshold_ueV.item()] * 2, y=[0, 100])
        for model in MODEL_COLOURS:
            if model not in fit.coords.get("model", ()):
                self.put(f"{model} model")
                continue
            one = fit.sel(model=model)
            law = ww.Splitting(one.predicted_nu_ueV.item(), one.predicted_sigma_ueV.item())
            fine = np.union1d(energies, law.quantile_ueV(np.linspace(0.005, 0.995, 100)))
            self.put(f"{model} model", x=fine, y=100 * law.chance_below(fine))
