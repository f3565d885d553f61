"""Digests of content: of a file, and of all the source code that a job runs.

A Python file counts by its syntax tree, so that a comment, a docstring or a new layout reruns nothing.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import wigglewell

PACKAGE = Path(__file__).parents[1]
NO_EFFECT = {PACKAGE / "version.py", PACKAGE / "storage/labels.py", PACKAGE / "__init__.py"}  # on any number


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def module_file(name: str) -> Path:
    """Return the file of a module or a public name, given from the package down, as `report.fit` or `evaluate`."""
    if name in wigglewell.__all__:
        name = getattr(getattr(wigglewell, name), "__module__", "version").removeprefix("wigglewell.")
    path = PACKAGE.joinpath(*name.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def _imported_names(nodes: list[ast.AST]) -> Iterator[str]:
    """Yield the dotted names that these nodes import, or read as attributes of the package."""
    aliases = set()
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module:
            members = [alias.name for alias in node.names]
            yield node.module
            yield from (f"{node.module}.{name}" for name in (wigglewell.__all__ if members == ["*"] else members))
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
            aliases |= {alias.asname or "wigglewell" for alias in node.names if alias.name.startswith("wigglewell")}
    for node in nodes if aliases else ():
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in aliases:
            yield f"wigglewell.{node.attr}"


class Syntax(NamedTuple):
    digest: str
    imports: frozenset[Path]  # the package's modules


@cache
def _syntax_of(source: bytes) -> Syntax:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # the job that runs it will say so
        return Syntax(digest(source), frozenset())
    nodes = list(ast.walk(tree))
    for node in nodes:
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, clean=False):
            del node.body[0]
    ours = (name.removeprefix("wigglewell.") for name in _imported_names(nodes) if name.startswith("wigglewell."))
    imports = frozenset(file for file in map(module_file, ours) if file.is_file()) - NO_EFFECT
    return Syntax(digest(ast.dump(tree).encode()), imports)


def content_digest(path: Path) -> str:
    """Return the digest of a file, or of all the files in a folder."""
    if path.is_dir():
        return digest(repr([(child.name, content_digest(child)) for child in sorted(path.iterdir())]).encode())
    if path.suffix == ".py":
        return _syntax_of(path.read_bytes()).digest
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def reached(*files: Path) -> set[Path]:
    """Return these files, and every module of the package that they import, also through each other."""
    seen, waiting = set(), set(files)
    while waiting:
        seen.add(path := waiting.pop())
        waiting |= _syntax_of(path.read_bytes()).imports - seen
    return seen


def fingerprint(*files: Path) -> str:
    """Return one digest of all the code that these files reach, with the templates that are named after a module."""
    modules = reached(*files)
    folders = {path.parent for path in modules}
    templates = [path for folder in folders for path in folder.glob("*.html.j2")]
    used = [path for path in templates if path.with_suffix("").with_suffix(".py") in modules]
    return digest("".join(sorted(map(content_digest, [*modules, *used]))).encode())
