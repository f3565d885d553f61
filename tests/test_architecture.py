import ast
import inspect
import re
import typing
from collections import Counter
from pathlib import Path

import pytest
from running import ROOT

import wigglewell
from wigglewell.parameters import Parameters

PACKAGE = Path(wigglewell.__file__).parent
# Each room may import those before it.
ORDER = "physics guarantee request predict storage reading design fitting report recommending workflow api explore cli"
ROOMS = ORDER.split()
FILES = [path for path in PACKAGE.rglob("*.py") if path.parent != PACKAGE or not path.name.startswith("__")]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (f"{start}{alias.name}".removeprefix("wigglewell.") for alias in node.names)


def test_imports_point_back_along_the_flow_of_data():
    assert {path.name for path in PACKAGE.iterdir() if (path / "__init__.py").exists()} == set(ROOMS)
    backwards = set()
    for path in FILES:
        room = path.relative_to(PACKAGE).parts[0]
        later = ROOMS[ROOMS.index(room) + 1 :] if room in ROOMS else ROOMS
        backwards |= {(path.name, name.split(".")[0]) for name in imports(path) if name.split(".")[0] in later}
    assert backwards == {("evaluation.py", "report"), ("fit.py", "report")}  # for a notebook's `_repr_html_`


def test_no_two_classes_have_one_name():
    names = Counter(re.findall(r"^class (\w+)", "".join(path.read_text("utf-8") for path in FILES), re.MULTILINE))
    assert [name for name, count in names.items() if count > 1] == []


def test_data_passes_through_reading_in_one_direction():
    steps = ["formats", "layout", "conversion", "profiles"]
    for i, step in enumerate(steps):
        allowed = ("reading.options", "reading.sample", *(f"reading.{earlier}" for earlier in steps[: i + 1]))
        for path in (PACKAGE / "reading" / step).glob("*.py"):
            assert all(name.startswith(allowed) for name in imports(path) if name.startswith("reading")), path


def test_the_public_names_stay():
    released = """Device Evaluation Growth Optimizer Reading Scenario Splitting Strain Tolerances Well WigglewellError
        evaluate export fit load objective optimize plot reproduce save shear subject_to Shear
        Fit Grid Guarantee Limited Profile Solution Stage Statistics
        Bounds Isotopes Limits Comparison Recommendation Shuttling Surroundings compare recommend"""
    assert set(wigglewell.__all__) == {"__version__", *released.split()}
    for name in released.split():  # a dataclass with no docstring makes one up, so look in the source
        assert ast.get_docstring(ast.parse(inspect.getsource(getattr(wigglewell, name))).body[0]), name
    with pytest.raises(AttributeError):
        _ = wigglewell.solve


def test_all_that_a_public_call_takes_or_returns_is_public():
    def ours(hint):
        if inspect.isclass(hint) and hint.__module__.startswith("wigglewell"):
            yield hint.__name__
        for part in typing.get_args(hint):
            yield from ours(part)

    things = [getattr(wigglewell, name) for name in wigglewell.__all__]
    calls = [one for one in things if inspect.isfunction(one) or getattr(one, "__bases__", None) == (Parameters,)]
    hints = [hint for call in calls for hint in call.__annotations__.values()]
    used = {name for hint in hints for name in ours(hint)}
    assert {"Fit", "Stage", "Statistics"} <= used <= set(wigglewell.__all__)


def test_one_module_alone_reaches_into_snakemake():
    private = re.compile(r"workflow\.(persistence|dag|modifier|execution_settings|is_main_process|rules|_\w)")
    files = [*FILES, ROOT / "Snakefile", *ROOT.glob("workflow/**/*.smk"), *ROOT.glob("scripts/*.py")]
    users = [path.name for path in files if private.search(path.read_text(encoding="utf-8"))]
    assert users == ["snakemake_internals.py"]
