"""Modules that have moved can still be imported under their old names, as old scripts and pickles do."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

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
PREFIX = "wigglewell."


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


def keep_old_names() -> None:
    """First in line, since an upgrade can leave an old folder behind with nothing but bytecode in it."""
    sys.meta_path.insert(0, _MovedModules())
