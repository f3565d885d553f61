"""What users' rules add to the studies: designs and tables."""

import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from wigglewell.errors import WigglewellError, choices, under
from wigglewell.request.validation import parse
from wigglewell.workflow.config.entries import Design
from wigglewell.workflow.config.names import NAME
from wigglewell.workflow.config.schema import Config
from wigglewell.workflow.config.shorthand import located, tidied
from wigglewell.workflow.snakemake_internals import RuleFacts

INHERITED = {"problem", "code"}  # the parameters of the rule `optimize`


def _outputs_in(rules: Iterable[RuleFacts], study: str) -> list[str]:
    """Return the outputs that have no wildcard but the study's, with that filled in."""
    outputs = []
    for rule in rules:
        for pattern in rule.outputs:
            wildcard = re.search(r"\{study(?:,([^/]*))?\}", pattern)
            if wildcard and not re.fullmatch(wildcard[1] or NAME, study):
                continue
            outputs.append(pattern.replace(wildcard[0], study) if wildcard else pattern)
    return [file for file in outputs if "{" not in file]


def designs_written(rules: Iterable[RuleFacts], study: str) -> list[str]:
    """Return the names of the designs that rules write to a file of a fixed name."""
    files = map(Path, _outputs_in(rules, study))
    return [file.stem for file in files if file.parent == Path("results", study, "designs") and file.suffix == ".nc"]


def tables_written(rules: Iterable[RuleFacts], study: str, root: Path) -> list[str]:
    """Return the CSV and NetCDF files under results/ that users' rules write for this study, or for none."""
    own = [rule for rule in rules if rule.file.parent != root / "workflow/rules"]
    return [file for file in _outputs_in(own, study) if re.fullmatch(r"results/.*\.(csv|nc)", file)]


def _design_of(rule: RuleFacts, config: Config, root: Path) -> tuple[str, Design]:
    name = rule.constraints.get("design", "")
    if not re.fullmatch(NAME, name):
        raise WigglewellError(f'it needs the name of one design, as in wildcard_constraints: design="{rule.name}"')
    if any(name in study.designs for study in config.studies.values()):
        raise WigglewellError(f"the config has a design {name!r} already, so choose another name")
    keys = {key: value for key, value in rule.params.items() if key not in INHERITED}
    return name, parse(Design, located(tidied(keys), root))


def _refuse_further_wildcards(rule: RuleFacts) -> None:
    for file in (file for file in rule.outputs if re.match(r"results/[^/]*/designs/", file)):
        if further := set(re.findall(r"\{(\w+)", file)) - {"study", "design"}:
            raise WigglewellError(
                f"rule {rule.name}: no study can tell which values of {{{min(further)}}} you mean. List one design for "
                "each value in a study, or make it the axis of a map, as workflow/examples/peak.yaml does"
            )


def with_designs_of_rules(config: Config, rules: Iterable[RuleFacts], root: Path) -> Config:
    """Return the config with the design of each rule that inherits from `optimize`, as if it were listed there.

    Such a rule's parameters are the design's keys. It joins each study that has designs, or those that it names.
    """
    studies = dict(config.studies)
    for rule in rules:
        is_heir = rule.params.keys() > INHERITED and any("/designs/{design" in file for file in rule.outputs)
        if rule.file.parent != root / "workflow/rules":
            _refuse_further_wildcards(rule)
        if not is_heir:
            continue
        with under(f"rule {rule.name}"):
            name, design = _design_of(rule, config, root)
            joined = [key for key, study in config.studies.items() if study.designs]
            if wanted := rule.constraints.get("study"):
                joined = [key for key in studies if re.fullmatch(wanted, key)]
                if not joined:
                    raise WigglewellError(f"there is no study {wanted!r}. {choices(wanted, studies)}")
        for key in joined:
            studies[key] = replace(studies[key], designs=studies[key].designs | {name: design})
    return replace(config, studies=studies)
