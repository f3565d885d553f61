"""The set-up of Thayil et al., and how a config departs from it."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from wigglewell.design.problem import Optimizer
from wigglewell.physics.shapes import Shape
from wigglewell.workflow.config.entries import Design
from wigglewell.workflow.config.schema import Config

OPTIMIZER = Optimizer("penalty", gradient="frozen")  # as the authors' code runs


class Original(NamedTuple):
    """One of the paper's designs, with its `name` in a sentence."""

    name: str
    design: Design
    purpose: str = ""


DESIGNS = {
    "a_max_deterministic": Original("(A)", Design("max_deterministic"), "largest ν"),
    "b_reliable": Original("(B)", Design("reliable"), "largest ν/σ"),
    "c_min_disorder": Original("(C)", Design("min_disorder"), "smallest σ"),
    "ge_spike": Original("the Ge spike", Design("max_deterministic", cutoff=0.07), "largest ν at a low cutoff"),
    "d_min_deterministic": Original("(D)", Design("min_deterministic"), "smallest ν"),
    "e_max_disorder": Original("(E)", Design("max_disorder"), "largest σ"),
    "f_max_variance": Original("(F)", Design("max_variance"), "widest scatter"),
    "conventional_wiggle": Original("the conventional wiggle well", Design(shape=Shape(), wiggle_to_budget=True)),
    "plain_smooth": Original("the plain well", Design(shape=Shape())),
    "plain_sharp": Original(
        "the abrupt plain well", Design(shape=Shape(), well={"lower_interface_nm": 0, "upper_interface_nm": 0})
    ),
}


def is_the_papers(name: str, design: Design | None) -> bool:
    """Whether a design has both the name and the definition of one of the paper's."""
    return design is not None and name in DESIGNS and replace(design, runs_factor=None) == DESIGNS[name].design


def _differences(ours: Mapping[str, Any], theirs: Mapping[str, Any], path: str = "") -> Iterator[str]:
    for key, value in theirs.items():
        if isinstance(value, Mapping):
            yield from _differences(ours[key], value, f"{path}{key}.")
        elif ours[key] != value:
            yield f"{path}{key}"


def departures(config: Config, name: str) -> list[str]:
    """The keys in which a study differs from the paper. The size and the seed of its ensembles do not count."""
    study, paper = config.studies[name], Config()
    keys = ("well", "device", "budget", "cutoff", "model")
    found = list(_differences(asdict(config), {key: asdict(paper)[key] for key in keys}))
    method = replace(study.optimizer, runs=1, seed=0, starts=OPTIMIZER.starts, iterations=OPTIMIZER.iterations)
    found += _differences(asdict(method), asdict(OPTIMIZER), f"studies.{name}.optimizer.")
    if study.model not in (None, paper.model):
        found.append(f"studies.{name}.model")
    changed = [key for key, design in study.designs.items() if key in DESIGNS and not is_the_papers(key, design)]
    found += [f"studies.{name}.designs.{key}" for key in changed]
    if study.budget_sweep and study.budget_sweep.design != "b_reliable":
        found.append(f"studies.{name}.budget_sweep.design")
    return found
