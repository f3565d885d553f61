"""A design: one profile with its state and coupling."""

import logging
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.answers.evaluation import Evaluation
from wigglewell.answers.real_atoms import RealAtoms
from wigglewell.design.declarations import Objective
from wigglewell.design.optimize import Optimum
from wigglewell.design.problem import Problem
from wigglewell.design.target import search
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import K_UNIT
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL, make_model
from wigglewell.physics.models.base import Solution
from wigglewell.physics.models.columns import own_observables
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Profile, Well
from wigglewell.storage.record import Record, write_records
from wigglewell.storage.schema import labelled, result

OF_EACH_RUN = ("nu_ueV", "sigma_ueV", "objective", "mean_ge_fraction", "status", "pseudo_real_ueV2", "pseudo_imag_ueV2")
log = logging.getLogger(__name__)


def _spectrum(profile: Profile, state: Solution) -> dict[str, Any]:
    """|∫ e^(−ikz) U ψ² dz|², up to just past 2k0."""
    padded = 8 * len(profile.ge)
    k = 2 * np.pi * np.fft.rfftfreq(padded, profile.grid.step)
    shown = k < 2 * K_UNIT
    return {"k": k[shown], "psd": ("k", abs(np.fft.rfft(state.potential * state.density, padded))[shown] ** 2)}


def _measures(profile: Profile, well: Well | None) -> dict[str, float]:
    """Without a `well`, the mean Ge is taken between the interfaces."""
    return {
        "mean_ge_fraction": well.budget_weights @ profile.ge if well else profile.ge[profile.grid.inside].mean(),
        "max_slope_per_nm": abs(np.diff(profile.ge)).max() / profile.grid.step,
    }


def described(record: Record, bands: BandSource, well: Well | None = None) -> dict[str, Any]:
    """The variables of every design file, from a cold solve."""
    assert record.device
    grid, ge = record.crystal.grid, record.crystal.ge
    solver = make_model(record.model, grid, bands(record.device.strain), record.device)
    state = solver.solve(ge)
    own = {
        name: ((), getattr(state, name), {"units": found.units, "long_name": found.label})
        for name, found in own_observables(record.model).items()
    }
    return (
        _spectrum(record.crystal, state)
        | solver.details(state, ge)
        | own
        | write_records([record])
        | {
            **({"base_ge_fraction": ("z", well.base)} if well else {}),
            "potential_meV": ("z", state.potential),
            "density": ("z", state.density / grid.step),
            "energy_meV": state.energy,
            "nu_ueV": state.splitting.nu_ueV,
            "sigma_ueV": state.splitting.sigma_ueV,
            "delta_real_ueV": 1e3 * state.delta.real,
            "delta_imag_ueV": 1e3 * state.delta.imag,
            "gamma_ueV2": 1e6 * state.gamma,
            **_measures(record.recipe or record.crystal, well),
            "status": "fixed",
            "mobility_limit_cm2_Vs": solver.mobility_limit_cm2_Vs(state.sigma_ueV),
            "notes": " ".join(solver.warnings(state)) or "none",
        }
    )


def shaped_design(
    shape: Shape, well: Well, device: Device, bands: BandSource = compute_bands, model: str = DEFAULT_MODEL
) -> xr.Dataset:
    """A profile that a formula gives."""
    k1 = bands(device.strain).k1
    profile = shape.profile(well, k1)
    record = Record(profile, profile, Growth(), device, model)
    variables = described(record, bands, well) | {"wiggle_amplitude": shape.amplitude(well, k1)}
    return result("design", {"shape": shape, "well": well, "device": device}, variables, model=record.model)


def _of_real_atoms(real: RealAtoms) -> dict[str, Any]:
    """The state, the spectrum and the further observables stay the averaged model's."""
    found = real.estimate
    return {
        "nu_ueV": found.nu_ueV,
        "sigma_ueV": found.sigma_ueV,
        "nu_sampling_error_ueV": found.nu_error_ueV,
        "sigma_sampling_error_ueV": found.sigma_error_ueV,
        "delta_real_ueV": found.nu_ueV / 2,
        "gamma_ueV2": found.law.gamma_ueV2,
        "mobility_limit_cm2_Vs": real.solver.mobility_limit_cm2_Vs(found.sigma_ueV),
    }


def with_its_guarantee(design: xr.Dataset, real: RealAtoms) -> xr.Dataset:
    """That takes minutes to find again, so a stored file keeps it."""
    value, error, scenario = real.limit
    return labelled(
        design.assign(guaranteed_ueV=value, guaranteed_sampling_error_ueV=error, limiting_scenario=scenario)
    )


def evaluated_design(found: Evaluation, parameters: dict[str, Any], bands: BandSource = compute_bands) -> xr.Dataset:
    """A user's profile, with what was assumed about it."""
    variables = described(found.record, bands) | {"nu_uncertainty_ueV": found.nu_uncertainty_ueV, "status": "measured"}
    if points := found.points:
        variables |= {"point_z": ("file_point", points.z), "point_ge_fraction": ("file_point", points.ge)}
        variables |= {} if points.cap_nm is None else {"cap_z": points.cap_nm}
    if real := found.real_atoms:
        variables |= _of_real_atoms(real)
        parameters = parameters | {"cells": real.cells}
    notes = "\n".join(found.assumptions + found.warnings)
    return result("design", parameters | {"device": found.device}, variables, assumptions=notes, model=found.model)


def _history(optimum: Optimum) -> dict[str, Any]:
    best = optimum.best
    columns = zip(("stage", "evaluations", "seconds", "objective"), zip(*best.history, strict=True), strict=True)
    return {f"history_{name}": ("iteration", list(values)) for name, values in columns} | {
        "objective": best.objective,
        "coefficients": ("term", best.coefficients),
        **optimum.space.details(best.coefficients),
        "optimality": best.optimality,
        "start_objective": ("start", [run.objective for run in optimum.runs]),
        "start_evaluations": ("start", [run.history[-1].evaluations for run in optimum.runs]),
        "start_optimality": ("start", [run.optimality for run in optimum.runs]),
        "start_stop_reason": ("start", [run.stop_reason for run in optimum.runs]),
        "status": optimum.status,
        "scenarios": ("scenario", list(map(str, optimum.scenarios))),
    }


def _ensemble(optimum: Optimum, bands: BandSource) -> dict[str, Any]:
    """The key numbers and the crystal of every run, if there are several."""
    if not optimum.ensemble:
        return {}
    rows = [described(record_of(member), bands, optimum.space.well) | _history(member) for member in optimum.ensemble]
    variables = {f"run_{name}": ("run", [row[name] for row in rows]) for name in OF_EACH_RUN if name in rows[0]}
    crystals = [member.profile.ge for member in optimum.ensemble]
    return variables | {"run_ge_fraction": (("run", "z"), crystals), "typical_run": optimum.member}


def record_of(optimum: Optimum) -> Record:
    problem = optimum.problem
    return Record(optimum.profile, optimum.recipe, problem.growth, problem.device, problem.model)


def optimized_design(
    problem: Problem, bands: BandSource = compute_bands, objective: Objective | None = None
) -> xr.Dataset:
    """Solve a problem. The result keeps the optimiser's history and why it stopped."""
    optimum, guaranteed_ueV, shortfall = search(problem, bands, objective, log.info)
    problem, record = optimum.problem, record_of(optimum)
    variables = described(record, bands, optimum.space.well) | _history(optimum) | _ensemble(optimum, bands)
    status, reason = optimum.status, optimum.best.stop_reason
    usual = "not converged" if problem.optimizer.method == "penalty" else "converged"  # penalties always stall
    log.log(
        logging.INFO if status in ("converged", usual) else logging.WARNING,
        f"{problem.objective} at a budget of {problem.budget:g}: "
        f"{reason if reason.startswith(status) else f'{status} ({reason})'}, "
        f"objective {optimum.best.objective:.6g}, mean Ge {variables['mean_ge_fraction']:.5f}",
    )
    if variables["notes"] != "none":
        log.warning(f"In the {record.model} model: {variables['notes']}")
    if problem.target_ueV:
        variables |= {
            "target_ueV": problem.target_ueV,
            "guaranteed_ueV": guaranteed_ueV,
            "reaches_target": np.int8(not shortfall),
        }
    if shortfall:
        log.warning(shortfall)
        variables["notes"] = f"{shortfall} {variables['notes']}".removesuffix(" none")
    return result("design", problem, variables, stop_reason=reason, model=record.model)
