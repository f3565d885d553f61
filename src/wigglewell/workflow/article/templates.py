"""Markdown templates, in which every value stays text."""

import math
import operator
import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.real_atoms import OTHER_CONVENTION
from wigglewell.physics.models import MODELS
from wigglewell.report.plots.looks import name_of
from wigglewell.storage.runs import RUN_RANGE
from wigglewell.workflow.article.findings import Findings

# What Markdown, its formulas or HTML would act on. An underscore inside a word is harmless.
ACTIVE = re.compile(r"""[\\`*\[\]<>|$&#~"\r\n]|(?<![^\W_])_|_(?![^\W_])""")


def as_text(value: Any) -> Markup:
    """Character references work alike in Markdown, in its tables and in HTML. A macro's output passes as it is."""
    if isinstance(value, Markup):
        return value
    return Markup(ACTIVE.sub(lambda found: f"&#{ord(found[0])};", str(value)))


def number(value: float) -> str:
    """Three digits, or all before the point.

    >>> number(1084.2), number(66.44), number(7.615), number(3e-9), number(math.nan)
    ('1084', '66.4', '7.62', '0', 'no answer')
    """
    if math.isnan(value):
        return "no answer"
    return f"{value:.0f}" if abs(value) >= 100 else f"{round(value, 2):.3g}"


def listing(items: Iterable[Any]) -> Markup:
    """`a, b and c`"""
    *others, last = [as_text(item) for item in items] or [Markup()]
    return Markup(f"{', '.join(others)} and {last}" if others else last)


def with_formulas(label: str) -> Markup:
    """A label as text, except between dollars. There the signs that HTML or a table would act on get their commands."""
    parts = re.split(r"\$([^$]+)\$", label)
    commands = str.maketrans({"<": r"\lt ", ">": r"\gt ", "|": r"\vert ", "&": "", '"': "", "\n": " "})
    return Markup("".join(f"${part.translate(commands)}$" if i % 2 else as_text(part) for i, part in enumerate(parts)))


def code(value: Any) -> Markup:
    return Markup(f"<code>{as_text(value)}</code>")


def render(folders: Sequence[Path], name: str, findings: Findings, **context: Any) -> str:
    """Fill the template of this name, which may include others from the same `folders`."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folders),
        undefined=jinja2.StrictUndefined,
        autoescape=True,  # so that a macro's output counts as markup
        finalize=as_text,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        extensions=["jinja2.ext.do"],
    )
    environment.filters |= {"number": number, "listing": listing, "code": code, "with_formulas": with_formulas}
    environment.filters["percent"] = lambda share: f"{100 * share:.3g} %"
    environment.filters["fields"] = lambda parameters: asdict(parameters).items()
    environment.tests |= {"known": math.isfinite, "containing": operator.contains}
    environment.globals |= {"findings": findings, "config": findings.config, "models": list(MODELS)}
    environment.globals |= {"main": findings.main, "paper": findings.paper, "converged": findings.converged}
    environment.globals |= {"run_range": RUN_RANGE, "other_convention": OTHER_CONVENTION, "name_of": name_of, **context}
    try:
        return environment.get_template(name).render()
    except jinja2.TemplateSyntaxError as error:
        raise WigglewellError(f"{error.filename}, line {error.lineno}: {error.message}") from None
    except jinja2.TemplateError as error:
        raise WigglewellError(f"{folders[0] / name}, or a template that it includes: {error.message}") from None
