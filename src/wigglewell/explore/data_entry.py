"""The controls for a view's data: an example, a dropped file or a typed table, and how that is read."""

from collections.abc import Callable, Mapping
from typing import Any

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.components import DropZone
from wigglewell.explore.controls import LOOK, Form, Session
from wigglewell.explore.markup import STYLE, column, folded, html, pane
from wigglewell.explore.sources import LARGEST_BYTES, LARGEST_MB, dropped
from wigglewell.explore.state import Data, Input, State
from wigglewell.explore.wording import Wording
from wigglewell.parameters import Option

OWN, EARLIER = "Your own data", "Your earlier data"


def _chosen(one: Input, title: str) -> Input:
    if title == OWN:
        return one.dismissed()
    return one.trying(one.earlier if title == EARLIER and one.earlier else Data.of_the_example(title))


class DataEntry:
    def __init__(
        self,
        session: Session,
        view: str,
        examples: Mapping[str, str],
        corrections: Mapping[str, Option],
        typing: tuple[str, str],
    ) -> None:
        """`typing` has the editor's title and its help."""

        def action(change: Callable[..., Input]) -> Callable[..., State]:
            def act(state: State, *arguments: Any) -> State:
                one = state.inputs[view]
                try:
                    return state.with_input(view, change(one, *arguments))
                except WigglewellError as error:  # it is too large
                    return state.with_input(view, one.dismissed().refused(str(error)))

            return act

        def button(label: str, change: Callable[[Input], Input]) -> pn.widgets.Button:
            return pn.widgets.Button(label=label, margin=0, on_click=lambda _: session.act(action(change)))

        self._examples, self._options, self._refusal_shown = list(examples), corrections, ""
        self._choice = pn.widgets.Select(label="Example", options=self._examples, **LOOK)
        session.watch(self._choice, action(_chosen))
        zone = DropZone(prompt=f"Drop or choose a file of up to {LARGEST_MB} MB", **LOOK)
        zone.on_msg(lambda event: session.act(action(lambda one: one.with_the_file(dropped(event.data)))))
        # One more letter than is allowed, so that a text which the browser has cut off is refused.
        self._table = pn.widgets.TextAreaInput(
            label="Table", rows=10, max_length=LARGEST_BYTES + 1, stylesheets=[STYLE], **LOOK
        )
        session.watch(self._table, action(Input.drafting), "value_input")
        editor = folded(
            typing[0],
            column(self._table, pane(html("help", typing[1])), gap=2),
            button("Use this table", Input.with_the_draft),
        )
        self._corrections = Form(session, corrections, action(Input.corrected))
        self._mending = folded("Correct how the file is read", *self._corrections.layouts())
        self._cause, self._note = pane(), pane(visible=False)
        self._refusal = column(self._cause, button("Dismiss", Input.dismissed), gap=8, visible=False)
        self.layout = column(self._choice, zone, editor, self._refusal, self._note, self._mending, gap=10)

    def show(self, one: Input, wording: Wording) -> None:
        shown = one.to_solve
        self._choice.options = [*self._examples, *[OWN] * (not shown.example), *[EARLIER] * bool(one.earlier)]
        self._choice.value = shown.example or OWN
        if (text := one.data.text if one.draft is None else one.draft) != self._table.value_input:
            self._table.param.update(value=text, value_input=text)
        complaints = self._corrections.show(one.latest.corrections, headers=one.columns)

        kept = f"Nothing has changed, and {one.data.source.name} is still shown."
        self._cause.object, self._refusal.visible = html("error", wording(one.refusal), kept), bool(one.refusal)
        if complaints or (
            one.refusal != self._refusal_shown and self._corrections.wording.names_a_control(one.refusal)
        ):
            self._mending.collapsed = False
        self._refusal_shown = one.refusal

        corrections = {"Your corrections": one.latest.corrections, "Reset for the new data": one.reset}
        said = [
            f"{title}: {', '.join(self._options[key].label for key in keys)}."
            for title, keys in corrections.items()
            if keys
        ]
        self._note.param.update(object=html("notice", " ".join(said)), visible=bool(said))
