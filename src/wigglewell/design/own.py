"""A user's objective in a file, with the modules and the data beside it."""

import ast
import importlib
import inspect
import runpy
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from os.path import isfile
from pathlib import Path

from wigglewell.design.declarations import Objective, needs_of
from wigglewell.errors import WigglewellError, choices


def source_file(name: str) -> str | None:
    """The file in `path.py:function`. A built-in objective has none."""
    path, _, _ = name.rpartition(":")
    return path or None


def _nodes(path: Path) -> Iterator[ast.AST]:
    return ast.walk(ast.parse(path.read_bytes(), str(path)))


def _imported(path: Path) -> Iterator[str]:
    for node in _nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def neighbours(path: Path) -> dict[str, list[Path]]:
    """The modules and packages beside a file that it imports, also through each other, with their files."""
    found: dict[str, list[Path]] = {}
    waiting = [path]
    while waiting:
        for name in set(_imported(waiting.pop())) - found.keys() - sys.stdlib_module_names - {"wigglewell"}:
            if files := [*path.parent.glob(f"{name}.py"), *path.parent.glob(f"{name}/**/*.py")]:
                found[name] = files
                waiting += files
    return found


@contextmanager
def _beside(path: Path) -> Iterator[None]:
    """Import a file's neighbours afresh, also those that its functions import later. Leave no bytecode."""
    folder, wrote_bytecode = str(path.parent.absolute()), sys.dont_write_bytecode
    names = neighbours(path)
    for module in [module for module in sys.modules if module.partition(".")[0] in names]:
        del sys.modules[module]
    sys.path.insert(0, folder)
    sys.dont_write_bytecode = True
    try:
        importlib.invalidate_caches()
        for name in names:
            importlib.import_module(name)
        yield
    finally:
        sys.path.remove(folder)
        sys.dont_write_bytecode = wrote_bytecode


def load_function(name: str) -> Objective:
    path, _, function = name.rpartition(":")
    if not Path(path).is_file():
        raise WigglewellError(f"objective = {name!r}: there is no file {path}")
    try:
        with _beside(Path(path)):
            functions = {key: value for key, value in runpy.run_path(path).items() if inspect.isfunction(value)}
    except Exception as error:
        raise WigglewellError(f"objective = {name!r}: {path} does not run: {type(error).__name__}: {error}") from None
    if function not in functions:
        raise WigglewellError(f"objective = {name!r}: {path} has no such function. {choices(function, functions)}")
    return functions[function]


def files_of(name: str) -> list[Path]:
    """All that an objective rests on: its code, the data that it declares, and any file that its code names in full."""
    if (source := source_file(name)) is None:
        return []
    path = Path(source)
    declared = [path.parent / file for file in needs_of(load_function(name)).reads]
    if missing := [file for file in declared if not file.exists()]:
        raise WigglewellError(f"objective = {name!r} reads {missing[0]}, and there is no such file")
    code = [path, *(file for files in neighbours(path).values() for file in files)]
    constants = {node.value for file in code for node in _nodes(file) if isinstance(node, ast.Constant)}
    texts = [text for text in constants if isinstance(text, str) and Path(text).suffix]
    named = [file for text in texts for file in (path.parent / text, Path(text)) if isfile(file)]  # noqa: PTH113
    return sorted({*code, *declared, *named})
