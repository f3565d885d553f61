"""The page's entry of data in release 0.3. Today's `DataInput` keeps the data itself, and tries it first."""

from collections.abc import Callable, Mapping
from typing import Any

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.components import DropZone
from wigglewell.explore.controls import LOOK
from wigglewell.explore.data_entry import OWN
from wigglewell.explore.markup import STYLE, column, folded, html, pane
from wigglewell.explore.sources import EXAMPLES, LARGEST_BYTES, LARGEST_MB, Source, dropped


class DataEntry:
    """It hands each new source to `accept`, with whether that is only an edit of the typed table."""

    def __init__(
        self,
        examples: Mapping[str, str],
        typed_name: str,
        table_help: str,
        accept: Callable[[Source, bool], None],
        refuse: Callable[[str], None],
    ) -> None:
        self._examples, self._typed_name, self._table_help = examples, typed_name, table_help
        self._accept, self._refuse = accept, refuse
        self._choice = pn.widgets.Select(label="Example", options=list(examples), **LOOK)
        self._zone = DropZone(prompt=f"Drop or choose a file of up to {LARGEST_MB} MB", **LOOK)
        # One more letter than is allowed, so that a text which the browser has cut off is refused.
        self._table = pn.widgets.TextAreaInput(
            label="Table", rows=10, max_length=LARGEST_BYTES + 1, stylesheets=[STYLE], **LOOK
        )
        self._use = pn.widgets.Button(label="Use this table", margin=0)
        self._choice.param.watch(lambda _: self.pick_example(), "value")
        self._zone.on_msg(self._on_file)
        self._use.on_click(self._on_table)
        self._is_of_the_table = True

    def pick_example(self) -> None:
        if self._choice.value != OWN:
            source = Source.of(EXAMPLES / self._examples[self._choice.value])
            self._choice.options = list(self._examples)
            self._table.value, self._is_of_the_table = source.content.decode(), True
            self._accept(source, False)

    def _take(self, read: Callable[[], Source], is_of_the_table: bool) -> None:
        try:
            source = read()
        except WigglewellError as error:
            return self._refuse(str(error))
        is_edit, self._is_of_the_table = is_of_the_table and self._is_of_the_table, is_of_the_table
        self._choice.param.update(options=[*self._examples, OWN], value=OWN)
        self._accept(source, is_edit)

    def _on_file(self, event: Any) -> None:
        self._take(lambda: dropped(event.data), is_of_the_table=False)

    def _on_table(self, _: Any) -> None:
        content = (self._table.value or "").encode(errors="replace")
        self._take(lambda: Source(self._typed_name, content), is_of_the_table=True)

    def layout(self, table_title: str) -> pn.Column:
        typing = folded(table_title, column(self._table, pane(html("help", self._table_help)), gap=2), self._use)
        example = column(self._choice, pane(html("help", "Start from one of these, or give your own data.")), gap=2)
        return column(example, self._zone, typing, gap=10)
