"""The predictor that corrects the atomistic model with cells of real atoms."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from wigglewell.guarantee.real_atoms import GUARANTEE_SLACK, OTHER_CONVENTION, Check, Limit, Order, Specimen
from wigglewell.guarantee.runs import OverRuns
from wigglewell.guarantee.scenarios import Guarantee
from wigglewell.guarantee.worst_shuttle import Shuttle
from wigglewell.physics.constants import Array
from wigglewell.physics.models import REAL_ATOMS
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.real_atoms.estimate import Estimate
from wigglewell.physics.rice import Factors, Splitting, room_needed_meV
from wigglewell.physics.shuttling import Shuttling
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.predictor import Predictor
from wigglewell.predict.quantity import Quantity
from wigglewell.predict.verdict import Verdict
from wigglewell.predict.workers import Workers
from wigglewell.request.request import Request
from wigglewell.request.requirements import GUARANTEE, SHUTTLE

CHUNK = 4  # cells that a process takes at once; they take about ten times as long as what they share
REPORTED_EVERY = 20  # cells
SHOWS_THE_LOSS = 1.5  # ν/2σ, above which a check tells what real atoms would take at another shear
LEAST_KEPT = 0.64  # of an averaged guarantee, in any of our checks. It stands in below that
USUAL_FACTORS = Factors(nu=0.86, sigma=1.12)  # a little worse than our checks of thin wells and of slabs have found


def on_the_terminal(text: str) -> None:
    print(text, file=sys.stderr)


def solve_cells(trial: Specimen, orders: list[Order]) -> list[Array]:
    """Solve some cells of one scenario on one thread, since more would change the last digits."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return [trial.solve(order.purpose, order.number) for order in orders]


def chunks(orders: list[Order]) -> Iterator[list[Order]]:
    """The orders in small groups, each of which belongs to one scenario."""
    for _, group in groupby(orders, attrgetter("scenario")):
        alike = list(group)
        yield from (alike[first : first + CHUNK] for first in range(0, len(alike), CHUNK))


@dataclass(eq=False)
class RealAtoms(Predictor):
    """The state and the effect of the data's noise are those of the `averaged` planes.

    Without `workers` it solves no cell itself, and says what those that the `check` holds already give.
    """

    averaged: Prediction
    check: Check
    workers: Workers | None = field(default_factory=Workers)
    progress: Callable[[str], None] = on_the_terminal

    @classmethod
    def of(
        cls, averaged: Prediction, workers: Workers | None, progress: Callable[[str], None] = on_the_terminal
    ) -> "RealAtoms":
        request = averaged.request
        check = Check(averaged.profile, request.device, request.tolerances, request.sampling)
        return cls(REAL_ATOMS, averaged.profile, request, averaged.bands, averaged, check, workers, progress)

    def under(self, request: Request) -> "RealAtoms":
        """Return the same crystal's prediction for another request. The same conditions keep its cells."""
        other = self.of(self.averaged.under(request), self.workers, self.progress)
        if (request.device, request.tolerances) == (self.device, self.tolerances):
            other.check = self.check
        return other

    def _sample(self, next_orders: Callable[[], list[Order]], task: str) -> None:
        """Solve round after round, and report the progress."""
        if not self.workers:
            return
        with self.workers.pool(self.check.cells.memory_mb) as pool:
            while orders := next_orders():
                parts, done = list(chunks(orders)), 0
                tasks = [(self.check.trials[part[0].scenario], part) for part in parts]
                for part, results in zip(parts, pool.map(solve_cells, tasks), strict=True):
                    self.check.record(part, results)
                    before, done = done, done + len(part)
                    if done // REPORTED_EVERY > before // REPORTED_EVERY or before == 0 or done == len(orders):
                        self.progress(f"real atoms, {task}: {done} of {len(orders)} cells in this round")

    @cached_property
    def estimate(self) -> Estimate:
        self._sample(self.check.nominal_orders, "ν and σ")
        return self.check.estimate()

    @cached_property
    def limit(self) -> Limit:
        _ = self.estimate  # first, so that it never depends on whether the guarantee was asked for
        averaged, needed = self.averaged, self.statistics.needed_ueV
        as_planned = needed * averaged.as_planned.splitting_ueV / (averaged.guarantee.splitting_ueV or math.inf)
        self._sample(partial(self.check.guarantee_orders, as_planned), "the guarantee")
        return self.check.limit()

    @property
    def solver(self) -> Model:
        return self.averaged.solver

    @property
    def law(self) -> Splitting:
        return self.estimate.law

    @property
    def factors(self) -> Factors:
        """Where there is too little ν to show its loss, the usual loss stands in."""
        averaged = self.averaged.law
        of_nu = self.law.nu_ueV / averaged.nu_ueV if averaged.zeta > SHOWS_THE_LOSS else USUAL_FACTORS.nu
        return Factors(of_nu, self.law.sigma_ueV / (averaged.sigma_ueV or math.inf))

    @property
    def shuttling(self) -> Shuttling | None:
        return self.averaged.shuttling

    @cached_property
    def shuttle(self) -> Shuttle | None:
        """Real atoms are taken to change ν and σ in each scenario as they do in the plan."""
        return self.averaged.track_with(self.factors).shuttle(self.shuttling) if self.shuttling else None

    @property
    def is_past_the_rice_law(self) -> bool:
        return self.averaged.solution.has_a_state_within(room_needed_meV(self.law))

    @cached_property
    def verdict(self) -> Verdict:
        own = {GUARANTEE: self.guarantee.splitting_ueV}
        if shuttle := self.attempt("shuttle"):
            own[SHUTTLE] = shuttle.arrival.excitation

        def value_of(key: str) -> float | None:
            return own[key] if key in own else self.averaged.value_of(key, self.factors)

        return Verdict.on(self.request, value_of, self.noise_of_the_guarantee)

    @property
    def noise_of_the_guarantee(self) -> float:
        return self.averaged.noise_of_the_guarantee

    @cached_property
    def solution(self) -> Solution:
        state, law = self.averaged.solution, self.law
        return Solution(complex(law.nu_ueV / 2e3), law.gamma_ueV2 / 1e6, state.energy, state.density, state.potential)

    @cached_property
    def uncertainties(self) -> tuple[float, float]:
        (of_nu, of_sigma), found = self.averaged.uncertainties, self.estimate
        return math.hypot(of_nu, found.nu_error_ueV), math.hypot(of_sigma, found.sigma_error_ueV)

    @property
    def as_planned(self) -> Guarantee:
        return Guarantee(self.limit.splitting_ueV, self.limit.scenario)

    @property
    def runs(self) -> OverRuns | None:
        """Real atoms are taken to change each run's guarantee by the factor by which they change the plan's."""
        if not (averaged := self.averaged.runs):
            return None
        (value, scenario), planned = averaged.guarantee, self.averaged.as_planned.splitting_ueV or math.inf
        factor = self.limit.splitting_ueV / planned
        error = math.hypot(factor * averaged.error_ueV, value * self.limit.error_ueV / planned)
        return OverRuns(Guarantee(factor * value, scenario), error, averaged.tried)

    @property
    def guarantee(self) -> Guarantee:
        return runs.guarantee if (runs := self.runs) else self.as_planned

    @property
    def guarantee_error_ueV(self) -> float:
        return runs.error_ueV if (runs := self.runs) else self.limit.error_ueV

    def shear_for(self, needed_ueV: float) -> float | None:
        """That of the averaged planes, for a need that is raised by the loss to real atoms and by two errors."""
        kept = LEAST_KEPT
        if self.averaged.law.zeta > SHOWS_THE_LOSS and (averaged := self.averaged.guarantee.splitting_ueV):
            kept = max((self.guarantee.splitting_ueV - 2 * self.guarantee_error_ueV) / averaged, 1e-3)
        return self.averaged.shear_for(needed_ueV / kept)

    def sampling_error(self, quantity: Quantity, **instead: Any) -> Any:
        """How far the quantity moves when the parts that it needs are off by their own standard errors."""
        value = self.value(quantity, **instead)
        if value is None or quantity.is_text or ("guarantee" in quantity.needs and quantity.unit != "µeV"):
            return None
        if "guarantee" in quantity.needs:
            raised = self.guarantee._replace(splitting_ueV=self.guarantee.splitting_ueV + self.guarantee_error_ueV)
            return abs(self.value(quantity, **instead, guarantee=raised) - value)
        if "law" not in quantity.needs:
            return None

        def error_of(entry: str | None) -> float:
            def under(law: Splitting) -> float:
                moved = self.value(quantity, **instead, law=law)
                return moved if entry is None else moved[entry]

            return self.estimate.error_of(under)

        return {entry: error_of(entry) for entry in value} if isinstance(value, dict) else error_of(None)

    @property
    def sampling(self) -> dict[str, Any]:
        cells = self.check.cells
        return {
            "cells": len(self.check.draws),
            "cell_side": cells.side,
            "seed": cells.seed,
            "precision": cells.precision,
        } | self.averaged.sampling

    @property
    def note(self) -> str:
        return (
            f"{self.model} corrects the {self.averaged.model} model, from {len(self.check.draws)} random cells of side "
            f"{self.check.cells.side} with the seed {self.check.cells.seed}. Each ± is one standard error. A "
            f"convention of the model is open, and the other choice would raise σ by {OTHER_CONVENTION}. "
            f"{self.averaged.note}"
        ).strip()

    def _imprecise(self) -> Iterator[str]:
        found, precision = self.estimate, self.check.cells.precision
        is_nu_imprecise = found.nu_error_ueV > self.check.trials[0].allowed_nu_error
        if is_nu_imprecise or found.sigma_error_ueV > precision * found.sigma_ueV:
            yield "ν or σ"
        if (limit := vars(self).get("limit")) and limit.error_ueV > GUARANTEE_SLACK * precision * limit.splitting_ueV:
            yield "the guarantee"

    def doubts(self) -> list[str]:
        of_the_state = [f"In the {self.averaged.model} model: {text}" for text in self.averaged.solution.warnings]
        of_the_cells = [
            f"With real atoms, the cells ran out before {what} had the precision that was asked for."
            for what in self._imprecise()
            if not self.check.cells.until_decided
        ]
        return [*of_the_state, *of_the_cells, *super().doubts()]
