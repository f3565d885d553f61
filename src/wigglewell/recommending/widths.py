"""What a plain well guarantees and costs at each width, for the report's chart."""

from contextlib import suppress
from dataclasses import replace

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.runs import in_few_runs
from wigglewell.physics.models import AVERAGED
from wigglewell.recommending.forecasts import prediction_of
from wigglewell.recommending.question import Question
from wigglewell.recommending.recipes import Recipe
from wigglewell.request.requirements import GUARANTEE, LEVEL_SPREAD, T2_STAR

WIDTHS_ML = (*range(8, 17), 18, 20, 24)


def against_the_width(question: Question, barrier_ge: float) -> list[dict[str, float]]:
    """With averaged planes, and from few runs. A width that holds no electron is left out."""
    request, rows = replace(question.between(barrier_ge).request, model=AVERAGED), []
    for recipe in (Recipe((width,), (), barrier_ge) for width in WIDTHS_ML):
        well = prediction_of(recipe, request)
        with suppress(WigglewellError):
            rows.append(
                {
                    "width_ml": recipe.width_ml,
                    "barrier_ge": barrier_ge,
                    GUARANTEE: in_few_runs(well.worst_case, recipe.stack, request.growth, request.tolerances),
                    "highest_field_mv_nm": abs(well.prices.highest_field_mv_nm),
                    "worst_field_mv_nm": abs(well.prices.worst_field_mv_nm),
                    LEVEL_SPREAD: well.value_of(LEVEL_SPREAD) or 0.0,
                    T2_STAR: well.prices.t2_star_us,
                }
            )
    return rows
