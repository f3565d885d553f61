"""Controls. Each stands for one flag of the command line, so that a view can show the command for its result."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, get_args

import panel as pn

import wigglewell as ww
from wigglewell.explore.markup import column, html, pane
from wigglewell.parameters import Option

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


def _label(declared: Option) -> str:
    unit = "%" if declared.in_percent else declared.unit
    return f"{declared.label} ({unit})" if unit else declared.label


def _widget(declared: Option, value: Any, options: Mapping[str, Any] | None) -> Any:
    """A box for a number has no bounds, which would change a value silently. The calculation refuses what is wrong."""
    look = LOOK | {"label": _label(declared)}
    kinds = get_args(declared.kind) or (declared.kind,)
    if options or declared.one_of:
        return pn.widgets.Select(options=dict(options) if options else [AUTOMATIC, *declared.one_of], **look)
    if declared.slider:
        start, end, step = map(float, declared.slider)
        return pn.widgets.FloatSlider(value=float(value), start=start, end=end, step=step, format="0[.][000]", **look)
    if bool in kinds:
        return pn.widgets.Checkbox(**look)
    if float in kinds:
        return pn.widgets.FloatInput(value=value, placeholder="", wheel_wait=500, **look)
    if int in kinds:
        return pn.widgets.IntInput(value=value, placeholder="", **look)
    return pn.widgets.TextInput(**look)


def control(declared: Option, remark: str = "", value: Any = None, options: Mapping[str, Any] | None = None) -> Control:
    """It starts at the option's default, unless a `value` is given. A `remark` follows the option's own meaning."""
    assert declared.flag
    scale, value = 0.01 if declared.in_percent else 1.0, declared.default if value is None else value
    shown = round(value / scale, 10) if isinstance(value, float) else value
    return Control(declared.flag, _widget(declared, shown, options), f"{declared.meaning} {remark}".strip(), scale)


def controls_of(options: Mapping[str, Option], columns: Collection[str] = ()) -> dict[str, Control]:
    """A control for each option that has a flag. Those in `columns` offer a file's columns."""
    return {
        key: control(declared, options=column_options() if key in columns else None)
        for key, declared in options.items()
        if declared.flag
    }


def device_controls() -> dict[str, Control]:
    """The options without a slider start empty, so that the command that is shown names only those that matter."""
    options = ww.Device.flat_options()
    return controls_of({key: one if one.slider else replace(one, default=None) for key, one in options.items()})


def column_options(layout: Sequence[Mapping[str, Any]] = (), can_be_none: bool = False) -> dict[str, Any]:
    """A file's columns, each by its number and header."""
    named = {f"{line['column']}: {line['header'][:40]}".rstrip(": "): line["column"] for line in layout}
    columns = named or {str(number): number for number in range(1, UNKNOWN_COLUMNS + 1)}
    return {AUTOMATIC: AUTOMATIC} | ({"none": "none"} if can_be_none else {}) | columns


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

    def other_layouts(self, *placed: str) -> list[pn.Column]:
        """Those of all controls but the ones that are placed elsewhere."""
        return [one.layout() for key, one in self.items() if key not in placed]

    def labelled(self, message: str) -> str:
        """An error that begins with a control's flag, with the control's label in its place."""
        flag, _, rest = message.partition(" = ")
        return next((f"{one.widget.label} = {rest}" for one in self.values() if one.flag == flag), message)
