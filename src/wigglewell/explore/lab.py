"""The one setup that all views share. Each view has its own controls for it, and they all show the same."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import panel as pn
import yaml

import wigglewell as ww
from wigglewell.config.setup import OwnLimits, read_sections
from wigglewell.explore.components import DropZone
from wigglewell.explore.controls import AUTOMATIC, Control, Form, control
from wigglewell.explore.markup import folded, html, pane
from wigglewell.explore.sources import Source, dropped, temporary_folder
from wigglewell.explore.work import download_button
from wigglewell.parameters import Option, options_of
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.stressor.structure import SHAPES, Structure

SETUP_FILE = "setup.yaml"
FIELD, DENSITY, DOT = "device.field_mv_nm", "device.density_cm2", "device.orbital_energy_mev"
SHEAR, SHAPE, BLUR, NEED = "device.strain.xy", "structure.shape", "growth.interdiffusion_nm", "statistics.threshold_ueV"
FIRST = {BLUR: 0.3, NEED: 1000.0}  # as in the README
RANGES = {FIELD: "tolerances.field_mv_nm", SHEAR: "tolerances.shear"}  # of a loaded setup, which belong to one value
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
    **_section("well", ww.Well, "barrier_ge"),
    **_section("limits", OwnLimits),
    **_section("surroundings", ww.Surroundings),
}
FOLDS = {  # each with the beginnings of its options' paths
    "Density and stressor": (DENSITY, "structure."),
    "Layer errors and roughness": ("tolerances.", "roughness."),
    "Magnet and shuttle": ("statistics.", "shuttling."),
    "Limits and thick layers": ("limits.", "well.", "surroundings."),
    "More settings": ("growth.", "device."),
}


def _flat(sections: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in sections.items():
        yield from _flat(value, f"{path}{key}.") if isinstance(value, dict) else [(f"{path}{key}", value)]


def _nested(values: Mapping[str, Any]) -> dict[str, Any]:
    sections: dict[str, Any] = {}
    for path, value in values.items():
        *names, key = path.split(".")
        section = sections
        for name in names:
            section = section.setdefault(name, {})
        section[key] = value
    return sections


def _control(path: str) -> Control:
    if path == SHAPE:
        return control(
            OPTIONS[path], "It sets the shear.", options={"none": AUTOMATIC, **{shape: shape for shape in SHAPES}}
        )
    remark = "It is for a table of layers, since a measured profile is blurred already." if path == BLUR else ""
    return control(OPTIONS[path], remark, FIRST.get(path))


class Lab:
    """`changed` is called when the user changes the setup."""

    def __init__(self) -> None:
        self.changed: Callable[[], None] = lambda: None
        self._entered = Form(**{path: _control(path) for path in OPTIONS})  # which is never shown
        self._others: dict[str, Any] = {}  # what a loaded setup says beyond the controls
        self._forms: list[Form] = []
        self._notes: list[pn.pane.HTML] = []
        self.has_own_reactor = False  # whether the user has set it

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
            self._others.pop(RANGES.get(SETS.get(path, path), ""), None)
            self.has_own_reactor |= path.startswith("growth.")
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
    def file(self) -> Source:
        """The setup as YAML. An entry that cannot be read is an error."""
        values = self._entered.given()
        for path, follower in SETS.items():
            if path in values:
                del values[follower]
        values = {path: value for path, value in values.items() if SHAPE in values or not path.startswith("structure.")}
        values = {
            path: value for path, value in values.items() if value or not path.startswith("growth.") or path == BLUR
        }
        return Source(SETUP_FILE, yaml.safe_dump(_nested(values | self._others), sort_keys=False).encode())

    def follow(self, device: ww.Device) -> None:
        """Show the field and the shear that the density and the stressor have given."""
        found = {FIELD: round(device.field_mv_nm, 4), SHEAR: device.strain.xy}
        self._show({follower: found[follower] for path, follower in SETS.items() if self.value(path)})

    def adopt(self, reactor: ww.Growth) -> None:
        """The reactor that a recipe's file names, unless the user has set their own."""
        if reactor and not self.has_own_reactor:
            self._show({f"growth.{key}": length for key, length in vars(reactor).items()})

    def load(self, source: Source) -> None:
        """A setup that is refused changes nothing."""
        with temporary_folder() as folder:
            sections = read_sections(folder.put(source))
        values = dict(_flat(sections))
        if "structure" in sections:
            values.setdefault(SHAPE, Structure.shape)
        if "shuttling" in sections:
            values.setdefault("shuttling.length_um", ww.Shuttling.length_um)
        self._others = {path: value for path, value in values.items() if path not in OPTIONS and path != "model"}
        self.has_own_reactor = "growth" in sections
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
