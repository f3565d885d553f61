"""Controls. Each stands for one flag of the command line, so that a view can show the command for its result."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import panel as pn

from wigglewell.explore.markup import column, html, pane
from wigglewell.reading.options import DECIMALS, DELIMITERS

LOOK: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}
AUTOMATIC = "automatic"
UNKNOWN_COLUMNS = 20  # that are offered by number, until a file has been read


@dataclass(frozen=True, eq=False)
class Control:
    """`scale` turns the number that is shown into the one that is meant."""

    flag: str
    widget: Any
    help: str
    scale: float = 1.0

    @property
    def value(self) -> Any:
        """None if nothing is given."""
        value = self.widget.value
        if isinstance(value, float):
            return round(value * self.scale, 10)
        return None if value is False or value in ("", AUTOMATIC) else value

    @property
    def words(self) -> list[str]:
        value = self.value
        if value is None:
            return []
        if value is True:
            return [self.flag]
        text = f"{value:.10g}" if isinstance(value, float) else str(value)
        return [f"{self.flag}={text}"] if text.startswith("-") else [self.flag, text]

    def layout(self, names_its_flag: bool = False) -> pn.Column:
        help = f"{self.help} This is {self.flag}." if names_its_flag else self.help
        return column(self.widget, pane(html("help", help)), gap=2)


def slider(
    flag: str, label: str, help: str, value: float, span: tuple[float, float, float], scale: float = 1
) -> Control:
    start, end, step = map(float, span)
    widget = pn.widgets.FloatSlider(
        label=label, value=float(value), start=start, end=end, step=step, format="0[.][000]", **LOOK
    )
    return Control(flag, widget, help, scale)


def number(flag: str, label: str, help: str, value: float | None = None, step: float = 1, scale: float = 1) -> Control:
    """It has no bounds, which would change a value silently. The calculation refuses what is out of range."""
    widget = pn.widgets.FloatInput(label=label, value=value, step=step, placeholder="", wheel_wait=500, **LOOK)
    return Control(flag, widget, help, scale)


def whole_number(flag: str, label: str, help: str, value: int | None = None) -> Control:
    return Control(flag, pn.widgets.IntInput(label=label, value=value, placeholder="", **LOOK), help)


def choice(flag: str, label: str, help: str, options: Sequence[str] | Mapping[str, Any]) -> Control:
    listed = dict(options) if isinstance(options, Mapping) else [AUTOMATIC, *options]
    return Control(flag, pn.widgets.Select(label=label, options=listed, **LOOK), help)


def text(flag: str, label: str, help: str) -> Control:
    return Control(flag, pn.widgets.TextInput(label=label, **LOOK), help)


def switch(flag: str, label: str, help: str) -> Control:
    return Control(flag, pn.widgets.Checkbox(label=label, **LOOK), help)


def column_options(layout: Sequence[Mapping[str, Any]] = (), can_be_none: bool = False) -> dict[str, Any]:
    """A file's columns, each by its number and header."""
    named = {f"{line['column']}: {line['header'][:40]}".rstrip(": "): line["column"] for line in layout}
    columns = named or {str(number): number for number in range(1, UNKNOWN_COLUMNS + 1)}
    return {AUTOMATIC: AUTOMATIC} | ({"none": "none"} if can_be_none else {}) | columns


def field() -> Control:
    help = "The gates' field pulls the electron towards the top of the well."
    return slider("--field", "Electric field (mV/nm)", help, 5, (-10, 15, 0.1))


def dot_size() -> Control:
    help = "A higher energy means a smaller dot, and 3 meV is a radius of 11 nm."
    return slider("--orbital-energy", "Dot size, as its orbital energy (meV)", help, 3, (0.5, 8, 0.1))


def shear() -> Control:
    help = "Layers of Ge raise the splitting only under this strain, which fabrication has to add."
    return slider("--shear", "Shear strain (%)", help, 0.1, (0, 0.3, 0.005), scale=0.01)


def blur(help: str, value: float, least: float) -> Control:
    return slider("--interdiffusion-nm", "Reactor's blur (nm)", help, value, (least, 1, 0.005))


def segregation() -> Control:
    help = "Ge that floats on the growing surface leaves a tail of this length."
    return slider("--segregation-nm", "Segregation (nm)", help, 0, (0, 1, 0.005))


def of_a_format() -> dict[str, Control]:
    return {
        "sheet": text("--sheet", "Sheet", "Name a workbook's sheet, or one of several tables."),
        "delimiter": choice("--delimiter", "Delimiter", "This sign stands between the cells.", DELIMITERS),
        "decimal": choice("--decimal", "Decimal mark", "It is a point or a comma.", DECIMALS),
        "encoding": text("--encoding", "Encoding", "Name that of a text file, such as utf-8."),
    }


class Form(Mapping[str, Control]):
    """Controls by the keywords of the API. `changed` is called when the user changes one."""

    def __init__(self, changed: Callable[[], None] = lambda: None, /, **controls: Control) -> None:
        self._controls, self._changed, self._is_quiet = controls, changed, False
        self._first = {key: control.widget.value for key, control in controls.items()}
        for control in controls.values():
            control.widget.param.watch(self._on_change, "value")

    def __getitem__(self, key: str) -> Control:
        return self._controls[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._controls)

    def __len__(self) -> int:
        return len(self._controls)

    def _on_change(self, _: Any) -> None:
        if not self._is_quiet:
            self._changed()

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        self._is_quiet = True
        try:
            yield
        finally:
            self._is_quiet = False

    def show(self, **values: Any) -> None:
        """Set controls, without that counting as a change."""
        with self._quietly():
            for key, value in values.items():
                self[key].widget.value = value

    def reset(self) -> None:
        self.show(**self._first)

    def offer(self, key: str, options: dict[str, Any]) -> None:
        widget = self[key].widget
        if widget.value not in options.values():
            options = options | {str(widget.value): widget.value}
        with self._quietly():
            widget.options = options

    def given(self) -> dict[str, Any]:
        return {key: control.value for key, control in self.items() if control.value is not None}

    def words(self) -> list[str]:
        return [word for control in self.values() for word in control.words]

    def layouts(self, *keys: str) -> list[pn.Column]:
        return [self[key].layout() for key in keys or self]
