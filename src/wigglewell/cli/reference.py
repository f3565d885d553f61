"""The reference of the public API, as Markdown, from the docstrings."""

import inspect
import re
from collections.abc import Iterator
from dataclasses import is_dataclass
from functools import cached_property
from typing import Any

import wigglewell
from wigglewell.parameters import Option, options_of
from wigglewell.physics.models import MODELS
from wigglewell.predict.predictor import own_quantities
from wigglewell.predict.quantities import QUANTITIES

HEAD = """# API reference

<!-- `make manual` writes this page from the docstrings. Edit those, and not the page. -->

These are the public names of the package `wigglewell`. [The tutorial](python.md) shows them in use, and
[the concepts](concepts.md) explain the terms. A name ends in its unit, where `ueV` is µeV and `ml` is monolayers."""
RESULTS = (
    "Evaluation",
    "Recommendation",
    "Comparison",
    "Fit",
    "Splitting",
    "Guarantee",
    "Solution",
    "Profile",
    "Grid",
    "Limited",
    "WigglewellError",
)


def described_arguments(thing: Any) -> dict[str, str]:
    """The entries of a docstring's section `Args`."""
    section = (inspect.getdoc(thing) or "").partition("Args:\n")[2]
    entries = re.findall(r"^    (\w+): (.*(?:\n        .*)*)", section, re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in entries}


def _prose(thing: Any) -> Iterator[str]:
    for paragraph in (inspect.getdoc(thing) or "").partition("Args:\n")[0].strip().split("\n\n"):
        yield f"```pycon\n{paragraph}\n```" if paragraph.startswith(">>> ") else paragraph


def _default(parameter: inspect.Parameter) -> str:
    value = parameter.default
    if value is parameter.empty or repr(value) == "<factory>":
        return ""
    if is_dataclass(value):
        return f"`{type(value).__name__}()`"
    return "" if isinstance(value, tuple) and any(map(is_dataclass, value)) else f"`{value!r}`"


def _table(heading: list[str], rows: list[list[str]]) -> str:
    lines = (" | ".join(cell.replace("|", "\\|") for cell in row) for row in (heading, ["---"] * len(heading), *rows))
    return "\n".join(f"| {line} |" for line in lines)


def _call(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values() if one.name != "self"]
    short = [one.replace(default=...) if is_dataclass(one.default) else one for one in bare]
    return f"`{name}{inspect.Signature(short)}`".replace("Ellipsis", "...")


def _members(kind: type) -> list[list[str]]:
    """The properties and methods that have a docstring, each with its first paragraph."""
    rows = []
    for name, member in vars(kind).items():
        is_method = inspect.isfunction(member)
        if (
            not name.startswith("_")
            and (is_method or isinstance(member, property | cached_property))
            and member.__doc__
        ):
            rows.append([_call(name, member) if is_method else f"`{name}`", " ".join(next(_prose(member)).split())])
    return rows


def _entry(name: str, thing: Any) -> Iterator[str]:
    yield f"### {name}"
    arguments = described_arguments(thing)
    if inspect.isfunction(thing) and not arguments:
        yield _call(name, thing)
    yield from _prose(thing)
    if arguments:
        parameters = inspect.signature(thing).parameters
        rows = [[f"`{key}`", _default(parameters[key]), text] for key, text in arguments.items()]
        if is_dataclass(thing):
            rows = [[*row, _allowed(declared)] for row, declared in zip(rows, options_of(thing).values(), strict=True)]
        yield _table(["Argument", "Default", "Meaning", "Allowed"][: len(rows[0])], rows)
    if name in RESULTS and (members := _members(thing)):
        yield _table(["Attribute", "Meaning"], members)


def _allowed(declared: Option) -> str:
    if declared.one_of:
        return ", ".join(f"`{choice}`" for choice in declared.one_of)
    if not declared.between:
        return declared.unit
    low, high = declared.between
    return f"{low:g} to {high:g} {declared.unit}".strip()


def _quantities() -> Iterator[str]:
    yield "## Quantities"
    yield (
        "These are keys of an evaluation's JSON, its attributes, and variables of its stored file. A plain key is in "
        "the chosen model, and one such as `nu_exact_ueV` names its own."
    )
    rows = [[f"`{one.key}`", one.unit, one.meaning] for one in QUANTITIES.values()]
    for model in MODELS:
        rows += [
            [f"`{one.key}`", one.unit, f"{one.meaning} Only the {model} model has it."] for one in own_quantities(model)
        ]
    yield _table(["Key", "Unit", "Meaning"], rows)


def reference() -> str:
    public = {name: getattr(wigglewell, name) for name in wigglewell.__all__ if name != "__version__"}
    groups: dict[str, dict[str, Any]] = {
        "Functions": {name: thing for name, thing in public.items() if inspect.isfunction(thing)},
        "Settings": {name: thing for name, thing in public.items() if is_dataclass(thing) and name not in RESULTS},
        "Results and errors": {name: public[name] for name in RESULTS},
    }
    blocks = [HEAD]
    for title, things in groups.items():
        blocks += [f"## {title}", *(block for name, thing in things.items() for block in _entry(name, thing))]
    return "\n\n".join([*blocks, *_quantities()]) + "\n"
