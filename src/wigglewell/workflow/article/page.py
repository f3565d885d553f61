"""The article as one HTML file, which holds its figures, its formulas and its style."""

import base64
import platform
import re
from collections.abc import Callable
from dataclasses import asdict
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import Any

import yaml
from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

from wigglewell.parameters import Parameters
from wigglewell.report.plots.catalog import figure_stem
from wigglewell.report.table import glued
from wigglewell.version import __version__
from wigglewell.workflow.article.findings import Findings, StudyFindings
from wigglewell.workflow.article.formulas import formula
from wigglewell.workflow.article.templates import render

PACKAGES = ("numpy", "scipy", "xarray", "matplotlib", "snakemake")


def _figure_maker() -> Callable[..., Markup]:
    """For `{% call figure(study, name) %}caption{% endcall %}`. A figure that the study does not draw is left out."""
    numbers = count(1)

    def figure(study: StudyFindings, name: str, caller: Callable[[], str]) -> Markup:
        if name not in study.settings.figures:
            return Markup()
        picture = base64.b64encode(Path(f"{figure_stem(study.name, name)}.png").read_bytes()).decode()
        rule, heading = f"{study.name}_{name}", f"Figure {next(numbers)}"
        return Markup(
            f'\n<figure>\n<label class="scrolls"><input type="checkbox" aria-label="Show {heading} at full size">'
            f'<img alt="{heading}" src="data:image/png;base64,{picture}"></label>\n<figcaption>\n\n'
            f'**{heading}.** {caller().strip()}\n<span class="rule">Made by the rule <code>{rule}</code>.</span>\n\n'
            "</figcaption>\n</figure>\n\n"
        )

    return figure


def _as_yaml(config: Parameters) -> str:
    """Without the keys that are not set. YAML has no tuples."""

    def plain(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items() if item is not None}
        return [plain(item) for item in value] if isinstance(value, tuple | list) else value

    return yaml.safe_dump(plain(asdict(config)), sort_keys=False, default_flow_style=None, allow_unicode=True)  # type: ignore[call-overload]


def _finished(body: str) -> str:
    """With each arXiv number as a link, each number beside its unit, and each table in a frame that can scroll."""
    body = re.sub(r"arXiv:(\d{4}\.\d{4,5})", r'<a href="https://arxiv.org/abs/\1">\g<0></a>', glued(body))
    return body.replace("<table>", '<div class="scrolls" tabindex="0"><table>').replace("</table>", "</table></div>")


def article_html(templates: Path, findings: Findings) -> str:
    versions = {"wigglewell": __version__, "Python": platform.python_version()}
    versions |= {package: version(package) for package in PACKAGES}
    context = {"figure": _figure_maker(), "versions": versions, "config_text": _as_yaml(findings.config)}
    markdown = render([templates], "article.md.j2", findings, **context)
    parser = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=formula)
    return render([templates], "page.html.j2", findings, body=Markup(_finished(parser.render(markdown))))
