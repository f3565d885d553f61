"""The predictor that solves the dot in three dimensions, over random interfaces and a random alloy."""

import sys
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from wigglewell.errors import OutsideModelError
from wigglewell.guarantee.real_atoms import Cells
from wigglewell.physics.models import ROUGH
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.rice import Splitting
from wigglewell.physics.rough.dot import Dots, Mesh, Wafer
from wigglewell.physics.rough.sample import Landscapes
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.predictor import Predictor
from wigglewell.predict.quantity import Quantity
from wigglewell.predict.workers import Workers

MEMORY_MB, REPORTED_EVERY = 350, 10
WIDEST_MESH = 24  # columns. The square grows with the pull on the dot
FEWEST_IN_A_TAIL = 5  # dots, below a quantile that is to be trusted


def solve_landscape(wafer: Wafer, number: int) -> Dots:
    """On one thread, since more would change the last digits."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return wafer.dots(number)


def wafer_of(flat: Prediction, seed: int) -> Wafer:
    if flat.request.roughness.roughness_nm and not flat.stack:
        raise OutsideModelError(
            f"the model {ROUGH} moves each interface, and a profile of points has none. Give the table of layers that "
            "was grown, with the reactor's blur (--interdiffusion-nm), or leave out the roughness"
        )
    pull = level.pull if (level := flat.attempt("level")) else 0.0
    columns = min(Mesh().columns + 2 * round(max(pull - 0.8, 0) / Mesh().spacing), WIDEST_MESH)
    return Wafer(flat.profile, flat.stack, flat.growth, flat.device, flat.request.roughness, seed, Mesh(columns))


@dataclass(eq=False)
class Rough(Predictor):
    """The state, ν and σ are those of `flat` interfaces. Without `workers`, it has only the `dots` that it is given."""

    flat: Prediction
    workers: Workers | None
    dots: list[Dots] = field(default_factory=list)

    @classmethod
    def of(cls, flat: Prediction, workers: Workers, dots: list[Dots] | None = None) -> "Rough":
        return cls(ROUGH, flat.profile, flat.request, flat.bands, flat, None if dots else workers, dots or [])

    @property
    def cells(self) -> Cells:
        return self.request.sampling

    @cached_property
    def wafer(self) -> Wafer:
        return wafer_of(self.flat, self.cells.seed)

    def _needed(self) -> int:
        return Landscapes(self.dots, self.flat.law).needed_for(self.cells.precision)

    @cached_property
    def landscapes(self) -> Landscapes:
        wafer = self.wafer
        if self.workers:
            with self.workers.pool(MEMORY_MB) as pool:
                while (needed := self._needed()) > len(self.dots):
                    for found in pool.map(solve_landscape, [(wafer, i) for i in range(len(self.dots), needed)]):
                        self.dots.append(found)
                        if len(self.dots) % REPORTED_EVERY == 1 or len(self.dots) == needed:
                            print(f"rough interfaces: {len(self.dots)} of {needed} landscapes", file=sys.stderr)
        return Landscapes(self.dots, self.flat.law)

    @property
    def law(self) -> Splitting:
        return self.landscapes.law

    @property
    def solver(self) -> Model:
        return self.flat.solver

    @property
    def solution(self) -> Solution:
        return self.flat.solution

    @property
    def uncertainties(self) -> tuple[float, float]:
        return self.flat.uncertainties

    def sampling_error(self, quantity: Quantity, **instead: Any) -> Any:
        value = self.value(quantity, **instead)
        if value is None or not {"law", "landscapes"} & set(quantity.needs):
            return None

        def error_of(entry: str | None) -> float:
            def among(some: Landscapes) -> float:
                found = self.value(quantity, **instead, law=some.law, landscapes=some)
                return found if entry is None else found[entry]

            error = self.landscapes.error_of(among)
            return error if error > 1e-9 * abs(among(self.landscapes)) else 0.0

        return {entry: error_of(entry) for entry in value} if isinstance(value, dict) else error_of(None)

    @property
    def sampling(self) -> dict[str, Any]:
        return {"landscapes": len(self.dots), "seed": self.cells.seed, "precision": self.cells.precision}

    @property
    def note(self) -> str:
        spacing = max(x[1] - x[0] for x in self.wafer.axes)
        return (
            f"The model {self.model} gives the lowest excitation of {len(self.landscapes.law.values)} dots in "
            f"{len(self.dots)} random landscapes, as planned and with the seed {self.cells.seed}. "
            "Its ν and σ are those of flat "
            "interfaces. Each ± is one standard error. "
            f"Roughness much shorter than its mesh of {spacing:.1f} nm is left out. That would lower a thin well's "
            "mobility, which our limit does not count."
        )

    def doubts(self) -> list[str]:
        found, count = super().doubts(), len(self.landscapes.law.values)
        if self._needed() > len(self.dots):
            found.append("With rough interfaces, the landscapes ran out before the mean had the precision asked for.")
        if min(self.statistics.probabilities) * count < FEWEST_IN_A_TAIL:
            found.append(f"With rough interfaces, {count} dots are too few for the lowest quantile (--precision).")
        return found
