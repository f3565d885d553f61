"""A view's controls for the one setup that all views share."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.components import DropZone
from wigglewell.explore.controls import LOOK, Form, Session
from wigglewell.explore.entries import MODEL, OF_THE_SETUP
from wigglewell.explore.markup import folded, html, pane
from wigglewell.explore.sources import dropped
from wigglewell.explore.state import SETUP_FILE, State
from wigglewell.explore.work import download_button
from wigglewell.request.request import DENSITY, Request

FOLDS = {  # each with the beginnings of its options' paths
    "Density and stressor": (DENSITY, "structure."),
    "Layer errors and roughness": ("tolerances.", "roughness."),
    "Magnet and shuttle": ("statistics.", "shuttling.", "isotopes."),
    "Limits and thick layers": ("limits.", "well.", "surroundings."),
    "More settings": (MODEL, "growth.", "device."),
}
SLIDERS = [path for path, one in OF_THE_SETUP.items() if one.slider]


def _loading(state: State, message: Any) -> State:
    try:
        return state.loading(dropped(message))
    except WigglewellError as error:
        return replace(state, loaded=("", str(error)))


class SetupForm:
    """The options in `first` are always shown, and the `others` lie in folds."""

    def __init__(self, session: Session, first: Sequence[str], others: Sequence[str] = ()) -> None:
        self._form = Form(session, {path: OF_THE_SETUP[path] for path in (*first, *others)}, State.with_entry)
        self.first, self.folds, self._fold_of = self._form.layouts(*first), [], dict[str, pn.Card]()
        for title, beginnings in FOLDS.items():
            if own := [path for path in others if path.startswith(beginnings) and path not in (*first, *self._fold_of)]:
                self.folds.append(folded(title, *self._form.layouts(*own)))
                self._fold_of |= dict.fromkeys(own, self.folds[-1])
        zone, self._note = DropZone(prompt="Drop or choose a setup", **LOOK), pane()
        zone.on_msg(lambda event: session.act(lambda state: _loading(state, event.data)))
        self._save = download_button("Save the setup", SETUP_FILE, lambda: session.tab.state.setup_file.content)
        self.folds.append(folded("Save or load your setup", self._save, zone, self._note))
        self._complaints: list[str] = []

    def show(self, state: State, request: Request | None, error: str = "") -> None:
        """The sliders that the user has not set show what the `request` has. A new complaint opens its fold."""
        used = {path: round(reduce(getattr, path.split("."), request), 7) for path in SLIDERS if request}  # type: ignore[call-overload]
        before, self._complaints = self._complaints, self._form.show(state.setup, used, error=error)
        for path in set(self._complaints).difference(before) & self._fold_of.keys():
            self._fold_of[path].collapsed = False
        (name, refusal), self._save.disabled = state.loaded, False
        note = html("help", "All views share this setup, and every command takes it as --setup.")
        if refusal:
            note = html("error", refusal, "Your setup is as it was.")
        elif name:
            kept = f" It also sets {', '.join(state.further)}, which are kept." if state.further else ""
            note = html("notice", f"{name} is loaded.{kept}")
        try:
            _ = state.values
        except WigglewellError as cause:
            note, self._save.disabled = html("complaint", f"The setup cannot be saved. {cause}."), True
        self._note.object = note
