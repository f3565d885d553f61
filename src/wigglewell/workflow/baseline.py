"""Which results the baseline keeps, and where."""

import filecmp
from collections.abc import Collection, Iterable
from pathlib import Path

from wigglewell.errors import WigglewellError
from wigglewell.report.plots.catalog import FIGURES, TABLES
from wigglewell.storage.atomic import replacing
from wigglewell.workflow.config.entries import Study

RESULTS, BASELINE = Path("results"), Path("results/reference")
OF_TARGETS = {  # that are no study
    "first_principles": [f"results/first_principles/first_principles.{form}" for form in ("nc", "csv")],
    "order": ["results/order"],
}
ALSO_AS_CSV = ("reactor_sweep", "ge_sweep", "chips", "real_atoms")


def further(name: str, study: Study) -> list[str]:
    """Return a study's tables that are made on the way to its targets."""
    drawn = [TABLES[table] for figure in study.figures for table in FIGURES[figure].tables]
    as_csv = [f"{key}.csv" for key in ALSO_AS_CSV if getattr(study, key)]
    return [f"results/{name}/{file}" for file in (*drawn, *as_csv)]


def stored_as(result: str | Path) -> Path:
    return BASELINE / Path(result).relative_to(RESULTS)


def label_of(result: str | Path) -> str:
    """Return `study/design` for a design, and the path under results/ for a table."""
    path = Path(result).relative_to(RESULTS)
    return f"{path.parts[0]}/{path.stem}" if path.parent.name == "designs" else path.as_posix()


def command_to_store(results: Iterable[str], studies: Collection[str], asked: str | None) -> str:
    """Return the command that stores these results, and touches no study that has none of them."""
    folders = dict.fromkeys(Path(result).parts[1] for result in results)
    names = [asked] if asked else list(folders) if all(folder in studies for folder in folders) else []
    return f"snakemake {' '.join(f'{name}_baseline' for name in names) or 'baseline'} --cores 8"


def check_stored(results: Iterable[str], studies: Collection[str], asked: str | None) -> None:
    if missing := [result for result in results if not stored_as(result).exists()]:
        raise WigglewellError(
            f"there is no baseline for {', '.join(map(label_of, missing))}. To store today's results as the baseline, "
            f"run `{command_to_store(missing, studies, asked)}` with the same config"
        )


def store(result: Path) -> None:
    """Copy a file into the baseline, unless it is there already. A folder replaces the files that were stored of it."""
    target = stored_as(result)
    if result.is_dir():
        for child in result.glob("[!.]*"):
            store(child)
        for old in target.iterdir():
            if old.is_file() and not (result / old.name).exists():
                old.unlink()
    elif not (target.is_file() and filecmp.cmp(result, target, shallow=False)):
        with replacing(target) as draft:
            draft.write_bytes(result.read_bytes())
