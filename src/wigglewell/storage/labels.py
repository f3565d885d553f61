"""Each stored variable's units, as UDUNITS reads them, its label and any comment. No result depends on these.

A declared quantity or option brings its own, so the list has only the other variables.
"""

VARIABLES: dict[str, tuple[str, ...]] = {
    # bands
    "n": ("1", "harmonic of G0"),
    "strain": ("1", "strain tensor"),
    "k0": ("1/nm", "valley wave number"),
    "k1": ("1/nm", "distance from the valley to the zone edge"),
    "mass_l": ("1", "longitudinal effective mass, in electron masses"),
    "mass_t": ("1", "transverse effective mass, in electron masses"),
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
    "is_grown": ("1", "1 if the profile is a crystal with no recipe"),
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
    "probability": ("1", "probability of a quantile"),
    "quantile_ueV": ("ueV", "quantile of the splitting"),
    "sensitivity": ("ueV nm/mV", "derivative of the mean splitting by the field"),
    # robustness
    "guaranteed_inner_ueV": ("ueV", "lowest quantile over the scenarios drawn inside the box"),
    "guaranteed_after_growth_ueV": ("ueV", "guaranteed splitting of the recipe after the growth response"),
    "against_guaranteed_ueV": (
        "ueV",
        "guaranteed splitting of another design",
        "It is in the same reactor and device.",
    ),
    "landscapes": ("1", "number of rough landscapes that were solved"),
    "guaranteed_real_atoms_ueV": ("ueV", "guaranteed splitting with real atoms"),
    "guaranteed_real_atoms_error_ueV": ("ueV", "one standard error of the guaranteed splitting with real atoms"),
    "target_ueV": ("ueV", "guaranteed splitting for which the least shear was sought"),
    "by_field_mv_nm_ueV": ("ueV", "quantile of the splitting against the field"),
    "by_ge_scale_ueV": ("ueV", "quantile of the splitting against the Ge calibration"),
    "by_growth_rate_ueV": ("ueV", "quantile of the splitting against the growth rate"),
    "by_blur_nm_ueV": ("ueV", "quantile of the splitting against blur"),
    "ge_scale": ("1", "factor on the Ge fraction"),
    "growth_rate": ("1", "factor on all thicknesses"),
    "blur_nm": ("nm", "standard deviation of a Gaussian blur"),
    "shuttle_clear_chance": ("1", "chance that a channel has no spot below the threshold, as planned"),
    "shuttle_spots": (
        "1",
        "expected spots below the threshold",
        "They are as planned. A long stretch counts once for each width of the dot.",
    ),
    "shuttle_low_share": ("1", "share of a channel's length that lies below the threshold, as planned"),
    "shuttle_note": ("1", "what the spots and the chance of none assume"),
    "measured_spin_valley_neV": ("neV", "spin-valley coupling that was measured in a dot"),
    "shuttle_method": ("1", "how the chance of a clear channel was found"),
    "threshold_ueV": ("ueV", "threshold of the splitting"),
    "sampled_chance": ("1", "share of the sampled channels"),
    "sampled_threshold_ueV": ("ueV", "threshold that this share of the sampled channels stays above"),
    "x": ("nm", "position along the channel"),
    "landscape_ueV": ("ueV", "splitting along one sampled channel"),
    # fits and chips
    "end": ("1", "end of an interval or range"),
    "measured_ueV": ("ueV", "measured splitting, or its bound"),
    "measured_side": (
        "1",
        "side of a bound",
        "It is -1 if the splitting lies below the value, 1 if above, and 0 if it was measured.",
    ),
    "measured_error_ueV": ("ueV", "standard error of the measured splitting"),
    "position_nm": ("nm", "position of the dot"),
    "nu_interval_ueV": ("ueV", "90 % interval of the deterministic splitting"),
    "sigma_interval_ueV": ("ueV", "90 % interval of the disorder scale"),
    "mean_interval_ueV": ("ueV", "90 % interval of the mean splitting"),
    "share_below": ("1", "share of dots below the threshold"),
    "share_below_interval": ("1", "90 % interval of the share of dots below the threshold"),
    "chance_all_above": ("1", "chance that all qubits lie above the threshold"),
    "chance_all_above_interval": ("1", "90 % interval of the chance that all qubits lie above the threshold"),
    "qubits": ("1", "number of qubits"),
    "independent_dots": ("1", "independent dots that would give the mean as precisely"),
    "dot_length_nm": ("nm", "length of the dot, from the correlation of near points"),
    "singlet_triplet": ("1", "1 if the values only bound the valley splitting from below"),
    "energy_ueV": ("ueV", "splitting"),
    "fitted_share": ("1", "share of dots below the splitting, by the fit"),
    "fitted_share_interval": ("1", "90 % interval of the share of dots below the splitting"),
    "predicted_nu_ueV": ("ueV", "deterministic splitting in the model"),
    "predicted_sigma_ueV": ("ueV", "disorder scale in the model"),
    "predicted_mean_ueV": ("ueV", "mean splitting in the model"),
    "mean_range_ueV": ("ueV", "range of the model's mean splitting over what is not known"),
    "verdict": ("1", "how the model compares with the measurement"),
    "verdict_in_words": ("1", "that verdict, which lower bounds can only leave as not ruled out"),
    "shear_range": ("1", "sizes of the shear at which the model is consistent"),
    "chip": ("1", "chip"),
    "source": ("1", "where the measurement is published"),
    "read": ("1", "how directly it was read from there"),
    "note": ("1", "remark on the chip"),
    "ge_in_well": ("1", "Ge fraction in the well, as the source gives it"),
    "inferred_ge_in_well": (
        "1",
        "inferred Ge fraction in the well",
        "With this much Ge, evenly spread, the model would give the measured mean.",
    ),
    # optimisation
    "scenarios": ("1", "scenarios that the design was optimised or judged over"),
    "objective": ("1", "cost of the objective, without penalties"),
    "cost": ("1", "cost of the final crystal, in the worst of the listed scenarios"),
    "coefficients": (
        "1",
        "unknowns of the design space",
        "They are the constant, the cosines and the sines of x_K in √nm, or each layer's Ge.",
    ),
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
    # ensembles
    "typical_run": ("1", "number of the run that the design is, from 0"),
    "runs": ("1", "size of the ensemble"),
    "low_nu_ueV": ("ueV", "deterministic splitting that 5 % of the runs fall below"),
    "high_nu_ueV": ("ueV", "deterministic splitting that 5 % of the runs exceed"),
    "low_sigma_ueV": ("ueV", "disorder scale that 5 % of the runs fall below"),
    "high_sigma_ueV": ("ueV", "disorder scale that 5 % of the runs exceed"),
    # axes
    "design": ("1", "design"),
    "case": ("1", "which shear a recipe was made for"),
    "study": ("1", "study"),
    "optimizer": ("1", "optimisation method"),
    "point": ("1", "index along the Pareto front"),
    "goal": ("1", "name of the objective"),
    "uniform_ge": ("1", "uniform Ge fraction in the well"),
    "wiggle_period_nm": ("nm", "period of the wiggle"),
    "cutoff": ("1", "cutoff wave number, in 2π/a0"),
    "budget": ("1", "Ge budget"),
    "snapshot_mv_nm": ("mV/nm", "electric field of a stored state"),
    "reaches_target": ("1", "1 if the guaranteed splitting reaches the target"),
    "mobility_limit_note": ("1", "how far to trust the mobility limit"),
    "mobility_cm2_Vs": ("cm2/(V s)", "measured Hall mobility"),
    "sigma_limit_ueV": ("ueV", "largest σ that the mobility allows, by a derivation that is untested"),
    # the parameters of a map or of a record
    "interface_nm": ("nm", "width of both interfaces"),
    "uniform": ("1", "uniform Ge fraction"),
    "wiggle_budget": ("1", "Ge budget of the wiggle well"),
    "wiggle_q": ("1", "wiggle wave number, in 2π/a0"),
    "wiggle_phase_deg": ("degree", "wiggle phase"),
    "spike_height": ("1", "spike height"),
    "spike_z_nm": ("nm", "spike position"),
    "spike_width_nm": ("nm", "spike width"),
    # the conditions of an evaluation
    "zeeman_ueV": ("ueV", "Zeeman energy"),
    "guaranteed_quantile": ("1", "share of dots that may fall below the guarantee"),
    "shuttle_um": ("um", "length of the shuttle's channel"),
    "speed_m_s": ("m/s", "speed of the shuttled electron"),
    "max_excitation": ("1", "highest chance of a valley excitation that is accepted"),
    "cells": ("1", "number of cells of real atoms"),
    "cell_side": ("1", "atoms along each side of a cell's plane"),
    "seed": ("1", "seed of the sampling"),
    "precision": ("1", "relative standard error that the sampling aims for"),
    "sampling_note": ("1", "how the numbers were sampled"),
}
OF_THE_RUNS = ("layer_error_nm", "layer_error", "run_share", "blur_tolerance", "shear_tolerance", "residual_ge")


def attributes_of(name: str) -> dict[str, str] | None:
    """Return a variable's attributes. The declarations are imported only now, since a job that draws needs none."""
    if name in VARIABLES:
        return dict(zip(("units", "long_name", "comment"), VARIABLES[name], strict=False))
    from wigglewell.guarantee.scenarios import Tolerances
    from wigglewell.parameters import options_of
    from wigglewell.physics.device import Device
    from wigglewell.physics.growth import Growth
    from wigglewell.physics.nuclei import Isotopes
    from wigglewell.physics.rice import Statistics
    from wigglewell.physics.rough.heights import Roughness
    from wigglewell.physics.well import Well
    from wigglewell.predict.quantities import QUANTITIES
    from wigglewell.predict.quantity import stored_attributes

    options = options_of(Well) | options_of(Growth) | options_of(Statistics) | Device.flat_options()
    options |= options_of(Roughness) | options_of(Isotopes) | {key: options_of(Tolerances)[key] for key in OF_THE_RUNS}
    if name in QUANTITIES:
        return QUANTITIES[name].attributes
    declared = options.get(name)
    return stored_attributes(name, declared.unit, declared.label, declared.meaning) if declared else None
