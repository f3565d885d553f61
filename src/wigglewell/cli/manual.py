"""Renew the passages of the manual that quote the baseline: `make manual`.

A page marks such a passage with `<!-- from docs/templates/NAME -->` and `<!-- end -->`.
"""

import json
import re
import textwrap
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pandas as pd
import yaml
from markupsafe import Markup

from wigglewell.api import evaluate, shear
from wigglewell.cli.reference import reference
from wigglewell.physics.device import Device
from wigglewell.physics.nuclei import Isotopes
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import load
from wigglewell.workflow.article.findings import Findings
from wigglewell.workflow.article.templates import render
from wigglewell.workflow.config.schema import read_config

PASSAGE = re.compile(r"(<!-- from docs/templates/(\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _tidied(markdown: str) -> str:
    """As one would type it: with backticks for code, and with paragraphs wrapped."""
    blocks = re.split(r"\n{2,}", re.sub("</?code>", "`", markdown).strip())
    wrapper = textwrap.TextWrapper(120, break_on_hyphens=False, break_long_words=False)
    return "\n\n".join(block if block.startswith(("|", "- ", ">")) else wrapper.fill(block) for block in blocks)


def renewed_pages(root: Path) -> Iterator[tuple[Path, str]]:
    """Each page that quotes the baseline or the docstrings, with the text that it should have."""
    config = read_config(yaml.safe_load((root / "config/config.yaml").read_text(encoding="utf-8")), root)
    baseline = root / "results/reference"
    names = [name for name, study in config.studies.items() if study.when != "asked"]
    fill = partial(
        render,
        [root / "docs/templates", root / "workflow/article"],
        findings=Findings(config, baseline, names, baseline),
        figure=lambda *_, caller: Markup(),
        evaluate=lambda file, field=Device.field_mv_nm, **options: evaluate(
            root / file, Device(field), **{"setup": "paper"} | options
        ),
        load=lambda file: load(root / file),
        table=lambda file: pd.read_csv(root / file).to_dict("records"),
        stored=lambda file: json.loads((root / file).read_text(encoding="utf-8")),
        shear=shear,
        Isotopes=Isotopes,
    )

    def renewed(passage: re.Match[str]) -> str:
        return f"{passage[1]}\n{_tidied(fill(passage[2]))}\n\n{passage[3]}"

    for page in (root / "README.md", *sorted(root.glob("docs/*.md"))):
        if PASSAGE.search(text := page.read_text(encoding="utf-8")):
            yield page, PASSAGE.sub(renewed, text)
    yield root / "docs/api.md", reference()


if __name__ == "__main__":
    for path, content in renewed_pages(Path.cwd()):
        write_text(path, content)
