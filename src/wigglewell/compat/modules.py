"""Modules and names that have moved can still be imported from where they were, as old scripts and pickles do."""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# Each old module, with those that hold its contents now. The first two were folders.
MOVED: dict[str, tuple[str, ...]] = {
    "analysis": (),
    "pipeline": (),
    "analysis.chips": ("storage.export", "studies.chips"),
    "analysis.claims": ("studies.judging", "studies.claims"),
    "analysis.designs": ("answers.designs",),
    "analysis.display": ("tables.layout", "tables.evaluation"),
    "analysis.evaluation": ("answers.evaluation",),
    "analysis.fit": ("answers.fit",),
    "analysis.fit_display": ("tables.fit",),
    "analysis.fit_result": ("answers.fit_result",),
    "analysis.model_curves": ("studies.model_curves",),
    "analysis.predictions": ("physics.models.columns", "answers.predictions"),
    "analysis.reactors": ("studies.reactors",),
    "analysis.robustness": ("studies.robustness",),
    "analysis.series": ("studies.series",),
    "analysis.settings": ("config.settings",),
    "analysis.statistics": ("studies.statistics",),
    "analysis.summary": ("studies.summary",),
    "analysis.sweeps": ("studies.sweeps",),
    "analysis.verdicts": ("answers.verdicts",),
    "analysis.versus": ("studies.versus",),
    "layout": ("workspace.layout",),
    "maps.axes": ("config.map_axes",),
    "maps.plan": ("config.map_plan",),
    "pipeline.checks": ("workflow.checks",),
    "pipeline.config": ("config.names", "config.entries", "config.schema"),
    "pipeline.figures": ("plots.catalog",),
    "pipeline.fingerprint": ("workflow.fingerprint",),
    "pipeline.folder": ("workflow.earlier_results", "compat.hooks"),
    "pipeline.inputs": ("workflow.inputs",),
    "pipeline.job": ("workflow.job",),
    "pipeline.lock": ("workflow.lock",),
    "pipeline.outcome": ("workflow.outcome",),
    "pipeline.run": ("compat.hooks",),
    "pipeline.shorthand": ("config.shorthand",),
    "pipeline.validation": ("config.validation",),
    "reading.direction": ("reading.profiles.direction",),
    "reading.noise": ("reading.profiles.noise",),
    "reading.resample": ("reading.profiles.resample",),
    "reading.rounding": ("reading.profiles.rounding",),
    "reading.samples": ("reading.profiles.samples",),
    "reading.scatter": ("reading.profiles.scatter",),
    "reading.spectrum": ("reading.profiles.spectrum",),
    "reading.wells": ("reading.profiles.wells",),
    "reproduction": ("workspace.layout", "workspace.reproduce"),
    "storage.profile": ("compat.stored_profile",),
}
# Names that a module has lost, with the module that has them now.
RETIRED = {
    "answers.designs": {"with_its_guarantee": "compat.retired"},
    "answers.evaluation": {
        "evaluate_profile": "answers.evaluating",
        "MOMENTS": "compat.retired",
        "DIRECTION_MATTERS": "answers.remarks",
    },
    "api": dict.fromkeys(("P", "R"), "api.arguments"),
    "cli.commands": {"FRAGILE": "answers.designs"},
    "cli.main": {"Parser": "cli.parsers", "FORMATS": "cli.parsers", "MODEL_HELP": "compat.retired"},
    "cli.settings": {"shear_known": "compat.retired"},
    "design.optimize": dict.fromkeys(
        ("make_cost", "PENALTY_SLACK", "FINALISTS", "TIE", "INNER_MARGIN", "OFFSET_MARGIN", "WARM", "INNER_ROUNDS"),
        "design.solver",
    ),
    "design.target": dict.fromkeys(
        ("LEAST_BUDGET", "MOST_OF_THE_ALLOY", "FINEST_BUDGET", "MOST_TRIES", "LONGEST_STRIDE", "USUAL_POWER"),
        "design.budgets",
    )
    | {"Candidate": "design.candidates", "HIGHEST_SHEAR": "design.advice"},
    "explore.controls": dict.fromkeys(
        "slider number whole_number choice text switch field dot_size shear blur segregation of_a_format".split(),  # noqa: SIM905
        "compat.retired_controls",
    )
    | {"device_controls": "compat.retired_controls", "UNKNOWN_COLUMNS": "compat.retired_views"},
    "explore.chip": {"OPTIONAL_COLUMNS": "compat.retired_views"},
    "explore.data_entry": {"DataEntry": "compat.retired_entry"},
    "explore.wafer": {
        "device_of": "compat.retired_controls",
        **dict.fromkeys(("Wafer", "BLUR_HELP", "SLIDERS"), "compat.retired_views"),
        "FIGURE": "explore.view",
    },
    "explore.recipe": dict.fromkeys(
        ("Recipe", "DESIGN_FILE", "RECIPE_FILE", "DESIGN", "TARGET_HELP", "NO_LIMIT", "UNCHECKED"),
        "compat.retired_views",
    )
    | {"FIGURE": "explore.view"},
    "explore.view": {"figure_download": "compat.retired_views", "CORRECTIONS": "explore.data_entry"},
    "explore.numbers": dict.fromkeys(("costs", "LARGE"), "compat.retired_views"),
    "explore.work": {"Printed": "compat.retired_controls"},
    "reading.layout.doubts": {"check_the_rest": "compat.retired"},
    "tables.evaluation": {"LARGEST_LOSS": "compat.retired"},
    "physics.scenarios": {"guarantee": "physics.worst_case"},
    "physics.models.columns": {"in_model": "quantities.quantity"},
    "plots.style": dict.fromkeys(("Look", "LOOKS", "literal"), "plots.looks"),
    "studies.summary": dict.fromkeys(("PER_MODEL", "PER_MODEL_AT_STEP", "model_labels"), "compat.retired"),
}
PREFIX = "wigglewell."


def _finder_of_retired_names(*modules: str) -> Callable[[str], Any]:
    """A module's `__getattr__`, which Python asks for the names that the module lacks."""
    homes = {name: home for module in modules for name, home in RETIRED.get(module, {}).items()}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"this module of wigglewell has no attribute {name!r}")
        return getattr(import_module(PREFIX + homes[name]), name)

    return find


class _MovedModules:
    """A finder and loader for the import system."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        homes = MOVED.get(name.removeprefix(PREFIX)) if name.startswith(PREFIX) else None
        return None if homes is None else ModuleSpec(name, self, is_package=not homes)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Let Python make an empty one."""

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__.removeprefix(PREFIX)]:
            contents = vars(import_module(PREFIX + home))
            vars(module).update({name: value for name, value in contents.items() if not name.startswith("__")})
        vars(module)["__getattr__"] = _finder_of_retired_names(*MOVED[module.__name__.removeprefix(PREFIX)])


class _RetiredNames:
    """A finder that leaves a module as it is, but lets it hand on the names that it has lost."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not (name.startswith(PREFIX) and name.removeprefix(PREFIX) in RETIRED):
            return None
        if not (spec := PathFinder.find_spec(name, path)) or not spec.loader:
            return None
        execute = spec.loader.exec_module

        def with_retired_names(module: ModuleType) -> None:
            execute(module)
            vars(module)["__getattr__"] = _finder_of_retired_names(name.removeprefix(PREFIX))

        spec.loader.exec_module = with_retired_names  # type: ignore[method-assign]
        return spec


def keep_old_names() -> None:
    """First in line, since an upgrade can leave an old folder behind with nothing but bytecode in it."""
    sys.meta_path[:0] = [_MovedModules(), _RetiredNames()]
