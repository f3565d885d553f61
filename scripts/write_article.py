"""Write the article from the results of the studies that were run."""

from pathlib import Path
from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.atomic import write_text
from wigglewell.text import decoded
from wigglewell.workflow.article.findings import Findings
from wigglewell.workflow.article.page import article_html
from wigglewell.workflow.config.schema import Config

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    config, templates = parse(Config, snakemake.params.config), Path(snakemake.input.templates[0]).parent
    texts = {Path(file).stem: decoded(Path(file).read_bytes()) for file in snakemake.input.texts}
    baseline = templates.parents[1] / "results/reference"
    findings = Findings(config, Path("results"), snakemake.params.studies, baseline, texts)
    write_text(snakemake.output[0], article_html(templates, findings))
