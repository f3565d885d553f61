"""The helpers that rule files of releases 0.1 and 0.2 could use, as users' own or edited rules still may."""

import re
import sys
from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import cache
from types import SimpleNamespace
from typing import Any

import yaml
from threadpoolctl import threadpool_limits

from wigglewell.config.entries import Design
from wigglewell.config.names import NAME, check_names
from wigglewell.config.schema import Config, read_config
from wigglewell.config.shorthand import located, merged
from wigglewell.config.validation import parse
from wigglewell.design.own import source_file
from wigglewell.design.problem import Problem
from wigglewell.errors import WigglewellError
from wigglewell.physics.scenarios import strains_in
from wigglewell.workflow import checks
from wigglewell.workflow.checked_config import stopping_on_errors
from wigglewell.workflow.fingerprint import fingerprint, module_file
from wigglewell.workflow.inputs import Strains, bands_file, objective_files, strain_key
from wigglewell.workflow.planner import Planner

IMPORTED: tuple[Any, ...] = (
    *(re, sys, yaml, fields, replace, cache, SimpleNamespace, threadpool_limits),
    *(Config, Design, Strains, WigglewellError, check_names, read_config, located, merged, source_file, strains_in),
    *(checks.check_design, checks.check_map, checks.check_profiles, checks.check_study),
    *(fingerprint, module_file, objective_files, strain_key),
)


def old_names(planner: Planner) -> dict[str, Any]:
    config = planner.config

    def checked(function: Callable[..., Any], *arguments: Any, heading: str = "Bad config: ") -> Any:
        with stopping_on_errors(heading):
            return function(*arguments)

    def bands_files(tolerances: Any, scenarios: Any = (), device: Any = config.device) -> list[str]:
        return sorted(map(bands_file, strains_in(device, tolerances, scenarios)))

    def problem_inputs(problem: Problem) -> dict[str, list[str]]:
        return {"bands": planner.bands_for(problem), "objective": planner.files_of_objective(problem)}

    return {thing.__name__: thing for thing in IMPORTED} | {
        "CONFIG": config,
        "DESIGNS": [item for study in config.studies.values() for item in study.designs.items()],
        "FITS": planner.fit_targets,
        "NAME": NAME,
        "PLANS": planner.maps,
        "STRAINS": Strains(config),
        "bands_file": lambda strain=config.device.strain: bands_file(strain),
        "bands_files": bands_files,
        "check_config": planner.check_names,
        "checked": checked,
        "default_studies": planner.default_studies,
        "design_names": planner.design_names,
        "design_of": lambda wildcards: planner.study(wildcards.study).designs[wildcards.design],
        "once": planner.check,
        "parse_parameters": parse,
        "part_of": planner.part,
        "problem_inputs": problem_inputs,
        "problem_of": lambda wildcards: planner.problem(wildcards.study, wildcards.design),
        "study_named": planner.study,
        "study_targets": planner.study_targets,
    }


def unlisted_rule_files(snakefile: Mapping[str, Any]) -> tuple[str, ...]:
    """The files that a Snakefile leaves to `common.smk`, given its names. Up to release 0.3, it listed only six."""
    of_0_4 = "recommend.smk", "qubit.smk"
    if listed := snakefile.get("LISTS_ALL_RULES"):
        return () if listed == "0.4" else of_0_4
    of_0_3 = "run.smk", "models.smk", "reactors.smk", "germanium.smk", "measured.smk", "real_atoms.smk", "article.smk"
    return *of_0_3, "rough.smk", "first_principles.smk", *of_0_4
