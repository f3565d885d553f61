"""A view's data: an example, a dropped file or a typed table, with the corrections that belong to it.

New data is first on trial. Only once it has been read does it take the place of the present data, so a refused file
changes nothing. It waits beside its error, with corrections of its own.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.components import DropZone
from wigglewell.explore.controls import LOOK, Control, Form, column_options
from wigglewell.explore.lab import OPTIONS
from wigglewell.explore.markup import STYLE, column, folded, html, pane
from wigglewell.explore.sources import EXAMPLES, LARGEST_BYTES, LARGEST_MB, Upload, dropped, temporary_folder
from wigglewell.explore.wording import Wording
from wigglewell.reading.formats.table import Dialect
from wigglewell.reading.sources import headers_of

OWN = "Your own data"
CORRECTIONS = "Correct how the file is read"


@dataclass(frozen=True)
class Data:
    """`given` are the corrections as keywords, and `flags` the same for a command."""

    source: Upload
    given: Mapping[str, Any] = field(default_factory=dict)
    flags: tuple[str, ...] = ()
    entered: Mapping[str, Any] = field(default_factory=dict, compare=False)
    example: str = field(default="", compare=False)
    is_typed: bool = field(default=False, compare=False)

    def corrected_by(self, form: Form) -> "Data":
        return replace(self, given=form.given(), flags=tuple(form.words()), entered=form.entered)

    def columns(self) -> list[dict[str, Any]]:
        """As far as they can be told without understanding the file."""
        dialect = Dialect(self.given.get("encoding"), self.given.get("delimiter"), self.given.get("decimal"))
        with temporary_folder() as folder:
            headers = headers_of(folder.put(self.source), dialect, self.given.get("sheet"))
        return [{"column": number, "header": header} for number, header in enumerate(headers, 1)]


def is_an_edit(before: bytes, after: bytes) -> bool:
    """Whether a table has kept its first line, and most of the others."""
    old, new = before.splitlines(), after.splitlines()
    return old[:1] == new[:1] and 2 * len(set(old[1:]) & set(new[1:])) >= max(len(set(old[1:])), len(set(new[1:])), 1)


def _offer(form: Form, layout: Sequence[Mapping[str, Any]]) -> None:
    for key, one in form.items():
        if key.endswith("column"):
            form.offer(key, column_options(layout, can_be_none='"none"' in one.declared.meaning))


def _side_by_side(form: Form) -> pn.FlexBox:
    return pn.FlexBox(*(column(part, styles={"flex": "0 1 260px"}) for part in form.layouts()), gap="14px 24px")


def folded_corrections(form: Form) -> pn.Card:
    return folded(CORRECTIONS, _side_by_side(form))


class DataInput:
    """`changed` is called when there is other data to solve, and `drafted` when the table is only edited."""

    def __init__(
        self,
        examples: Mapping[str, str],
        typed_name: str,
        table_help: str,
        changed: Callable[[], None],
        drafted: Callable[[], None],
        corrections: Callable[[], dict[str, Control]] = dict,
    ) -> None:
        self._examples, self._typed_name, self._table_help, self._changed = examples, typed_name, table_help, changed
        self.present: Data | None = None
        self.on_trial: Data | None = None
        self.is_chosen = False  # whether any data of the user's choice has been accepted
        self._refused: Data | None = None
        self._own: Data | None = None
        self._own_text = self._used_text = ""  # of the table: the user's last, and what is no draft
        self.corrections, self._further = Form(changed, **corrections()), Form(self._retry, **corrections())
        own = [one.declared for one in self.corrections.values()]
        self._of_corrections, self.wording = Wording(own), Wording([*OPTIONS.values(), *own])
        self._choice = Form(
            self._on_choice,
            example=Control(
                "",
                pn.widgets.Select(label="Example", options=list(examples), **LOOK),
                "Start from one of these, or give your own data.",
            ),
        )
        self._zone = DropZone(prompt=f"Drop or choose a file of up to {LARGEST_MB} MB", **LOOK)
        # One more letter than is allowed, so that a text which the browser has cut off is refused.
        self._table = pn.widgets.TextAreaInput(
            label="Table", rows=10, max_length=LARGEST_BYTES + 1, stylesheets=[STYLE], **LOOK
        )
        self._use = pn.widgets.Button(label="Use this table", margin=0, on_click=self._on_table)
        self._zone.on_msg(self._on_file)
        self._table.param.watch(lambda _: drafted(), "value_input")
        self._cause, self._mending = pane(), folded("Correct how this file is read", _side_by_side(self._further))
        dismiss = pn.widgets.Button(label="Dismiss", margin=0, on_click=lambda _: self._dismiss())
        self.refusal = column(self._cause, self._mending, dismiss, gap=8, visible=False)

    # What there is to solve

    @property
    def data(self) -> Data | None:
        """The one on trial, or else the present one with its corrections as they stand."""
        return self.on_trial or (self.present and self.present.corrected_by(self.corrections))

    @property
    def has_a_draft(self) -> bool:
        return self._text != self._used_text

    @property
    def _text(self) -> str:
        return self._table.value_input or ""

    def _try(self, data: Data) -> None:
        self.on_trial = data
        self._changed()

    def accept(self, data: Data, layout: Sequence[Mapping[str, Any]]) -> None:
        """It has been read, into these columns."""
        if data is self.on_trial:
            self._keep_the_users()
            self.is_chosen |= bool(self.present) or data.example != next(iter(self._examples))
            self.on_trial, self.present = None, data
            self.corrections.reset()
            self.corrections.show(**data.entered)
            self._dismiss()
            if data.example or data.is_typed:
                self._show_text(data.source.content.decode())
            self._show_choice()
        _offer(self.corrections, layout)

    def refuse(self, cause: str, data: Data | None = None, columns: Sequence[Mapping[str, Any]] = ()) -> None:
        self.on_trial, self._refused = None, data
        self._further.reset()
        self._further.show(**data.entered if data else {})
        _offer(self._further, columns)
        names_a_control = bool(data) and self._of_corrections.names_a_control(cause)
        self._mending.param.update(visible=names_a_control or bool(columns), collapsed=not names_a_control)
        kept = f"Nothing has changed, and {self.present.source.name} is still shown." if self.present else ""
        self._cause.object, self.refusal.visible = html("error", self.wording(cause), kept), True
        self._show_choice()

    def give_up(self) -> None:
        """The trial was cancelled."""
        if self.present:
            self.on_trial = None
            self._show_choice()

    def _dismiss(self) -> None:
        self._refused, self.refusal.visible = None, False

    def _retry(self) -> None:
        with suppress(WigglewellError):  # the complaint stands beside its box
            if self._refused:
                self._try(self._refused.corrected_by(self._further))

    # The way back from an example

    def _keep_the_users(self) -> None:
        assert self.on_trial
        if self.present and not self.present.example:
            self._own = replace(self.present, entered=self.corrections.entered)
            with suppress(WigglewellError):
                self._own = self.present.corrected_by(self.corrections)
        if self.on_trial.example and self.present and (self.has_a_draft or not self.present.example):
            self._own_text = self._text

    def _show_text(self, text: str) -> None:
        self._used_text = text
        self._table.param.update(value=text, value_input=text)

    def _show_choice(self) -> None:
        has_own = self._own or self._own_text or (self.present and not self.present.example)
        self._choice.offer("example", {name: name for name in [*self._examples, *([OWN] if has_own else [])]})
        if self.present:
            self._choice.show(example=self.present.example or OWN)

    # The three ways

    def pick_example(self) -> None:
        name = self._choice["example"].value
        self._try(Data(Upload.of(EXAMPLES / self._examples[name]), example=name))

    def _on_choice(self) -> None:
        if self._choice["example"].value != OWN:
            return self.pick_example()
        self._table.param.update(value=self._own_text, value_input=self._own_text)
        own = self._own
        is_outgrown = own and own.is_typed and own.source.content.decode() != self._own_text
        if own and not is_outgrown:
            self._used_text = self._own_text
            self._try(replace(own))
        else:
            self._on_table()

    def _on_file(self, event: Any) -> None:
        try:
            self._try(Data(dropped(event.data)))
        except WigglewellError as error:
            self.refuse(str(error))

    def _on_table(self, _: Any = None) -> None:
        """The corrections stay with a table that is only edited."""
        try:
            data = Data(Upload(self._typed_name, self._text.encode(errors="replace")), is_typed=True)
            if self.present and is_an_edit(self.present.source.content, data.source.content):
                data = data.corrected_by(self.corrections)
        except WigglewellError as error:
            return self.refuse(str(error))
        self._try(data)

    def layout(self, table_title: str) -> pn.Column:
        typing = folded(table_title, column(self._table, pane(html("help", self._table_help)), gap=2), self._use)
        return column(*self._choice.layouts(), self._zone, typing, gap=10)
