"""The figures that a study can ask for."""

from typing import NamedTuple


class Drawing(NamedTuple):
    module: str  # in wigglewell.plots; its `draw` takes the designs, if any, and the tables
    designs: int = 0  # how many designs it needs at least
    tables: tuple[str, ...] = ()


FIGURES = {
    "fig1_valleys": Drawing("valleys", designs=1),
    "fig2_decomposition": Drawing("decomposition", designs=1),
    "fig3_designs": Drawing("gallery", designs=1),
    "fig4_budgets": Drawing("budgets", tables=("budget_sweep",)),
    "fig5_field": Drawing("field", tables=("field_sweep",)),
    "fig6_inverted": Drawing("gallery", designs=1),
    "fig7_comparison": Drawing("comparison", tables=("table",)),
}
