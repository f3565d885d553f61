"""The one setup that all views share. Each view has its own controls for it, and they all show the same."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial, reduce
from typing import Any

import panel as pn

import wigglewell as ww
from wigglewell.explore.components import DropZone
from wigglewell.explore.controls import AUTOMATIC, Control, Form, control
from wigglewell.explore.markup import folded, html, pane
from wigglewell.explore.sources import Upload, dropped, temporary_folder
from wigglewell.explore.work import download_button
from wigglewell.parameters import Option, options_of
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.stressor.structure import SHAPES, Structure
from wigglewell.request.limits import Limits
from wigglewell.request.request import BLUR, DENSITY, FIELD, NEED, SHEAR, Request
from wigglewell.request.resolve import DEFAULTS, REPLACES
from wigglewell.request.setup import read_setup, setup_text

SETUP_FILE = "setup.yaml"
SHAPE = "structure.shape"
FIRST = {NEED: 1000.0}  # as in the README
SETS = {DENSITY: FIELD, SHAPE: SHEAR}  # while the first is given, the second follows from it


def _section(name: str, kind: Any, *keys: str) -> dict[str, Option]:
    """These of its options, or else all that have a label for the page."""
    return {
        f"{name}.{key}": one for key, one in options_of(kind).items() if (key in keys if keys else one.label != key)
    }


OPTIONS = {
    **_section("device", ww.Device, *(key for key, one in options_of(ww.Device).items() if one.flag)),
    **_section("device.strain", ww.Strain),
    **_section("structure", Structure),
    **_section("growth", ww.Growth),
    **_section("tolerances", ww.Tolerances),
    **_section("roughness", Roughness),
    **_section("statistics", ww.Statistics),
    **_section("shuttling", ww.Shuttling),
    **_section("isotopes", ww.Isotopes),
    **_section("well", ww.Well, "barrier_ge"),
    **_section("limits", Limits),
    **_section("surroundings", ww.Surroundings),
}
FOLDS = {  # each with the beginnings of its options' paths
    "Density and stressor": (DENSITY, "structure."),
    "Layer errors and roughness": ("tolerances.", "roughness."),
    "Magnet and shuttle": ("statistics.", "shuttling.", "isotopes."),
    "Limits and thick layers": ("limits.", "well.", "surroundings."),
    "More settings": ("growth.", "device."),
}


def _control(path: str) -> Control:
    if path == SHAPE:
        return control(
            OPTIONS[path], "It sets the shear.", options={"none": AUTOMATIC, **{shape: shape for shape in SHAPES}}
        )
    remark = "It is for a table of layers, since a measured profile is blurred already." if path == BLUR else ""
    return control(replace(OPTIONS[path], default=DEFAULTS.get(path, OPTIONS[path].default)), remark, FIRST.get(path))


class Lab:
    """`changed` is called when the user changes the setup."""

    def __init__(self) -> None:
        self.changed: Callable[[], None] = lambda: None
        self._entered = Form(**{path: _control(path) for path in OPTIONS})  # which is never shown
        self._others: dict[str, Any] = {}  # what a loaded setup says beyond the controls
        self._forms: list[Form] = []
        self._notes: list[pn.pane.HTML] = []
        self._moved: set[str] = set()  # the sliders that the user has set. The others show what the request has

    def form(self, *paths: str) -> Form:
        """Further controls for these options, or for all."""
        form = Form(**{path: _control(path) for path in paths or OPTIONS})
        for path, one in form.items():
            one.widget.param.watch(partial(self._on_entry, path), "value")
        self._forms.append(form)
        return form

    def _enter(self, entries: Mapping[str, Any]) -> None:
        self._entered.show(**entries)
        is_set = {follower: self._entered[path].widget.value not in ("", AUTOMATIC) for path, follower in SETS.items()}
        for form in self._forms:
            form.show(**{path: entry for path, entry in entries.items() if path in form})
            for path in is_set.keys() & form.keys():
                form[path].widget.disabled = is_set[path]

    def _on_entry(self, path: str, event: Any) -> None:
        if event.new != self._entered[path].widget.value:  # otherwise it only follows its twin in another view
            replaced = REPLACES.get(path, ())
            self._others = {other: value for other, value in self._others.items() if other not in replaced}
            self._moved = self._moved - set(replaced) | {path}
            self._enter({path: event.new})
            self.changed()

    def _show(self, values: Mapping[str, Any]) -> None:
        self._enter({path: self._entered[path].entry_for(value) for path, value in values.items()})

    def value(self, path: str) -> Any:
        return self._entered[path].value

    @property
    def needed_ueV(self) -> float:
        given = {path.partition(".")[2]: self.value(path) for path in OPTIONS if path.startswith("statistics.")}
        return ww.Statistics(**{key: value for key, value in given.items() if value is not None}).needed_ueV

    @property
    def file(self) -> Upload:
        """The setup as YAML. An entry that cannot be read is an error."""
        entered = self._entered.given()
        values = {path: value for path, value in entered.items() if path in self._moved or not OPTIONS[path].slider}
        for path, follower in SETS.items():
            if path in values:
                values.pop(follower, None)
        values = {path: value for path, value in values.items() if SHAPE in values or not path.startswith("structure.")}
        return Upload(SETUP_FILE, setup_text(values | self._others).encode())

    def follow(self, request: Request) -> None:
        """Let each slider that the user has not moved show the value that is used."""
        used: dict[str, Any] = {
            path: reduce(getattr, path.split("."), request) for path, one in OPTIONS.items() if one.slider
        }
        self._show({path: round(value, 7) for path, value in used.items() if path not in self._moved})

    def load(self, source: Upload) -> None:
        """A setup that is refused changes nothing."""
        with temporary_folder() as folder:
            values = read_setup(folder.put(source)).values
        if any(path.startswith("structure.") for path in values):
            values.setdefault(SHAPE, Structure.shape)
        self._others = {path: value for path, value in values.items() if path not in OPTIONS and path != "model"}
        self._moved = set(values)
        self._show({path: values.get(path) for path in OPTIONS})
        self.changed()

    def _on_file(self, event: Any) -> None:
        try:
            self.load(source := dropped(event.data))
            kept = f" It also sets {', '.join(self._others)}, which are kept." if self._others else ""
            said = html("notice", f"{source.name} is loaded.{kept}")
        except ww.WigglewellError as error:
            said = html("error", str(error), "Your setup is as it was.")
        for note in self._notes:
            note.object = said

    def folds(self, form: Form, placed: tuple[str, ...], titles: tuple[str, ...], *further: Any) -> list[pn.Card]:
        """The controls that are not `placed` elsewhere, under these `titles`.

        The last one also gets the `further` parts.
        """
        left, folds = [path for path in form if path not in placed], []
        for title in titles:
            own = [path for path in left if path.startswith(FOLDS[title])]
            left = [path for path in left if path not in own]
            folds.append(folded(title, *(further if title == titles[-1] else ()), *form.layouts(*own)))
        return [*folds, self._saving()]

    def _saving(self) -> pn.Card:
        zone = DropZone(prompt="Drop or choose a setup", sizing_mode="stretch_width", margin=0)
        zone.on_msg(self._on_file)
        self._notes.append(pane(html("help", "All views share this setup, and every command takes it as --setup.")))
        return folded(
            "Save or load your setup",
            download_button("Save the setup", SETUP_FILE, lambda: self.file.content),
            zone,
            self._notes[-1],
        )
