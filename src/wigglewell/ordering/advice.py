"""What would be enough, when no recipe meets the need. Each piece of advice names a recipe that was judged with it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from wigglewell.config.setup import OwnLimits
from wigglewell.errors import WigglewellError
from wigglewell.ordering.finder import Finder, search_for
from wigglewell.ordering.kinds import plain_wells
from wigglewell.ordering.order import Order
from wigglewell.ordering.recipes import Recipe
from wigglewell.ordering.requirements import Requirement, requirements_of
from wigglewell.parameters import options_of
from wigglewell.physics.growth import Growth
from wigglewell.physics.least_shear import HIGHEST_SHEAR, with_shear
from wigglewell.physics.shuttling import Shuttling

SHEARS = (0.0002, 0.0003, 0.0005, 0.0007, 0.001, 0.0013, 0.0016, 0.002, 0.003, HIGHEST_SHEAR)
SHARES = (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.22, 0.16, 0.12, 0.085, 0.06, 0.04, 0.02)  # of a bound, or of the need
BLURS_NM = (0.4, 0.3, 0.25, 0.2, 0.15)
LAYER_ERRORS_NM = (0.1, 0.05, 0.03, 0.02, 0.01)
EXCITATIONS = (1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1)
ORBITAL_MEV = (3, 4, 5, 6, 8)
WIDEST_ML = 30  # of the plain wells that are tried for advice


class Change(NamedTuple):
    words: str
    flags: str
    order: Order


Ladder = list[Change]  # ever larger changes of one thing


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def _of_the_device(order: Order) -> Iterator[Ladder]:
    device, tolerances = order.setup.device, order.setup.tolerances
    shears = []
    for shear in (size if device.strain.xy >= 0 else -size for size in SHEARS if size > abs(device.strain.xy)):
        sheared, moved = with_shear(shear, device, tolerances)
        ends = f" --shear-range {min(moved.shear):g},{max(moved.shear):g}" if moved.shear else ""
        shears.append(
            Change(
                f"a shear of {100 * shear:g} %",
                f"--shear {shear:g}{ends}",
                order.changed(device=sheared, tolerances=moved),
            )
        )
    yield shears
    if not (device.orbital_energy_y_mev or tolerances.orbital_energy_mev):
        yield [
            Change(
                f"a smaller dot, with an orbital energy of {mev} meV",
                f"--orbital-energy {mev}",
                order.changed(device=replace(device, orbital_energy_mev=mev)),
            )
            for mev in ORBITAL_MEV
            if mev > device.orbital_energy_mev
        ]


def _of_the_reactor(order: Order) -> Iterator[Ladder]:
    growth, tolerances = order.setup.growth, order.setup.tolerances
    only = " --four-tau-nm 0" * bool(growth.four_tau_nm)
    yield [
        Change(
            f"a blur of {blur:g} nm",
            f"--interdiffusion-nm {blur:g}{only}",
            order.changed(growth=Growth(blur, growth.segregation_nm)),
        )
        for blur in BLURS_NM
        if blur < growth.blur_nm
    ]
    yield [
        Change(
            f"layer errors of {error:g} nm",
            f"--layer-error-nm {error:g}",
            order.changed(tolerances=replace(tolerances, layer_error_nm=error)),
        )
        for error in LAYER_ERRORS_NM
        if error < tolerances.layer_error_nm
    ]


def _with_limit(order: Order, requirement: Requirement, bound: Any) -> Change:
    flag = options_of(OwnLimits)[requirement.limit].flag
    limits = replace(order.setup.limits, **{requirement.limit: bound})
    return Change(
        f"a limit that allows {requirement.words.format(bound)}", f"{flag} {bound:g}", order.changed(limits=limits)
    )


def _of_the_shuttle(order: Order, shuttling: Shuttling, accepted: float) -> Ladder:
    return [
        Change(
            f"a shuttle that may excite with a chance of {chance:g}",
            f"--max-excitation {chance:g}",
            order.changed(shuttling=replace(shuttling, max_excitation=chance)),
        )
        for chance in EXCITATIONS
        if chance > accepted
    ]


def _of_the_bounds(order: Order) -> Iterator[Ladder]:
    need, *limits = requirements_of(order)
    if (shuttling := order.setup.shuttling) and shuttling.max_excitation:
        yield _of_the_shuttle(order, shuttling, shuttling.max_excitation)
    for one in (one for one in limits if one.limit):
        bounds = (_two_digits(one.bound * share if one.is_least else one.bound / share) for share in SHARES)
        low, high = options_of(OwnLimits)[one.limit].between or (0, 0)
        yield [_with_limit(order, one, bound) for bound in bounds if low <= bound <= high]
    highest = min(need.bound, 600 * min(order.setup.device.orbital_energies))  # more would be past the orbital state
    yield [
        Change(
            f"a need of {ueV:g} µeV",
            f"--threshold {ueV:g}",
            order.changed(statistics=replace(order.setup.statistics, threshold_ueV=ueV)),
        )
        for ueV in (_two_digits(share * highest) for share in SHARES)
    ]


def ladders(order: Order) -> list[Ladder]:
    return [ladder for ladder in (*_of_the_device(order), *_of_the_reactor(order), *_of_the_bounds(order)) if ladder]


def first_enough(ladder: Ladder, nearest: Sequence[Recipe]) -> dict[str, str] | None:
    """The least change with which a plain well, or one of the `nearest` recipes, surely meets all requirements."""
    for change in ladder:
        recipes = [one for one in plain_wells(change.order)[0] if one.width_ml <= WIDEST_ML]
        finder = Finder(search := search_for(change.order), [[*recipes, *nearest]], solves=0)
        try:
            if search.rank(finder.best()).likely_excess:
                continue
            recipe = finder.settled().estimate.recipe
        except WigglewellError:  # outside the model
            continue
        if not search.rank(recipe).likely_excess:
            return {"change": change.words, "flags": change.flags, "recipe": str(recipe)}
    return None
