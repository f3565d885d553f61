"""Write the article from the results of the studies that were run."""

from pathlib import Path
from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.article.findings import Findings
from wigglewell.article.page import article_html
from wigglewell.config.schema import Config
from wigglewell.config.validation import parse
from wigglewell.storage.atomic import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    config, templates = parse(Config, snakemake.params.config), Path(snakemake.input.templates[0]).parent
    findings = Findings(config, Path("results"), snakemake.params.studies, templates.parents[1] / "results/reference")
    write_text(snakemake.output[0], article_html(templates, findings))
