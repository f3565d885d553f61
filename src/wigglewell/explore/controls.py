"""Controls. Each stands for one declared option, shows its entry, and hands a new entry to the state."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.components import Checkbox, Slider
from wigglewell.explore.entries import Entries, entry_for, kinds_of, value_of
from wigglewell.explore.markup import column, html, pane
from wigglewell.explore.state import State
from wigglewell.explore.tab import Tab
from wigglewell.explore.wording import Wording, label_of
from wigglewell.parameters import Option

LOOK: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}
AUTOMATIC = {"automatic": ""}


@dataclass(eq=False)
class Session:
    """The link from the widgets of one load to their tab. While they are being set, their changes are no actions."""

    tab: Tab = field(default_factory=Tab)
    _is_showing: bool = False

    @contextmanager
    def showing(self) -> Iterator[None]:
        self._is_showing = True
        try:
            yield
        finally:
            self._is_showing = False

    def act(self, action: Callable[[State], State]) -> None:
        if not self._is_showing:
            self.tab.become(action(self.tab.state))

    def watch(self, widget: Any, action: Callable[[State, Any], State], name: str = "value") -> None:
        widget.param.watch(lambda event: self.act(lambda state: action(state, event.new)), name)


def _widget(declared: Option) -> Any:
    """A number is typed as text, since a browser's box for numbers drops the letters that it does not know."""
    look = LOOK | {"label": label_of(declared)}
    if declared.one_of or declared.key.endswith("column"):
        return pn.widgets.Select(options=AUTOMATIC, **look)
    if declared.slider:
        return Slider(**dict(zip(("start", "end", "step"), declared.slider, strict=True)), **look)
    if bool in kinds_of(declared):
        return Checkbox(**look)
    return pn.widgets.TextInput(placeholder=entry_for(declared, declared.default) if declared.default else "", **look)


def _choices(declared: Option, headers: Sequence[str]) -> dict[str, Any]:
    """A file's columns go by their headers. Only where two are alike does the number show."""
    if declared.one_of:
        return ({"none": ""} if declared.key == "shape" else AUTOMATIC) | {one: one for one in declared.one_of}
    fixed = AUTOMATIC | ({"none": "none"} if '"none"' in declared.meaning else {})
    names = [header[:60] for header in headers]
    return fixed | {
        name if names.count(name) == 1 and name not in fixed else f"{name} (column {number})": number
        for number, name in enumerate(names, 1)
    }


class Control:
    def __init__(self, declared: Option) -> None:
        self.declared, self.widget, self._complaint = declared, _widget(declared), pane(visible=False)
        self._named = re.compile(rf"(?<![\w-])({declared.flag}|{declared.key or declared.flag})(?= =| must| is not)")

    def show(self, entry: Any, used: Any, headers: Sequence[str], error: str, wording: Wording) -> bool:
        """Return whether it has a complaint. A slider without an entry shows the value that is `used`."""
        widget, declared = self.widget, self.declared
        if isinstance(widget, Slider):
            widget.value = entry_for(declared, declared.default if used is None else used) if entry is None else entry
        elif isinstance(widget, pn.widgets.Select):
            choices = _choices(declared, headers)
            widget.options = choices if (entry or "") in choices.values() else choices | {str(entry): entry}
            widget.value = entry or ""
        else:
            widget.value = bool(entry) if isinstance(widget, Checkbox) else entry or ""
        complaint = wording(error) if entry is not None and self._named.search(error) else ""
        try:
            _ = entry is None or value_of(declared, entry)
        except WigglewellError as cause:
            complaint = f"{cause}."
        self._complaint.param.update(object=html("complaint", complaint) if complaint else "", visible=bool(complaint))
        return bool(complaint)

    def layout(self) -> pn.Column:
        return column(self.widget, self._complaint, pane(html("help", self.declared.meaning.replace("`", ""))), gap=2)


class Form:
    """A control for each option. `enter` takes the state, an option's key and its new entry."""

    def __init__(
        self, session: Session, options: Mapping[str, Option], enter: Callable[[State, str, Any], State]
    ) -> None:
        self.controls, self.wording = {key: Control(one) for key, one in options.items()}, Wording(options.values())
        for key, one in self.controls.items():
            session.watch(one.widget, partial(lambda state, entry, key: enter(state, key, entry), key=key))

    def show(
        self, entries: Entries, used: Entries | None = None, headers: Sequence[str] = (), error: str = ""
    ) -> list[str]:
        """Return the keys that have a complaint."""
        return [
            key
            for key, one in self.controls.items()
            if one.show(entries.get(key), (used or {}).get(key), headers, error, self.wording)
        ]

    def layouts(self, *keys: str) -> list[pn.Column]:
        return [self.controls[key].layout() for key in keys or self.controls]
