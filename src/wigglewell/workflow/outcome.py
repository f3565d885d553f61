"""The last lines of a run: what it made, and what needs a look."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

ARTICLE, REPORT = Path("results/article.html"), Path("results/recommend/order/report.html")


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def outcome(files: Iterable[str], paper_study: str | None = "published") -> Iterator[str]:
    """`files` are the outputs that the run's targets need, whether they were renewed or not."""
    files = list(files)
    paths = sorted(path for path in map(Path, files) if path.is_file())
    if figures := Counter(path.parent.as_posix() for path in paths if path.suffix == ".png"):
        yield "Figures: " + ", ".join(f"{count} in {folder}/" for folder, count in sorted(figures.items()))
    summaries = [path for path in paths if path.name == "summary.csv"]
    if summaries:
        yield "Summaries: " + ", ".join(path.as_posix() for path in summaries)
    rows = [(path.parent.name, row) for path in summaries for row in _rows(path)]
    if infeasible := [f"{study}/{row['design']}" for study, row in rows if row["status"] == "infeasible"]:
        yield f"Infeasible, so do not grow: {', '.join(infeasible)}"
    elif summaries:
        yield "No design in the summaries is infeasible."
    if (claims := Path(f"results/{paper_study}/claims.csv")) in paths:
        verdicts = [row["verdict"] for row in _rows(claims)]
        yield f"{verdicts.count('holds')} of the paper's {len(verdicts)} claims hold in {claims.as_posix()}"
    if REPORT.parent in map(Path, files) and REPORT.is_file():
        yield f"The short list is in {REPORT.as_posix()}"
    if ARTICLE in paths:
        yield f"The article is {ARTICLE.as_posix()}"
