"""Lay the workflow out in a folder, and run it."""

import logging
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from wigglewell.errors import WigglewellError
from wigglewell.storage.atomic import replacing

PARTS = ("Snakefile", "workflow", "scripts", "config", "profiles")
OUTPUTS = ("results/*/*.csv", "results/**/*.nc", "figures/**/fig[1-7]_*")
log = logging.getLogger(__name__)


def _template() -> Path:
    """A wheel carries the workflow inside the package. In a checkout, it is at the top."""
    package = Path(__file__).parent
    return package / "_workflow" if (package / "_workflow/Snakefile").is_file() else package.parents[1]


def lay_out(folder: Path) -> None:
    """Copy what is missing. A file that is there stays as it is."""
    template, snakefile = _template(), folder / "Snakefile"
    if snakefile.exists():
        if b"workflow/rules/common.smk" not in snakefile.read_bytes() or b"check_config" not in snakefile.read_bytes():
            raise WigglewellError(f"{snakefile}: this is another workflow. Choose an empty or new folder")
    elif taken := next((path for pattern in OUTPUTS for path in folder.glob(pattern)), None):
        raise WigglewellError(f"{taken}: the workflow could overwrite this. Choose an empty or new folder")
    for source in (path for part in PARTS for path in (template / part, *(template / part).rglob("*"))):
        target = folder / source.relative_to(template)
        if not source.is_file() or "__pycache__" in source.parts:
            continue
        if not (target.exists() or target.is_symlink()):
            with replacing(target) as draft:
                draft.write_bytes(source.read_bytes())
        elif target.read_bytes() != source.read_bytes():
            log.warning(f"{target} differs from this release's, and is kept")


def reproduce(folder: str | Path, cores: int = 8, arguments: Sequence[str] = ()) -> None:
    """Run the whole workflow in a folder. `arguments` go to Snakemake, such as a study's name or `--dry-run`."""
    try:
        lay_out(Path(folder))
    except OSError as error:
        raise WigglewellError(f"{error.filename}: {error.strerror}") from None
    if subprocess.run([sys.executable, "-m", "snakemake", *arguments, "--cores", str(cores)], cwd=folder).returncode:
        raise WigglewellError(f"{folder}: the workflow stopped at the error above")
