"""A digest of the source code that a job runs.

Snakemake reruns a script when its own file changes, but not when a module that it imports does. As a rule's
parameter, this digest closes that gap, and covers no module that the script does not reach.
"""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from wigglewell import _HOMES
from wigglewell.compat.modules import MOVED

PACKAGE = Path(__file__).parents[1]
NO_EFFECT = {PACKAGE / "version.py", PACKAGE / "storage/labels.py", PACKAGE / "__init__.py"}  # on any number
FROM_IMPORT = re.compile(r"^\s*from\s+wigglewell\.?([\w.]*)\s+import\s+(\([^)]*\)|.*)", re.MULTILINE)
PLAIN_IMPORT = re.compile(r"^\s*import\s.*?\bwigglewell\.?([\w.]*)(?:\s+as\s+(\w+))?", re.MULTILINE)


def module_file(name: str) -> Path:
    """The file of a module or of a public name, from the package down, such as `plots.field` or `evaluate`."""
    home = MOVED[name][-1] if MOVED.get(name) else _HOMES.get(name, name)
    path = PACKAGE.joinpath(*home.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def _names(source: str) -> Iterator[str]:
    for module, members in FROM_IMPORT.findall(source):
        yield module
        if members.strip() == "*":
            yield from _HOMES
        yield from (f"{module}.{member}".lstrip(".") for member in re.findall(r"\w+", members))
    for module, alias in PLAIN_IMPORT.findall(source):
        yield module
        yield from re.findall(rf"\b{alias or 'wigglewell'}\.(\w+)", source)


@cache
def _imports_in(source: str) -> frozenset[Path]:
    modules = (home for name in _names(source) for home in MOVED.get(name, (name,)))
    return frozenset(file for file in map(module_file, modules) if file.is_file()) - NO_EFFECT


def reached(*files: Path) -> set[Path]:
    found, waiting = set(), set(files)
    while waiting:
        found.add(path := waiting.pop())
        waiting |= _imports_in(path.read_text(encoding="utf-8", errors="replace")) - found
    return found


def fingerprint(*files: Path) -> str:
    digests = sorted(hashlib.sha256(path.read_bytes()).digest() for path in reached(*files))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]
