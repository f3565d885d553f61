"""All that a user has entered in one tab, as plain data. An action returns a new state, which the widgets show."""

from dataclasses import dataclass, field, replace
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.explore.entries import OF_THE_SETUP, SHAPE, Entries, entered, entry_for, values_of
from wigglewell.explore.sources import EXAMPLES, Upload, temporary_folder
from wigglewell.physics.stressor.structure import Structure
from wigglewell.request.resolve import OF_A_STRUCTURE, REPLACES
from wigglewell.request.setup import read_setup, setup_text

SETUP_FILE = "setup.yaml"
WAFER, RECIPE, CHIP = VIEWS = "wafer", "recipe", "chip"
WAFERS = {
    "A thin Si well": "thin_well.csv",
    "Slabs of SiGe in a Si well": "slabs.csv",
    "A wide Si well": "plain_well.csv",
    "A well with 3 % of Ge": "alloy_well.csv",
    "A depth profile (synthetic)": "synthetic_depth_profile.csv",
}
CHIPS = {
    "25 dots on a plain well (synthetic)": "synthetic_plain_dots.csv",
    "40 dots on slabs (synthetic)": "synthetic_slab_dots.csv",
}
LONGEST_TO_EDIT = 200_000  # bytes
OF_ANY_FILE, OF_ANY_TYPED_TABLE = ("singlet_triplet",), ("singlet_triplet", "direction")  # these corrections last


@dataclass(frozen=True)
class Data:
    """A file, with the user's corrections to how it is read."""

    source: Upload
    corrections: Entries = field(default_factory=dict)
    example: str = ""

    @classmethod
    def of_the_example(cls, title: str) -> "Data":
        return cls(Upload.of(EXAMPLES / (WAFERS | CHIPS)[title]), example=title)

    @property
    def text(self) -> str:
        """As the editor shows it. That is nothing for a long file, or for one that is not UTF-8."""
        text = self.source.content[: LONGEST_TO_EDIT + 1].decode("utf-8-sig", errors="replace")
        is_fit = len(self.source.content) <= LONGEST_TO_EDIT and not {"\0", "\ufffd"} & set(text)
        return "\n".join(text.splitlines()) + "\n" * text.endswith(("\n", "\r")) if is_fit else ""


@dataclass(frozen=True)
class Input:
    """A view's data. New data is on `trial` until it has been read, so a file that is refused changes nothing."""

    data: Data
    typed_name: str
    trial: Data | None = None
    refusal: str = ""
    columns: tuple[str, ...] = ()  # the headers of the trial that was refused, or else of the data
    draft: str | None = None  # in the editor, and not used yet
    earlier: Data | None = None  # the user's own, which other data has replaced
    reset: tuple[str, ...] = ()  # the corrections that new data has not taken over

    @property
    def latest(self) -> Data:
        return self.trial or self.data

    @property
    def to_solve(self) -> Data:
        return self.data if self.refusal else self.latest

    def trying(self, data: Data, lasting: tuple[str, ...] = ()) -> "Input":
        """New data takes over these corrections of the latest."""
        kept = {key: entry for key, entry in self.latest.corrections.items() if key in lasting}
        reset = (
            ()
            if data.example or data is self.earlier
            else tuple(key for key in self.latest.corrections if key not in kept)
        )
        return replace(self, trial=replace(data, corrections=kept | dict(data.corrections)), refusal="", reset=reset)

    def with_the_file(self, source: Upload) -> "Input":
        return self.trying(Data(source), OF_ANY_FILE)

    def _typed(self, text: str) -> Data:
        return Data(Upload(self.typed_name, text.encode(errors="replace")))

    def with_the_draft(self) -> "Input":
        """A table that keeps its first line keeps all its corrections."""
        text = self.data.text if self.draft is None else self.draft
        is_an_edit = text.splitlines()[:1] == self.latest.text.splitlines()[:1]
        return self.trying(self._typed(text), tuple(self.latest.corrections) if is_an_edit else OF_ANY_TYPED_TABLE)

    def drafting(self, text: str) -> "Input":
        return replace(self, draft=None if text == self.data.text else text)

    def corrected(self, key: str, entry: Any) -> "Input":
        trial = replace(self.latest, corrections=entered(self.latest.corrections, key, entry))
        return replace(self, trial=trial, refusal="")

    def refused(self, cause: str, columns: tuple[str, ...] = ()) -> "Input":
        return replace(self, refusal=cause, columns=columns or self.columns)

    def dismissed(self) -> "Input":
        return replace(self, trial=None, refusal="", reset=())

    def accepted(self, columns: tuple[str, ...]) -> "Input":
        """What it replaces of the user's own stays within reach."""
        data, earlier, draft = self.latest, self.earlier, self.draft
        if data.source != self.data.source or data.text == draft:
            replaced = self._typed(draft) if draft and draft != data.text else self.data
            earlier, draft = earlier if replaced.example else replaced, None
        return replace(self, data=data, trial=None, columns=columns, draft=draft, earlier=earlier)


@dataclass(frozen=True)
class State:
    """`setup` has the entries by their paths, and `further` has the values of a loaded setup that have no control."""

    view: str = WAFER
    setup: Entries = field(default_factory=dict)
    further: Entries = field(default_factory=dict)
    loaded: tuple[str, str] = ("", "")  # the last setup's name, and why it was refused
    inputs: dict[str, Input] = field(
        default_factory=lambda: {
            WAFER: Input(Data.of_the_example(next(iter(WAFERS))), "layers.csv"),
            CHIP: Input(Data.of_the_example(next(iter(CHIPS))), "splittings.csv"),
        }
    )
    qubits: Entries = field(default_factory=dict)
    compares: bool | None = None  # the chip with the wafer. By default it does once the user has chosen a wafer
    opened: frozenset[str] = frozenset()  # the folds whose numbers are solved only when they are open

    def with_input(self, view: str, one: Input) -> "State":
        return replace(self, inputs=self.inputs | {view: one})

    def _with_setup(self, setup: Entries, further: Entries, loaded: tuple[str, str]) -> "State":
        """The old setup may be why a file was refused, so that is tried again."""
        inputs = {view: replace(one, refusal="") for view, one in self.inputs.items()}
        return replace(self, setup=setup, further=further, loaded=loaded, inputs=inputs)

    def with_entry(self, path: str, entry: Any) -> "State":
        """It replaces whatever says the same in another way. A stressor's sizes wait for its shape, and outlast it."""
        sizes = set(OF_A_STRUCTURE) - {SHAPE}
        replaced = set(REPLACES.get(path, ())) - sizes if entry not in ("", None) and path not in sizes else set()
        setup, further = (
            {key: one for key, one in old.items() if key not in replaced} for old in (self.setup, self.further)
        )
        return self._with_setup(entered(setup, path, entry), further, ("", ""))

    def loading(self, source: Upload) -> "State":
        try:
            with temporary_folder() as folder:
                values = read_setup(folder.put(source)).values
        except WigglewellError as error:
            return replace(self, loaded=(source.name, str(error)))
        if values.keys() & set(OF_A_STRUCTURE):
            values.setdefault(SHAPE, Structure.shape)
        setup = {path: entry_for(OF_THE_SETUP[path], values[path]) for path in OF_THE_SETUP if path in values}
        return self._with_setup(setup, {path: values[path] for path in values if path not in setup}, (source.name, ""))

    @property
    def values(self) -> dict[str, Any]:
        """By their paths. An entry that cannot be read is an error."""
        values = values_of(OF_THE_SETUP, self.setup) | dict(self.further)
        return {path: values[path] for path in sorted(values) if SHAPE in values or path not in OF_A_STRUCTURE}

    @property
    def setup_file(self) -> Upload:
        return Upload(SETUP_FILE, setup_text(self.values).encode())

    @property
    def is_comparing(self) -> bool:
        return self.inputs[WAFER].data.example != next(iter(WAFERS)) if self.compares is None else self.compares
