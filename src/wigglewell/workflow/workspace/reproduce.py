"""Lay the workflow out in a folder, and run it."""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from wigglewell.errors import WigglewellError
from wigglewell.workflow.workspace.layout import lay_out

CONFIG_FLAGS = ("--configfile", "--configfiles")


def _with_full_paths(arguments: Sequence[str]) -> Iterator[str]:
    """A config file is sought from where the caller is. If it is not there, Snakemake seeks it in the folder."""
    flag = ""
    for word in arguments:
        before, value = "", word
        if word.startswith("-"):
            flag, equals, value = word.partition("=")
            before = flag + equals
        yield before + str(Path(value).absolute()) if flag in CONFIG_FLAGS and Path(value).is_file() else word


def reproduce(folder: str | Path, cores: int = 8, arguments: Sequence[str] = ()) -> None:
    """Run the whole workflow in a folder. `arguments` go to Snakemake, such as a study's name or `--dry-run`."""
    try:
        lay_out(Path(folder))
    except OSError as error:
        raise WigglewellError(f"{error.filename}: {error.strerror}") from None
    words = ["--cores", str(cores), *_with_full_paths(list(map(str, arguments)))]  # a later --cores wins
    if subprocess.run([sys.executable, "-m", "snakemake", *words], cwd=folder).returncode:
        raise WigglewellError(f"{folder}: the workflow stopped at the error above")
