"""A run's config, whose parts are checked when a target first needs them.

So a run of maps does not depend on whether the studies can be solved.
"""

import logging
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import yaml
from threadpoolctl import threadpool_limits

from wigglewell.errors import WigglewellError
from wigglewell.physics.strain import Strain
from wigglewell.reading.options import ProfileFile
from wigglewell.workflow.checks import check_map, check_profiles, check_study
from wigglewell.workflow.config.entries import Design, Study
from wigglewell.workflow.config.map_plan import Plan
from wigglewell.workflow.config.names import check_names
from wigglewell.workflow.config.rereading import as_meant
from wigglewell.workflow.config.schema import Config, read_config
from wigglewell.workflow.config.shorthand import merged
from wigglewell.workflow.inputs import Strains
from wigglewell.workflow.own_rules import designs_written, with_designs_of_rules
from wigglewell.workflow.snakemake_internals import (
    config_files,
    is_given_a_config,
    is_main_process,
    overrides,
    rules_of,
)

log = logging.getLogger(__name__)


@contextmanager
def stopping_on_errors(heading: str = "Bad config: ") -> Iterator[None]:
    """Print our errors and exit, since Snakemake would add a trace to any exception."""
    try:
        yield
    except WigglewellError as error:
        print(f"{heading}{error}", file=sys.stderr)
        sys.exit(2)


def _over_the_defaults(given: dict[str, Any], root: Path) -> dict[str, Any]:
    """The config of a workflow that imports ours may hold keys of its own."""
    ours = {field.name for field in fields(Config)}
    if others := sorted(set(given) - ours):
        log.warning(f"wigglewell has no use for these keys of the config: {', '.join(others)}")
    defaults = yaml.safe_load((root / "config/config.yaml").read_text(encoding="utf-8"))
    return dict(merged(defaults, {key: value for key, value in given.items() if key in ours}))


class CheckedConfig:
    """`root` is the folder of the Snakefile. A bad config stops the run with a message, before any job."""

    def __init__(self, workflow: Any, given: dict[str, Any], root: Path) -> None:
        self._workflow, self.root = workflow, root
        self._checked: set[tuple[Any, ...]] = set()
        with stopping_on_errors():
            is_a_module = is_given_a_config(workflow)
            self.raw = _over_the_defaults(given, root) if is_a_module else as_meant(given, config_files(workflow))
            self.overrides = given if is_a_module else as_meant(overrides(workflow), config_files(workflow))
            self.config = read_config(self.raw, root, self.overrides)
            self.maps = {name: self.config.plan(name) for name in self.config.maps}
            self._check_rule_names()
        self._strains = Strains(self.config)

    # Checks

    def _check_rule_names(self) -> None:
        """Each study becomes a rule, as do its baseline, its regression and each of its figures."""
        files = [
            self.root / "Snakefile",
            *self.root.glob("workflow/rules/*.smk"),
            *self.root.glob("workflow/custom/*.smk"),
        ]
        rules = [name for file in files for name in re.findall(r"(?m)^rule (\w+):", file.read_text(encoding="utf-8"))]
        derived = [
            f"{name}_{ending}"
            for name, study in self.config.studies.items()
            for ending in (*study.figures, "baseline", "regression")
        ]
        check_names("studies", [*derived, *self.config.studies], taken=[*rules, "baseline", "regression"])
        check_names("studies", self.config.studies, taken=derived)

    def check_names(self) -> None:
        """Take in the designs of users' rules, and check every name. Call this once all rules are read."""
        with stopping_on_errors():
            self.config = with_designs_of_rules(self.config, rules_of(self._workflow), self.root)
            for study in self.config.studies:
                check_names(f"studies.{study}.designs", self.design_names(study))

    def check(self, function: Callable[..., None], *arguments: Any) -> None:
        """Run one of `checks` once. A job on a cluster needs no second check."""
        if is_main_process(self._workflow) and (function, *arguments) not in self._checked:
            with stopping_on_errors(), threadpool_limits(1):  # threads slow our small matrices on a busy machine
                function(self.config, *arguments)
            self._checked.add((function, *arguments))

    # Checked parts of the config

    def study(self, name: str) -> Study:
        self.check(check_profiles)
        self.check(check_study, name, tuple(self.design_names(name)))
        return self.config.studies[name]

    def part(self, study: str, key: str) -> Any:
        """An optional key of a study, which a target needs."""
        with stopping_on_errors():
            if not (part := getattr(self.study(study), key)):
                raise WigglewellError(f"studies.{study} has no {key}")
        return part

    def design(self, study: str, name: str) -> Design:
        return self.study(study).designs[name]

    def profile(self, name: str) -> ProfileFile:
        self.check(check_profiles)
        return self.config.profiles[name]

    def map(self, name: str) -> Plan:
        self.check(check_map, name)
        return self.maps[name]

    def strain(self, key: str) -> Strain:
        """The strain behind the name of a file of bands."""
        with stopping_on_errors():
            return self._strains[key]

    def design_names(self, study: str) -> list[str]:
        """A study's designs: those in the config, those that any rule writes under a fixed name, and the profiles."""
        own = designs_written(rules_of(self._workflow), study)
        return list(dict.fromkeys([*self.config.studies[study].designs, *own, *self.config.profiles]))

    def is_possible(self, name: str) -> bool:
        """Whether a study passes its check. If it does not, that is only a warning."""
        try:
            with threadpool_limits(1):
                check_study(self.config, name, self.design_names(name))
        except WigglewellError as error:
            log.warning(f"Warning: the study {name} is left out. {error}")
            return False
        self._checked.add((check_study, name, tuple(self.design_names(name))))
        return True
