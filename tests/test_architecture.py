import ast
import inspect
import sys
from pathlib import Path

import pytest

import wigglewell

PACKAGE = Path(wigglewell.__file__).parent
BASE = {"_HOMES", "errors", "parameters", "version", "numpy", "scipy"}
# What each part may import, besides itself, BASE and the standard library. Each row uses only rows above it.
ALLOWED = {
    "physics": set(),
    "design": {"physics"},
    "inference": {"physics"},
    "storage": {"physics", "xarray", "netCDF4"},
    "reading": {"physics", "inference", "storage", "xarray", "openpyxl"},
    "analysis": {"physics", "design", "inference", "storage", "reading", "xarray", "pandas"},
    "maps": {"physics", "design", "storage", "analysis", "xarray"},
    "plots": {"physics.constants", "physics.rice", "storage.atomic", "storage.runs", "xarray", "matplotlib"},
    "pipeline": {
        "physics",
        "design",
        "reading",
        "analysis",
        "maps",
        "storage.atomic",
        "pydantic",
        "psutil",
        "snakemake",
    },
    "article": {
        *("physics", "design", "storage", "pipeline", "api", "xarray", "pandas", "yaml"),
        *("jinja2", "markupsafe", "markdown_it", "mdit_py_plugins", "latex2mathml"),
    },
    "layout": {"storage"},
    "reproduction": {"layout"},
    "api": {"physics", "design", "storage", "reading", "analysis", "plots", "xarray", "matplotlib"},
    "cli": {"physics", "design", "storage", "reading", "plots", "analysis", "reproduction", "api", "snakemake"},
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
        allowed = {part, *BASE, *ALLOWED.get(part, ()), *sys.stdlib_module_names}
        wrong = [name for name in imports(path) if not any(f"{name}.".startswith(f"{ok}.") for ok in allowed)]
        assert not wrong, path


def test_the_public_names_stay():
    released = """Device Evaluation Growth Optimizer Reading Scenario Splitting Strain Tolerances Well WigglewellError
        evaluate export fit load objective optimize plot reproduce save subject_to"""
    assert set(wigglewell.__all__) == {"__version__", *released.split()}
    for name in released.split():  # a dataclass with no docstring makes one up, so look in the source
        assert ast.get_docstring(ast.parse(inspect.getsource(getattr(wigglewell, name))).body[0]), name
    with pytest.raises(AttributeError):
        _ = wigglewell.solve
