"""The prediction of the model `real_atoms`, whose cells are solved on all cores."""

import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from operator import attrgetter, methodcaller
from typing import Any

from wigglewell.answers.predictions import Prediction
from wigglewell.physics.constants import Array
from wigglewell.physics.models import AVERAGED, make_model
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.real_atoms.check import GUARANTEE_SLACK, Cells, Check, Limit, Order, Trial
from wigglewell.physics.real_atoms.estimate import Estimate
from wigglewell.physics.rice import Statistics, zeeman_ueV
from wigglewell.physics.scenarios import Guarantee

CHUNK = 4  # cells that a process takes at once; they take about ten times as long as what they share


def solve_cells(trial: Trial, orders: list[Order]) -> list[Array]:
    """On one thread, since more would change the last digits."""
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return [trial.solve(order.purpose, order.number) for order in orders]


def chunks(orders: list[Order]) -> Iterator[list[Order]]:
    """Each of one scenario."""
    for _, group in groupby(orders, attrgetter("scenario")):
        alike = list(group)
        yield from (alike[first : first + CHUNK] for first in range(0, len(alike), CHUNK))


def _run(check: Check, next_orders: Callable[[], list[Order]], task: str) -> None:
    """Solve round after round, and show the progress on the standard error."""
    from joblib import Parallel, delayed

    while orders := next_orders():
        parts, done = list(chunks(orders)), 0
        jobs = (delayed(solve_cells)(check.trials[part[0].scenario], part) for part in parts)
        for part, results in zip(parts, Parallel(n_jobs=-1, return_as="generator")(jobs), strict=True):
            check.record(part, results)
            before, done = done, done + len(part)
            if done // 20 > before // 20 or before == 0 or done == len(orders):
                print(f"real atoms, {task}: {done} of {len(orders)} cells in this round", file=sys.stderr)


@dataclass(eq=False)
class RealAtoms(Prediction):
    """The state and the effect of the data's noise are the averaged model's. A step and no shear are not solved."""

    cells: Cells = field(default_factory=Cells)

    @cached_property
    def check(self) -> Check:
        return Check(self.profile, self.device, self.tolerances, self.cells)

    @cached_property
    def averaged(self) -> Prediction:
        return Prediction(AVERAGED, self.profile, self.device, self.tolerances, self.bands, self.probes)

    @cached_property
    def solver(self) -> Model:
        return make_model(AVERAGED, self.profile.grid, self.bands(self.device.strain), self.device)

    @cached_property
    def estimate(self) -> Estimate:
        _run(self.check, self.check.nominal_orders, "ν and σ")
        return self.check.estimate()

    @cached_property
    def limit(self) -> Limit:
        _ = self.estimate  # first, so that it never depends on whether the guarantee was asked for
        _run(self.check, self.check.guarantee_orders, "the guarantee")
        return self.check.limit()

    @cached_property
    def solution(self) -> Solution:
        state, (nu, sigma, _, _) = self.averaged.solution, self.estimate
        return Solution(complex(nu / 2e3), (sigma / 1e3) ** 2 / 2, state.energy, state.density, state.potential)

    @cached_property
    def uncertainties(self) -> tuple[float, float]:
        (of_nu, of_sigma), found = self.averaged.uncertainties, self.estimate
        return math.hypot(of_nu, found.nu_error_ueV), math.hypot(of_sigma, found.sigma_error_ueV)

    @cached_property
    def guarantee(self) -> Guarantee:
        return Guarantee(self.limit.splitting_ueV, self.limit.scenario)

    without_shear = at_step = guarantee_at_step = None  # type: ignore[assignment]

    def sampling_errors(self, statistics: Statistics) -> dict[str, Any]:
        """One standard error of each number, under that number's key."""
        found = self.estimate
        errors: dict[str, Any] = {"nu_ueV": found.nu_error_ueV, "sigma_ueV": found.sigma_error_ueV}
        errors |= {name: found.error_of(attrgetter(name)) for name in ("mean_ueV", "std_ueV", "zeta", "q")}
        quantiles = {f"{p:g}": found.error_of(methodcaller("quantile_ueV", p)) for p in statistics.probabilities}
        below_zeeman = methodcaller("chance_below", zeeman_ueV(statistics.magnetic_field_t))
        limit = self.attempt("limit")
        return errors | {
            "quantiles_ueV": quantiles,
            "chance_below_zeeman": found.error_of(below_zeeman),
            "guaranteed_ueV": limit and limit.error_ueV,
            "mobility_limit_cm2_Vs": found.error_of(lambda law: self.solver.mobility_limit_cm2_Vs(law.sigma_ueV)),
        }

    def doubts(self) -> list[str]:
        found, precision, imprecise = self.estimate, self.cells.precision, []
        if (
            found.nu_error_ueV > self.check.trials[0].allowed_nu_error
            or found.sigma_error_ueV > precision * found.sigma_ueV
        ):
            imprecise.append("ν or σ")
        if (limit := vars(self).get("limit")) and limit.error_ueV > GUARANTEE_SLACK * precision * limit.splitting_ueV:
            imprecise.append("the guarantee")
        of_the_state = [f"In the {AVERAGED} model: {text}" for text in self.averaged.solution.warnings]
        texts = [
            f"With real atoms, the cells ran out before {what} had the precision that was asked for."
            for what in imprecise
        ]
        return list(dict.fromkeys(super().doubts() + of_the_state + texts))
