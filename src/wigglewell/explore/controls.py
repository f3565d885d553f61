"""Controls. Each stands for one declared option, and reads what is typed into it as the reader of files would."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, get_args

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.components import Checkbox, Slider
from wigglewell.explore.markup import column, html, pane
from wigglewell.explore.wording import label_of
from wigglewell.parameters import Option
from wigglewell.reading.formats.cells import numbers

LOOK: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}
AUTOMATIC = "automatic"
THOUSAND_OR_ONE = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def _kinds(declared: Option) -> tuple[Any, ...]:
    return get_args(declared.kind) or (declared.kind,)


def typed_number(text: str, declared: Option) -> float | int:
    """In the unit that the page shows.

    >>> typed_number("62,5", Option(kind=float)), typed_number("1e6", Option(kind=int))
    (62.5, 1000000)
    """
    if THOUSAND_OR_ONE.fullmatch(text):
        raise WigglewellError(
            f"{text!r} can be read in two ways. Write {text.replace(',', '')} or {text.replace(',', '.')}"
        )
    try:
        value = float(numbers([text.replace("−", "-")], str, declared.label, None)[0])
    except WigglewellError:
        raise WigglewellError(f"{text!r} is not a number") from None
    low, high = (end * (100 if declared.in_percent else 1) for end in declared.between or (-1e300, 1e300))
    if not low <= value <= high:
        raise WigglewellError(f"{text} is not allowed: it must be from {low:g} to {high:g}")
    if float not in _kinds(declared) and value % 1:
        raise WigglewellError(f"{text} is not a whole number")
    return value if float in _kinds(declared) else int(value)


@dataclass(frozen=True, eq=False)
class Control:
    """`scale` turns the number that is shown into the one that is meant."""

    flag: str
    widget: Any
    help: str
    scale: float = 1.0
    declared: Option = field(default_factory=Option)
    _complaint: pn.pane.HTML = field(default_factory=lambda: pane(visible=False))

    def __post_init__(self) -> None:
        self.widget.param.watch(self._complain, "value")

    def _read(self) -> Any:
        value = self.widget.value
        if isinstance(self.widget, pn.widgets.TextInput):
            value = value.strip()
            if value and {float, int} & {*_kinds(self.declared)} and str not in _kinds(self.declared):
                value = typed_number(value, self.declared)
        if isinstance(value, float) or isinstance(self.widget, Slider):
            return float(f"{value * self.scale:.12g}")
        return None if value is False or value in ("", AUTOMATIC) else value

    def _complain(self, _: Any) -> None:
        try:
            self._read()
            self._complaint.visible = False
        except WigglewellError as error:
            self._complaint.param.update(object=html("complaint", f"{error}."), visible=True)

    @property
    def value(self) -> Any:
        """None if nothing is given. What cannot be read is an error."""
        try:
            return self._read()
        except WigglewellError as error:
            raise WigglewellError(f"{self.widget.label}: {error}") from None

    def entry_for(self, value: Any) -> Any:
        """What the widget holds for this value."""
        if isinstance(self.widget, Slider):
            return float(f"{float(self.declared.default if value is None else value) / self.scale:.12g}")
        if isinstance(self.widget, pn.widgets.TextInput):
            return "" if value is None else value if isinstance(value, str) else f"{value / self.scale:.12g}"
        return bool(value) if isinstance(self.widget, Checkbox) else value or AUTOMATIC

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
        return column(self.widget, self._complaint, pane(html("help", help)), gap=2)


def _widget(declared: Option, options: Mapping[str, Any] | None) -> Any:
    """A number is typed as text, since a browser's box for numbers drops the letters that it does not know."""
    look = LOOK | {"label": label_of(declared)}
    if options or declared.one_of:
        return pn.widgets.Select(options=dict(options) if options else [AUTOMATIC, *declared.one_of], **look)
    if declared.slider:
        return Slider(**dict(zip(("start", "end", "step"), declared.slider, strict=True)), **look)
    if bool in _kinds(declared):
        return Checkbox(**look)
    return pn.widgets.TextInput(placeholder=f"{declared.default:g}" if declared.default else "", **look)


def control(declared: Option, remark: str = "", value: Any = None, options: Mapping[str, Any] | None = None) -> Control:
    """An empty box shows the option's default in grey. A `remark` follows the option's own meaning."""
    help = f"{declared.meaning.replace('`', '')} {remark}".strip()
    made = Control(
        declared.flag or "", _widget(declared, options), help, 0.01 if declared.in_percent else 1.0, declared
    )
    if value is not None or declared.slider:
        made.widget.value = made.entry_for(value)
    return made


def controls_of(options: Mapping[str, Option], columns: Collection[str] = ()) -> dict[str, Control]:
    """A control for each option that has a flag. Those in `columns` offer a file's columns."""
    return {
        key: control(declared, options=column_options() if key in columns else None)
        for key, declared in options.items()
        if declared.flag
    }


def column_options(layout: Sequence[Mapping[str, Any]] = (), can_be_none: bool = False) -> dict[str, Any]:
    """A file's columns by their headers. Only where two are alike does the number show."""
    headers = [line["header"][:60] for line in layout]
    named = {
        header
        if headers.count(header) == 1 and header not in (AUTOMATIC, "none")
        else f"{header} (column {line['column']})": line["column"]
        for header, line in zip(headers, layout, strict=True)
    }
    return {AUTOMATIC: AUTOMATIC} | ({"none": "none"} if can_be_none else {}) | named


class Form(Mapping[str, Control]):
    """Controls by the keywords of the API. `changed` is called when the user changes one."""

    def __init__(self, changed: Callable[[], None] = lambda: None, /, **controls: Control) -> None:
        self._controls, self._changed, self._is_quiet = controls, changed, False
        self._first = self.entered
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

    @property
    def entered(self) -> dict[str, Any]:
        """What the widgets hold, whether it can be read or not."""
        return {key: control.widget.value for key, control in self.items()}

    def show(self, **entries: Any) -> None:
        """Set controls, without that counting as a change."""
        with self._quietly():
            for key, entry in entries.items():
                self[key].widget.value = entry

    def reset(self) -> None:
        self.show(**self._first)

    def offer(self, key: str, options: dict[str, Any]) -> None:
        widget = self[key].widget
        if widget.value not in options.values():
            options = options | {f"column {widget.value}": widget.value}
        with self._quietly():
            widget.options = options

    def given(self) -> dict[str, Any]:
        return {key: control.value for key, control in self.items() if control.value is not None}

    def words(self) -> list[str]:
        return [word for control in self.values() for word in control.words]

    def layouts(self, *keys: str) -> list[pn.Column]:
        return [self[key].layout() for key in keys or self]
