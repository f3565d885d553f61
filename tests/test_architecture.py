import ast
import inspect
import re
import sys
import typing
from pathlib import Path

import pytest
from running import ROOT

import wigglewell
from wigglewell.parameters import Parameters

PACKAGE = Path(wigglewell.__file__).parent
BASE = {"_HOMES", "errors", "parameters", "version", "numpy", "scipy"}
# What each part may import, besides itself, BASE and the standard library. Each row uses only rows above it,
# except for the two modules of `compat` that open old files and find old names.
ALLOWED = {
    "physics": {"numba", "llvmlite", "skfem"},
    "quantities": {"physics"},
    "design": {"physics"},
    "inference": {"physics"},
    "storage": {"physics", "quantities", "compat.format_1", "xarray", "netCDF4"},
    "reading": {"physics", "inference", "storage", "xarray", "netCDF4", "openpyxl"},
    "tables": {"physics", "quantities"},
    "plots": {
        "physics.constants",
        "physics.stressor",
        "physics.models",
        "physics.rice",
        "storage.atomic",
        "storage.runs",
        "xarray",
        "matplotlib",
    },
    "answers": {
        "physics",
        "design",
        "inference",
        "storage",
        "reading",
        "tables",
        "xarray",
        "pandas",
        "quantities",
        "joblib",
        "psutil",
        "threadpoolctl",
    },
    "config": {"physics", "design", "reading", "answers.shear", "pydantic", "yaml"},
    "papers": {"physics", "storage", "reading", "tables", "plots", "answers", "config", "jinja2", "matplotlib"},
    "ordering": {"physics", "design", "storage", "reading", "tables", "answers", "config", "papers", "xarray"},
    "api": {
        *("physics", "design", "storage", "reading", "answers", "config", "plots", "papers", "ordering"),
        *("xarray", "matplotlib"),
    },
    "studies": {
        "physics",
        "quantities",
        "design",
        "inference",
        "storage",
        "reading",
        "answers",
        "config",
        "xarray",
        "pandas",
    },
    "maps": {"physics", "design", "storage", "answers", "config", "studies", "xarray"},
    "workflow": {
        *(
            "physics",
            "design",
            "storage.atomic",
            "reading",
            "plots.catalog",
            "plots.looks",
            "config",
            "studies",
            "ordering.order",
            "compat.modules",
        ),
        *("psutil", "snakemake", "threadpoolctl", "yaml"),
    },
    "article": {
        *("physics", "design", "storage", "plots.catalog", "plots.looks", "answers", "api", "wigglewell", "config"),
        *("quantities", "tables.layout", "xarray", "pandas", "yaml", "matplotlib"),
        *("jinja2", "markupsafe", "markdown_it", "mdit_py_plugins", "latex2mathml"),
    },
    "workspace": {"storage"},
    "explore": {
        *(
            "wigglewell",
            "physics.constants",
            "storage.export",
            "physics.models",
            "physics.rough.heights",
            "physics.stressor.structure",
            "config.setup",
            "reading",
            "tables",
            "workspace",
        ),
        *("bokeh", "jinja2", "panel", "param", "psutil", "tornado", "xarray", "yaml"),
    },
    "cli": {
        *("physics", "design", "storage", "reading", "tables", "plots", "answers", "config", "api"),
        *("papers", "ordering", "workflow", "workspace", "explore"),
    },
    "compat": {
        "wigglewell",
        "reading",
        "explore",
        "physics",
        "quantities",
        "design",
        "storage",
        "config",
        "workflow",
        "xarray",
        "threadpoolctl",
        "yaml",
        "panel",  # for the page's retired widgets
    },
}
FILES = [path for path in PACKAGE.rglob("*.py") if path.parent != PACKAGE or not path.name.startswith("__")]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (f"{start}{alias.name}".removeprefix("wigglewell.") for alias in node.names)


def test_imports_point_back_along_the_flow_of_data():
    for path in FILES:
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if part in BASE:
            continue
        allowed = {part, *BASE, *ALLOWED[part], *sys.stdlib_module_names}
        wrong = [name for name in imports(path) if not any(f"{name}.".startswith(f"{ok}.") for ok in allowed)]
        assert not wrong, path


def test_data_passes_through_reading_in_one_direction():
    steps = ["formats", "layout", "conversion", "profiles"]
    for i, step in enumerate(steps):
        allowed = ("reading.options", *(f"reading.{earlier}" for earlier in steps[: i + 1]))
        for path in (PACKAGE / "reading" / step).glob("*.py"):
            assert all(name.startswith(allowed) for name in imports(path) if name.startswith("reading")), path


def test_the_public_names_stay():
    released = """Device Evaluation Growth Optimizer Reading Scenario Splitting Strain Tolerances Well WigglewellError
        evaluate export fit load objective optimize plot reproduce save shear subject_to Shear
        Fit Grid Guarantee Limited Profile Solution Stage Statistics
        Comparison Recommendation Shuttling Surroundings compare recommend"""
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
