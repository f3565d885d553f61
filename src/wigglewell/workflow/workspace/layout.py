"""Copy the workflow into a folder, and renew it there after an upgrade without losing an edit."""

import hashlib
import json
import logging
from pathlib import Path

from wigglewell.errors import WigglewellError
from wigglewell.storage.atomic import replacing, write_text

PACKAGE = Path(__file__).parents[2]
PARTS = ("Snakefile", "workflow", "scripts", "config", "profiles", "constraints.txt", "results/reference")
# These lie in workflow/, where they do not act on a clone of our own repository.
PLACED = {"workflow/ci/regression.yml": ".github/workflows/regression.yml", "workflow/ci/gitignore": ".gitignore"}
OUTPUTS = ("results/*/*.csv", "results/**/*.nc", "figures/**/fig[1-7]_*")
RECORD = ".wigglewell.json"  # the digest of each file, as it was laid out
FOUNDATION = "workflow/rules/common.smk"  # every other rule file needs this release's
log = logging.getLogger(__name__)


def _template() -> Path:
    """A wheel carries the workflow inside the package. In a checkout, it is at the top."""
    return PACKAGE / "_workflow" if (PACKAGE / "_workflow/Snakefile").is_file() else PACKAGE.parents[1]


def readme_order() -> Path:
    """The folder of the short list that the README quotes."""
    return _template() / "results/reference/order"


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:16]


def _copy(source: Path, target: Path) -> None:
    with replacing(target) as draft:
        draft.write_bytes(source.read_bytes())


def _free_beside(path: Path, ending: str) -> Path:
    while (path := path.with_name(path.name + ending)).exists():
        pass
    return path


def _refuse_other_work(folder: Path) -> None:
    if (snakefile := folder / "Snakefile").exists():
        text = snakefile.read_bytes()
        if FOUNDATION.encode() not in text or b"planner.check_names" not in text:
            raise WigglewellError(f"{snakefile}: this is another workflow. Choose an empty or new folder")
    elif taken := next((path for pattern in OUTPUTS for path in folder.glob(pattern)), None):
        raise WigglewellError(f"{taken}: the workflow could overwrite this. Choose an empty or new folder")


def _laid_out(folder: Path) -> dict[str, str]:
    if not (record := folder / RECORD).exists():
        return {}
    try:
        return dict(json.loads(record.read_text(encoding="utf-8")))
    except (ValueError, TypeError):
        raise WigglewellError(f"{record}: it is damaged. Delete it: that loses no file of yours") from None


def lay_out(folder: Path) -> None:
    """Copy what is missing, and renew what the user never edited. An edited file gets this release's beside it."""
    _refuse_other_work(folder)
    template, then, now = _template(), _laid_out(folder), {}
    if folder.exists() and folder.samefile(template):
        return
    for source in (path for part in PARTS for path in (template / part, *(template / part).rglob("*"))):
        if not source.is_file() or "__pycache__" in source.parts:
            continue
        name = source.relative_to(template).as_posix()
        name = PLACED.get(name, name)
        target, now[name] = folder / name, _digest(source)
        if not (target.exists() or target.is_symlink()):
            _copy(source, target)
        elif now[name] in (_digest(target), then.get(name)):
            continue  # it is this release's, or was edited from that
        elif _digest(target) == then.get(name):
            _copy(source, target)
        elif name == FOUNDATION:
            _copy(target, yours := _free_beside(target, ".yours"))
            _copy(source, target)
            log.warning(f"{target} had to be renewed. Your edited one is now {yours}: carry your changes over")
        elif not name.startswith("results/"):  # a baseline that the user has stored is theirs
            _copy(source, new := _free_beside(target, ".new"))
            log.warning(f"{target} is edited, and is kept. This release's is {new}: merge the two if you need to")
    write_text(folder / RECORD, json.dumps(now, indent=0))
