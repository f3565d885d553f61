"""Every quantity that the models share, in the order of the table's rows. To add one, add a function here.

A function's arguments name the parts of a predictor that it needs, and only those are solved. A predictor that lacks
one of them does not give the quantity. What one model alone knows is an `observable` of its solution instead.
"""

from collections.abc import Callable
from typing import Any

from wigglewell.guarantee.runs import USUAL_ERROR_NM, OverRuns
from wigglewell.guarantee.scenarios import Guarantee
from wigglewell.guarantee.worst_shuttle import Shuttle
from wigglewell.physics.conveyor import GOOD
from wigglewell.physics.models import AVERAGED, ROUGH
from wigglewell.physics.models.atomistic import qubit
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.rice import Splitting, Statistics, zeeman_ueV
from wigglewell.physics.rough.level import Level
from wigglewell.physics.rough.sample import Landscapes
from wigglewell.physics.stack import Stack
from wigglewell.predict.prices import Prices
from wigglewell.predict.quantity import QUANTITIES, quantity
from wigglewell.predict.verdict import MET, Verdict
from wigglewell.request.requirements import SHUTTLE

__all__ = ["QUANTITIES"]


@quantity("µeV", "ν, deterministic", title="Deterministic part ν", uncertainty="nu_uncertainty_ueV")
def nu_ueV(law: Splitting) -> float:
    """The deterministic splitting, which the profile gives to every dot."""
    return law.nu_ueV


@quantity("µeV", "σ, disorder", title="Disorder σ", uncertainty="sigma_uncertainty_ueV")
def sigma_ueV(law: Splitting) -> float:
    """The disorder, by which random Ge atoms make the dots differ."""
    return law.sigma_ueV


@quantity("µeV")
def nu_uncertainty_ueV(uncertainties: tuple[float, float]) -> float:
    """One standard error of ν, from the data's noise and from any sampling."""
    return uncertainties[0]


@quantity("µeV")
def sigma_uncertainty_ueV(uncertainties: tuple[float, float]) -> float:
    """One standard error of σ, from the data's noise and from any sampling."""
    return uncertainties[1]


@quantity("µeV", "mean", title="Mean splitting")
def mean_ueV(law: Splitting) -> float:
    """The mean splitting over all dots."""
    return law.mean_ueV


@quantity("µeV", "mean without shear")
def mean_without_shear_ueV(without_shear: Solution) -> float:
    """The mean splitting with no shear. It is given where much of ν rests on the shear."""
    return without_shear.splitting.mean_ueV


@quantity("µeV", "spread, std")
def std_ueV(law: Splitting) -> float:
    """The standard deviation of the splitting from dot to dot."""
    return law.std_ueV


@quantity("µeV", "quantile", ".0f")
def quantiles_ueV(law: Splitting, statistics: Statistics) -> dict[str, float]:
    """For each of some probabilities, the splitting that this share of the dots falls below."""
    return {f"{share:g}": law.quantile_ueV(share) for share in statistics.probabilities}


@quantity()
def zeta(law: Splitting) -> float:
    """The paper's measure of reliability, ν/2σ."""
    return law.zeta


@quantity(label="Q, deterministic share", form=".3f")
def q(law: Splitting) -> float:
    """The share of the mean splitting that is deterministic."""
    return law.q


@quantity(label="chance below Zeeman ({zeeman_ueV:.0f} µeV at {magnetic_field_t:g} T)", form=".2g")
def chance_below_zeeman(law: Splitting, statistics: Statistics) -> float:
    """The share of the dots whose splitting lies below the Zeeman energy."""
    return law.chance_below(zeeman_ueV(statistics.magnetic_field_t))


@quantity(label="chance below the need ({threshold_ueV:.0f} µeV)", form=".2g", is_of_the_need=True)
def chance_below_threshold(law: Splitting, statistics: Statistics) -> float:
    """The share of the dots whose splitting lies below the threshold, as planned."""
    return law.chance_below(statistics.needed_ueV)


@quantity(is_of_the_need=True)
def meets_threshold(verdict: Verdict) -> bool | None:
    """The verdict: whether the lowest excitation reaches the threshold, and the wafer keeps every limit."""
    return verdict.is_met


@quantity(is_of_the_need=True)
def is_in_doubt(is_past_the_rice_law: bool) -> bool:
    """Whether the well's next state is so near that the Rice law is in doubt."""
    return is_past_the_rice_law


@quantity(is_of_the_need=True)
def least_shear(shear_for: Callable[[float], float | None], guarantee: Guarantee, statistics: Statistics) -> Any:
    """The least shear up to 0.5 % at which the guarantee would reach the threshold, with any range moved along."""
    return shear_for(statistics.needed_ueV)


@quantity("µeV")
def guaranteed_uncertainty_ueV(noise_of_the_guarantee: float) -> float:
    """One standard error of the guarantee, from the data's noise."""
    return noise_of_the_guarantee


@quantity("µeV", "guaranteed", ".0f", title="Guaranteed splitting", uncertainty="guaranteed_uncertainty_ueV")
def guaranteed_ueV(guarantee: Guarantee) -> float:
    """The splitting that all dots but the tolerances' quantile exceed, in the worst scenario of most runs."""
    return guarantee.splitting_ueV


@quantity("µeV", "guaranteed as planned", ".0f")
def guaranteed_as_planned_ueV(runs: OverRuns, as_planned: Guarantee) -> float:
    """The guaranteed splitting if each layer had its thickness. It is given where the layers have errors."""
    return as_planned.splitting_ueV


@quantity("µeV", f"with layer errors of {USUAL_ERROR_NM:g} nm: about", ".0f")
def guaranteed_with_layer_errors_ueV(with_usual_errors: float) -> float:
    """A quick estimate of what nine runs in ten reach if each layer is off by 0.05 nm, where no error is given."""
    return with_usual_errors


@quantity(is_text=True)
def limiting_scenario(guarantee: Guarantee) -> str:
    """The scenario that sets the guaranteed splitting."""
    return guarantee.scenario


@quantity("cm²/Vs", "mobility limit, untested", ".3g", title="Mobility limit")
def mobility_limit_cm2_Vs(law: Splitting, solver: Model) -> float:
    """The most that the alloy lets a Hall bar's mobility be, by our own derivation, which is untested."""
    return solver.mobility_limit_cm2_Vs(law.sigma_ueV)


@quantity("cm²/Vs", "mobility limit from roughness", ".3g", only_in=AVERAGED)
def roughness_mobility_cm2_Vs(prices: Prices) -> float:
    """The most that rough interfaces let it be. Unless you give the roughness, it is 0.2 nm high and 10 nm long."""
    return prices.roughness_mobility_cm2_Vs


@quantity("mV/nm", "highest field that holds it", ".2f", title="Highest field", only_in=AVERAGED)
def highest_field_mv_nm(prices: Prices) -> float:
    """The highest field at which the well holds its electron for the least holding time, or else for a day."""
    return prices.highest_field_mv_nm


@quantity("s", "holding time, untested", ".2g", title="Holding time", only_in=AVERAGED)
def holding_time_s(prices: Prices) -> float:
    """The time after which the electron tunnels out of the well, at the worst field of the tolerances."""
    return prices.holding_time_s


@quantity("µs", "T2* from nuclei", ".2f", title="Dephasing time T2*", only_in=AVERAGED)
def t2_star_us(prices: Prices) -> float:
    """The time in which the spins of ²⁹Si and ⁷³Ge dephase the electron's spin, in a long measurement."""
    return prices.t2_star_us


@quantity("µeV", "at a monolayer step: ν")
def nu_at_step_ueV(at_step: Solution) -> float:
    """The deterministic splitting with a monolayer step through the dot's centre."""
    return at_step.nu_ueV


@quantity("µeV", "at a monolayer step: guaranteed", ".0f")
def guaranteed_at_step_ueV(guarantee_at_step: Guarantee) -> float:
    """The guaranteed splitting with a monolayer step through the dot's centre, if each layer has its thickness."""
    return guarantee_at_step.splitting_ueV


@quantity("meV", "level spread from roughness", ".2f", only_in=AVERAGED)
def level_spread_meV(level: Level) -> float:
    """The standard deviation of the dot's ground level from place to place, in the atomistic model."""
    return level.spread_meV


@quantity(only_in=AVERAGED)
def plain_mean_ge_fraction(stack: Stack) -> float:
    """The mean Ge fraction of the layers between the barriers, without the soft edges of the paper's budget."""
    return stack.mean_ge


@quantity("nm", "shift of the dot, rms", only_in=ROUGH)
def dot_shift_nm(landscapes: Landscapes) -> float:
    """The rms distance by which rough interfaces and the alloy pull the dot from the gates' centre."""
    return landscapes.shift_nm


@quantity(
    "MHz",
    "spread of the qubits' frequencies at {magnetic_field_t:g} T",
    ".3g",
    only_in=AVERAGED,
    is_slow=True,
    is_of_the_need=True,
)
def frequency_spread_MHz(solution: Any, statistics: Statistics) -> float:
    """The standard deviation of the qubits' frequencies from dot to dot, at the magnetic field and its angle."""
    return qubit.frequency_spread_MHz(solution.g_factor.valley, solution.splitting, statistics)


@quantity(
    label="shuttle: valley excitation",
    form=".2g",
    title="Valley excitation in a shuttle",
    uncertainty="shuttle_excitation_error",
)
def shuttle_excitation(shuttle: Shuttle) -> float:
    """The mean chance that a shuttled electron arrives in the upper valley, in the worst scenario of most runs."""
    return shuttle.arrival.excitation


@quantity()
def shuttle_excitation_error(shuttle: Shuttle) -> float:
    """One standard error of that chance from the sampled channels. It is zero where the formula gives it."""
    return shuttle.arrival.error


@quantity(label=f"shuttle: share of channels below {100 * GOOD:g} %", form=".3f")
def shuttle_good_share(shuttle: Shuttle) -> float:
    """The share of the channels in which that chance is below 0.1 %."""
    return shuttle.arrival.good_share


@quantity(label="shuttle: spin flips", form=".2g")
def shuttle_spin_flips(shuttle: Shuttle) -> float | None:
    """The expected number of spin flips at hot spots, in the scenario that is worst for them.

    It needs a model with β.
    """
    return shuttle.spin_flips


@quantity(is_text=True)
def shuttle_scenario(shuttle: Shuttle) -> str:
    """The scenario that sets the chance of an excitation, and whether a formula or an integration gave that."""
    return f"{shuttle.scenario} ({shuttle.arrival.method})"


@quantity(is_of_the_need=True)
def meets_shuttle_need(shuttle: Shuttle, verdict: Verdict) -> bool | None:
    """Whether the chance of an excitation is at most the one that you accept."""
    return next((one.status == MET for one in verdict.findings if one.requirement.key == SHUTTLE), None)
