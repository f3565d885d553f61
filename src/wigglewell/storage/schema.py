"""What every stored result carries: units, long names, its parameters and versions."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.errors import WigglewellError
from wigglewell.parameters import to_json
from wigglewell.version import __version__

FORMAT_VERSION = 1

VARIABLES = {
    # bands
    "n": ("1", "harmonic of G0"),
    "strain": ("1", "strain tensor"),
    "k0": ("1/nm", "valley wave number"),
    "k1": ("1/nm", "distance from the valley to the zone edge"),
    "mass_l": ("m0", "longitudinal effective mass"),
    "mass_t": ("m0", "transverse effective mass"),
    "atomic_volume": ("nm3", "atomic volume"),
    "c2": ("1", "Bloch coefficient C2"),
    "c4": ("1", "Bloch coefficient C4"),
    "d4": ("1", "Bloch coefficient D4"),
    "b": ("1", "intravalley Bloch coefficient B"),
    # profiles and states
    "z": ("nm", "height above the well's centre"),
    "ge_fraction": ("1", "Ge fraction X"),
    "base_ge_fraction": ("1", "Ge fraction of the plain well, X_QW"),
    "recipe_ge_fraction": ("1", "Ge fraction to program, before the growth response"),
    "mean_ge_fraction": ("1", "mean Ge fraction in the well"),
    "point_z": ("nm", "height of a point in the user's file"),
    "point_ge_fraction": ("1", "Ge fraction of a point in the user's file"),
    "cap_z": ("nm", "height at which the cap begins"),
    "well_width_nm": ("nm", "well width"),
    "max_slope_per_nm": ("1/nm", "steepest slope of the Ge fraction"),
    "wiggle_amplitude": ("1", "wiggle amplitude"),
    "potential_meV": ("meV", "potential energy"),
    "energy_meV": ("meV", "energy of the vertical ground state"),
    "density": ("1/nm", "probability density of the envelope"),
    "valley_state": ("1", "valley state"),
    "valley_density": ("1/nm", "probability density with Bloch factors, averaged over the plane"),
    "k": ("1/nm", "wave number"),
    "psd": ("meV2", "power spectral density of potential times density"),
    # coupling and statistics
    "delta_real_ueV": ("ueV", "real part of the deterministic coupling"),
    "delta_imag_ueV": ("ueV", "imaginary part of the deterministic coupling"),
    "gamma_ueV2": ("ueV2", "covariance of the coupling"),
    "pseudo_real_ueV2": ("ueV2", "real part of the coupling's pseudo-covariance"),
    "pseudo_imag_ueV2": ("ueV2", "imaginary part of the coupling's pseudo-covariance"),
    "nu_ueV": ("ueV", "deterministic splitting"),
    "sigma_ueV": ("ueV", "disorder scale of the splitting"),
    "nu_uncertainty_ueV": ("ueV", "standard error of the deterministic splitting, from the data's noise"),
    "mean_ueV": ("ueV", "mean splitting"),
    "std_ueV": ("ueV", "standard deviation of the splitting"),
    "zeta": ("1", "deterministic coupling over disorder"),
    "q": ("1", "deterministic share of the mean splitting"),
    "probability": ("1", "probability of a quantile"),
    "quantile_ueV": ("ueV", "quantile of the splitting"),
    "chance_below_zeeman": ("1", "chance of a splitting below the Zeeman energy"),
    "sensitivity": ("ueV nm/mV", "derivative of the mean splitting by the field"),
    # robustness
    "guaranteed_ueV": ("ueV", "lowest quantile of the splitting over the scenarios"),
    "guaranteed_inner_ueV": ("ueV", "lowest quantile over the scenarios drawn inside the box"),
    "guaranteed_after_growth_ueV": ("ueV", "guaranteed splitting of the recipe after the growth response"),
    "limiting_scenario": ("1", "scenario that sets the guaranteed splitting"),
    "by_field_mv_nm_ueV": ("ueV", "quantile of the splitting against the field"),
    "by_ge_scale_ueV": ("ueV", "quantile of the splitting against the Ge calibration"),
    "by_growth_rate_ueV": ("ueV", "quantile of the splitting against the growth rate"),
    "by_blur_nm_ueV": ("ueV", "quantile of the splitting against blur"),
    "ge_scale": ("1", "factor on the Ge fraction"),
    "growth_rate": ("1", "factor on all thicknesses"),
    "blur_nm": ("nm", "standard deviation of a Gaussian blur"),
    "shuttle_clear_chance": ("1", "chance that a channel has no spot below the threshold"),
    "shuttle_spots": ("1", "expected spots below the threshold in a channel"),
    "shuttle_method": ("1", "how the chance of a clear channel was found"),
    "threshold_ueV": ("ueV", "threshold of the splitting"),
    "sampled_chance": ("1", "share of the sampled channels"),
    "sampled_threshold_ueV": ("ueV", "threshold that this share of the sampled channels stays above"),
    "x": ("nm", "position along the channel"),
    "landscape_ueV": ("ueV", "splitting along one sampled channel"),
    # optimisation
    "scenarios": ("1", "scenarios that the design was optimised over"),
    "objective": ("1", "cost of the objective, without penalties"),
    "coefficients": ("nm0.5", "Fourier coefficients of x_K: constant, cosines, sines"),
    "period_nm": ("nm", "period of x_K"),
    "model": ("1", "model"),
    "notes": ("1", "the models' warnings and refusals"),
    "status": ("1", "how the design ended"),
    "optimality": ("1", "residual of the first-order optimality conditions"),
    "start_objective": ("1", "objective at the end of each start"),
    "start_evaluations": ("1", "evaluations of each start"),
    "start_optimality": ("1", "first-order residual of each start"),
    "start_stop_reason": ("1", "why each start stopped"),
    "history_stage": ("1", "stage of each iteration"),
    "history_evaluations": ("1", "evaluations up to each iteration"),
    "history_seconds": ("s", "processor time up to each iteration"),
    "history_objective": ("1", "objective at each iteration"),
    # axes
    "design": ("1", "design"),
    "study": ("1", "study"),
    "optimizer": ("1", "optimisation method"),
    "point": ("1", "index along the Pareto front"),
    "goal": ("1", "name of the objective"),
    "uniform_ge": ("1", "uniform Ge fraction in the well"),
    "wiggle_period_nm": ("nm", "period of the wiggle"),
    "cutoff": ("2pi/a0", "cutoff wave number"),
    "budget": ("1", "Ge budget"),
    "field_mv_nm": ("mV/nm", "electric field"),
    "snapshot_mv_nm": ("mV/nm", "electric field of a stored state"),
}


def labelled(data: xr.Dataset) -> xr.Dataset:
    """Give each variable its units and long name. One that is not listed here must bring its own."""
    for name, variable in data.variables.items():
        units, long_name = VARIABLES.get(str(name)) or (variable.attrs["units"], variable.attrs["long_name"])
        variable.attrs.update(units=units, long_name=long_name)
    return data


def result(kind: str, parameters: Any, variables: Mapping[Any, Any], **attrs: Any) -> xr.Dataset:
    """A dataset that describes itself. It refuses NaN and infinity, unless a variable's `missing` says why it can."""
    versions = {"wigglewell_version": __version__, "format_version": FORMAT_VERSION}
    data = xr.Dataset(variables, attrs={"kind": kind, "parameters": to_json(parameters), **versions, **attrs})
    for name, variable in data.variables.items():
        if variable.dtype.kind == "f" and "missing" not in variable.attrs and not np.isfinite(variable.values).all():
            raise WigglewellError(f"{name} is not finite in the {kind} with the parameters {data.attrs['parameters']}")
    return labelled(data)


def parameters_of(designs: Mapping[str, xr.Dataset]) -> dict[str, Any]:
    """What made each design, for a result that is made from them."""
    return {name: json.loads(design.attrs["parameters"]) for name, design in designs.items()}
