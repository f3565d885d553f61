"""What the commands share in showing an answer."""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from wigglewell.api.outputs import figure_of


def warn(warnings: Iterable[str], file: str | None = None) -> None:
    for warning in warnings:
        print(f"warning: {f'{file}: ' if file else ''}{warning}", file=sys.stderr)


def draw(results: dict[str, Any], path: str | Path, description: str | None = None) -> None:
    from wigglewell.report.plots.style import save_figure

    save_figure(figure_of(results), path, description)
