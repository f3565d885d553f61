"""A target with real atoms: design with averaged planes, check the design, and correct the aim."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from wigglewell.design.optimize import Progress
from wigglewell.design.problem import Problem
from wigglewell.design.target import Outcome
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.real_atoms import RealAtoms
from wigglewell.predict.workers import Workers

CLEARANCE = 2.0  # standard errors by which the check must pass the target
FIRST_AIM, HEADROOM = 1.25, 1.04  # factors on the target, and on a corrected aim
WASTEFUL = 1.2  # a check that passes the target by this factor is worth a lower aim
MOST_AIMS = 5


class Aimed(NamedTuple):
    """`found` was designed for the `aim`, and real atoms guarantee `guaranteed_ueV`."""

    found: Outcome
    aim_ueV: float
    guaranteed_ueV: float
    error_ueV: float

    @property
    def sure_ueV(self) -> float:
        return self.guaranteed_ueV - CLEARANCE * self.error_ueV


def aimed(
    problem: Problem,
    search: Callable[[Problem], Outcome],
    averaged: Callable[[Outcome], Prediction],
    progress: Progress,
) -> Aimed:
    """The design with the lowest aim whose check clears the target, or else the one that comes nearest."""
    target = problem.target_ueV
    assert target
    aim, checks = FIRST_AIM * target, []
    for _ in range(MOST_AIMS):
        found = search(replace(problem, target_ueV=round(aim, 1)))
        real = RealAtoms.of(averaged(found), Workers())
        checks.append(check := Aimed(found, aim, real.guarantee.splitting_ueV, real.guarantee_error_ueV))
        progress(f"aimed at {aim:.0f} µeV, real atoms guarantee {check.guaranteed_ueV:.0f} ± {check.error_ueV:.0f} µeV")
        has_cleared = any(one.sure_ueV >= target for one in checks)
        is_wasteful = len(checks) == 1 and check.sure_ueV > WASTEFUL * target
        if (has_cleared and not is_wasteful) or (found.shortfall and not has_cleared):
            break
        aim = HEADROOM * (found.guaranteed_ueV or aim) * min(target / max(check.sure_ueV, 1e-9), 2.0)
    if cleared := [one for one in checks if one.sure_ueV >= target]:
        best = min(cleared, key=lambda one: one.aim_ueV)
        return best._replace(found=best.found._replace(shortfall=""))
    best = max(checks, key=lambda one: one.sure_ueV)
    missed = (
        f"With real atoms, the best recipe guarantees {best.guaranteed_ueV:.0f} ± {best.error_ueV:.0f} µeV, which does "
        f"not clear {target:g} µeV by {CLEARANCE:g} standard errors."
    )
    if advice := checks[-1].found.shortfall:
        missed += f" The rest is about averaged planes, which real atoms have not checked. {advice}"
    return best._replace(found=best.found._replace(shortfall=missed))
