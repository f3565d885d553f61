"""A digest of the source code that a job runs.

Snakemake reruns a script when its own file changes, but not when a module that it imports does. As a rule's
parameter, this digest closes that gap, and covers no module that the script does not reach.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
IMPORT = re.compile(r"^\s*from wigglewell\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


def module_file(name: str) -> Path:
    """The file of a module, named from the package down, such as `plots.field`."""
    path = PACKAGE.joinpath(*name.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


@cache
def direct_imports(path: Path) -> frozenset[Path]:
    names = [
        name
        for module, members in IMPORT.findall(path.read_text(encoding="utf-8"))
        for name in (module, *(f"{module}.{member}" for member in re.findall(r"\w+", members)))
    ]
    return frozenset(file for file in map(module_file, names) if file.is_file())


def reached(*files: Path) -> set[Path]:
    found, waiting = set(), set(files)
    while waiting:
        found.add(path := waiting.pop())
        waiting |= direct_imports(path) - found
    return found


def fingerprint(*files: Path) -> str:
    digests = sorted(hashlib.sha256(path.read_bytes()).digest() for path in reached(*files))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]
