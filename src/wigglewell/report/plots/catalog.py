"""The figures that a study can ask for. To add one, write a module here with a `draw`, and list it in `FIGURES`."""

from typing import NamedTuple


class Drawing(NamedTuple):
    module: str  # in wigglewell.report.plots; its `draw` takes the designs, if any, and the tables
    designs: int = 0  # how many designs it needs at least
    tables: tuple[str, ...] = ()


# A study's results, with their files in results/<study>/. One that has a config key of its name is optional.
TABLES = {
    "table": "statistics/table.nc",
    "budget_sweep": "statistics/budget_sweep.nc",
    "field_sweep": "statistics/field_sweep.nc",
    "cutoff_sweep": "cutoff_sweep.nc",
    "pareto": "pareto.nc",
    "versus": "versus.nc",
    "model_curves": "model_curves.nc",
    "robustness": "robustness.nc",
    "qubit": "qubit.nc",
    "reactor_sweep": "reactor_sweep.nc",
    "ge_sweep": "ge_sweep.nc",
    "chips": "chips.nc",
    "real_atoms": "real_atoms.nc",
}


def figure_stem(study: str, figure: str) -> str:
    """A figure's path without its suffix."""
    return f"figures/{figure}" if study == "published" else f"figures/{study}/{figure}"


GALLERY = "fig3_designs"  # a user's own designs join this figure by themselves
FIGURES = {
    "fig1_valleys": Drawing("valleys", designs=1),
    "fig2_decomposition": Drawing("decomposition", designs=1),
    GALLERY: Drawing("gallery", designs=1),
    "fig4_budgets": Drawing("budgets", tables=("budget_sweep",)),
    "fig5_field": Drawing("field", tables=("field_sweep",)),
    "fig6_inverted": Drawing("gallery", designs=1),
    "fig7_comparison": Drawing("comparison", tables=("table",)),
    "models": Drawing("models", tables=("table",)),
    "model_curves": Drawing("model_curves", tables=("model_curves",)),
    "versus": Drawing("versus", tables=("versus",)),
    "pareto": Drawing("pareto", tables=("table", "pareto")),
    "cutoffs": Drawing("cutoffs", tables=("cutoff_sweep",)),
    "degradation": Drawing("degradation", tables=("robustness",)),
    "shuttling": Drawing("shuttling", tables=("robustness",)),
    "speeds": Drawing("speeds", tables=("qubit",)),
    "reactors": Drawing("reactors", tables=("reactor_sweep",)),
    "germanium": Drawing("germanium", tables=("ge_sweep",)),
    "chips": Drawing("chips", tables=("chips",)),
    "real_atoms": Drawing("real_atoms", tables=("real_atoms",)),
}
