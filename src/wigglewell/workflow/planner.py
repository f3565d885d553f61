"""What the rules ask of the config: each job's parameters and files, and the targets."""

import logging
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, NamedTuple

from threadpoolctl import threadpool_limits

from wigglewell.design.problem import Problem
from wigglewell.guarantee.scenarios import strains_in
from wigglewell.parameters import to_json
from wigglewell.physics.first_principles import abinit
from wigglewell.physics.first_principles.superlattices import CASES
from wigglewell.recommending.order import order_of
from wigglewell.report.plots.catalog import FIGURES, GALLERY, TABLES, figure_stem
from wigglewell.report.plots.looks import is_built_in
from wigglewell.request.request import nested
from wigglewell.request.validation import parse
from wigglewell.workflow import baseline
from wigglewell.workflow.checked_config import CheckedConfig, stopping_on_errors
from wigglewell.workflow.checks import check_design
from wigglewell.workflow.config.entries import Design
from wigglewell.workflow.config.schema import BudgetBatch, Config
from wigglewell.workflow.config.setups import sources_of_an_order
from wigglewell.workflow.config.shorthand import located
from wigglewell.workflow.fingerprint import fingerprint, module_file
from wigglewell.workflow.inputs import bands_file, design_files, objective_files
from wigglewell.workflow.own_rules import tables_written
from wigglewell.workflow.provenance import CODE
from wigglewell.workflow.snakemake_internals import rules_of

log = logging.getLogger(__name__)


def any_of(names: Iterable[str]) -> str:
    """A wildcard constraint. It matches nothing if there are no names."""
    return "|".join(re.escape(name) for name in sorted(set(names))) or "(?!)"


class OwnDesign(NamedTuple):
    """Two functions of a rule's wildcards: one for `unpack` in its `input`, and one for its `params.problem`."""

    inputs: Callable[[Any], dict[str, list[str]]]
    problem: Callable[[Any], str]


class Planner(CheckedConfig):
    """The rules know it as `planner`."""

    # Problems to optimise

    def problem(self, study: str, design: str) -> Problem:
        return self.config.problem(study, self.design(study, design))

    def series_problem(self, study: str) -> Problem:
        """The study's optimiser at the top-level budget and cutoff. The series itself sets the objective."""
        self.study(study)
        return self.config.problem(study, Design("reliable"))

    def budget_batches(self, study: str) -> list[BudgetBatch]:
        self.part(study, "budget_sweep")
        return self.config.budget_batches(study)

    def reactor_problem(self, study: str, blur: str, case: str = "sheared") -> Problem:
        self.part(study, "reactor_sweep")
        return self.config.reactor_problem(study, float(blur), sheared=case != "unsheared")

    def ge_problem(self, study: str, shear: str, budget: str) -> Problem:
        self.part(study, "ge_sweep")
        return self.config.ge_problem(study, float(shear), float(budget))

    def own_design(self, **keys: Any) -> OwnDesign:
        """For a user's rule: the `inputs` and the `problem` of a design with these config keys."""
        with stopping_on_errors():
            design = parse(Design, located(keys, self.root))

        @cache
        def problem_in(study: str) -> Problem:
            with stopping_on_errors(), threadpool_limits(1):
                check_design(self.config, study, design)
            return self.config.problem(study, design)

        def problem(wildcards: Any) -> Problem:
            return problem_in(wildcards.get("study", next(iter(self.config.studies))))

        def inputs(wildcards: Any) -> dict[str, list[str]]:
            found = problem(wildcards)
            return {"bands": self.bands_for(found), "objective": self.files_of_objective(found)}

        return OwnDesign(inputs, lambda wildcards: to_json(problem(wildcards)))

    # Inputs

    def code(self, script: str, *modules: str) -> Callable[[Any], str]:
        """Return a rule's parameter `code`: a digest of the script, and of all the package's code that it reaches."""
        files = self.root / "scripts" / f"{script}.py", *map(module_file, modules)
        digest = cache(lambda: CODE + fingerprint(*files))  # only when a target needs the rule
        return lambda _: digest()

    @property
    def bands(self) -> str:
        """The file of the device's own strain."""
        return bands_file(self.config.device.strain)

    @cached_property
    def bands_of_tolerances(self) -> list[str]:
        return sorted(map(bands_file, strains_in(self.config.device, self.config.tolerances, ())))

    def bands_for(self, *problems: Problem) -> list[str]:
        """The files of every strain in their scenarios."""
        strains = (strains_in(problem.device, problem.tolerances, problem.scenarios) for problem in problems)
        return sorted({bands_file(strain) for of_one in strains for strain in of_one})

    def bands_of_batch(self, name: str, batch: int) -> list[str]:
        """The files of every strain in one batch of a map."""
        return sorted(map(bands_file, self.map(name).strains(batch)))

    def files_of_objective(self, problem: Problem | None) -> list[str]:
        """Those of a user's objective, so that an edit to one reruns its designs."""
        with stopping_on_errors():
            return objective_files(problem.objective) if problem else []

    def real_atoms_inputs(self, study: str, rounds: int) -> dict[str, list[str]]:
        """The wells' files, and the batches of so many rounds."""
        settings = self.part(study, "real_atoms")
        cells = [
            f"results/{study}/cells/{done}_{batch}.nc" for done in range(rounds) for batch in range(settings.batches)
        ]
        others = [one.file for one in (*settings.recipes.values(), settings.chips) if one]
        return {"designs": design_files(study, settings.designs), "others": others, "rounds": cells}

    def rough_wafers(self, study: str) -> dict[str, str]:
        """Each one's file, by a name that can be a file's too."""
        settings = self.part(study, "rough")
        designs = zip(settings.designs, design_files(study, settings.designs), strict=True)
        files = {name.replace("/", "."): file for name, file in designs}
        return files | {name: recipe.file for name, recipe in settings.recipes.items()}

    @cached_property
    def order(self) -> str:
        """The sources of a recommendation's request, as JSON."""
        with stopping_on_errors():
            order_of(sources := sources_of_an_order(self.raw, self.root, self.overrides))
        return to_json([nested(source.values) for source in sources])

    def abinit_input(self, case: str) -> str:
        """Asked for before any job starts, which is the time to say what must be installed."""
        with stopping_on_errors():
            abinit.check_installed()
        return abinit.input_of(CASES[case])

    # Names and targets

    def designs_with(self, key: str) -> list[str]:
        """The names of all designs that have an `objective`, or a `shape`."""
        designs = (item for study in self.config.studies.values() for item in study.designs.items())
        return [name for name, design in designs if getattr(design, key)]

    def shown_in(self, study: str, figure: str) -> tuple[str, ...]:
        """A figure's designs. The gallery also gets each design of the user's that no figure lists."""
        figures = self.study(study).figures
        if figure != GALLERY:
            return figures[figure] if FIGURES[figure].designs else ()  # the others draw the study's tables
        placed = {*self.config.profiles, *(name for listed in figures.values() for name in listed)}
        own = [name for name in self.design_names(study) if not is_built_in(name) and name not in placed]
        return (*figures[figure], *own)

    def labels_in(self, study: str) -> dict[str, str]:
        """Return the labels that designs have been given, by the names that the designs have in this study."""
        return {
            key if name == study else f"{name}/{key}": design.label
            for name, one in self.config.studies.items()
            for key, design in one.designs.items()
            if design.label and (name == study or f"{name}/{key}" in self.config.studies[study].borrowed)
        }

    def config_as_drawn(self) -> Config:
        """The config, with the designs that each default study's figures really show."""
        studies = dict(self.config.studies)
        for name in self.default_studies():
            figures = {figure: self.shown_in(name, figure) for figure in studies[name].figures}
            studies[name] = replace(studies[name], figures=figures)
        return replace(self.config, studies=studies)

    @property
    def measured_profiles(self) -> list[str]:
        return [name for name, entry in self.config.profiles.items() if entry.measurements]

    @property
    def fit_targets(self) -> list[str]:
        tables = [f"results/measured/fits/{name}.csv" for name in self.measured_profiles]
        return tables + [f"figures/measured/fits/{name}.png" for name in self.measured_profiles]

    def study_targets(self, name: str) -> list[str]:
        study, targets = self.study(name), []
        if study.designs:
            targets.append(f"results/{name}/summary.csv")
        if study.claims:
            targets.append(f"results/{name}/claims.csv")
        if study.rough:
            targets += [f"results/{name}/rough.csv", f"figures/{name}/rough.png"]
        if study.chips:
            targets += self.fit_targets
        targets += [file for file in self.own_tables(name) if file.startswith(f"results/{name}/") and study.designs]
        targets += [f"results/{name}/{file}" for key, file in TABLES.items() if getattr(study, key, None)]
        return targets + [f"{figure_stem(name, figure)}.{form}" for figure in study.figures for form in ("png", "pdf")]

    @cached_property
    def _default_studies(self) -> list[str]:
        whens = {name: study.when for name, study in self.config.studies.items() if not study.is_empty}
        return [
            name for name, when in whens.items() if when == "always" or (when == "possible" and self.is_possible(name))
        ]

    def default_studies(self) -> list[str]:
        """Those that the default target makes."""
        return self._default_studies

    def default_targets(self) -> list[str]:
        return [file for name in self.default_studies() for file in self.study_targets(name)]

    def map_targets(self) -> list[str]:
        if not self.maps:
            log.warning("The config has no maps. Add --configfile config/examples/wiggle_map.yaml, or your own.")
        patterns = "results/maps/{}.nc", "figures/maps/{}.png", "figures/maps/{}.pdf"
        return [pattern.format(name) for pattern in patterns for name in self.maps]

    # The baseline

    def own_tables(self, study: str) -> list[str]:
        return tables_written(rules_of(self._workflow), study, self.root)

    def baseline_files(self, name: str | None) -> list[str]:
        """Return the results that the baseline keeps of one study or target, or else of the default target."""
        if name == "maps":
            return [file for file in self.map_targets() if file.endswith(".nc")]
        if name in baseline.OF_TARGETS:
            return baseline.OF_TARGETS[name]
        names = [name] if name else self.default_studies()
        files = [] if name else [*self.fit_targets, *self.own_tables("")]
        for one in names:
            designs = self.design_names(one) if self.study(one).designs else []
            files += [*design_files(one, designs), *self.study_targets(one), *baseline.further(one, self.study(one))]
        return [file for file in dict.fromkeys(files) if file.startswith("results/") and "//" not in file]

    def files_to_compare(self, name: str | None) -> list[str]:
        """Return the same files. One that the baseline lacks stops the run before any job."""
        files = self.baseline_files(name)
        with stopping_on_errors("Regression failed: "):
            baseline.check_stored(files, self.config.studies, name)
        return files
