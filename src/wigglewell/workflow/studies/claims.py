"""The paper's claims beside our results. `judging` has the rules that decide them."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from wigglewell.physics.constants import A0, K_UNIT, MONOLAYER, Array
from wigglewell.physics.rice import Splitting
from wigglewell.storage.runs import runs_of
from wigglewell.workflow.studies.judging import Claim, about, above, alike, printed, rising

A, B, C = "a_max_deterministic", "b_reliable", "c_min_disorder"
D, E, F = "d_min_deterministic", "e_max_disorder", "f_max_variance"
SPIKE, WIGGLE, PLAIN = "ge_spike", "conventional_wiggle", "plain_smooth"
NEEDED = (A, B, C, D, E, F, SPIKE, WIGGLE, PLAIN)
SWEPT = (B, SPIKE, WIGGLE)
MODULATED = {"(A)": A, "(B)": B}


def _laws(data: xr.Dataset) -> Splitting:
    """One design's Rice laws, with the runs along the first axis."""
    return Splitting(runs_of(data, "nu_ueV"), runs_of(data, "sigma_ueV"))


def _parameters(bands: xr.Dataset, designs: Mapping[str, xr.Dataset]) -> Iterator[Claim]:
    k0, k1, strain = bands.k0.item(), bands.k1.item(), bands.strain.values
    yield printed("In-plane strain (%)", "1.14", 100 * strain[0, 0])
    yield printed("Vertical strain (%)", "-0.88", 100 * strain[2, 2])
    yield printed("k0 (2π/a0)", "0.8394", k0 / K_UNIT)
    yield printed("k1 (2π/a0)", "0.1694", k1 / K_UNIT)
    yield printed("Transverse mass (m0)", "0.209", bands.mass_t.item())
    yield printed("Longitudinal mass (m0)", "0.909", bands.mass_l.item())
    volume = bands.atomic_volume.item() / (A0 / 2) ** 3
    yield printed("Atomic volume over (a0/2)³, which the strain raises", "1.00", volume)
    yield printed("Wiggle period π/k1 (nm)", "1.6", np.pi / k1)
    yield printed("Wiggle period π/k1 (ML)", "11.8", np.pi / k1 / MONOLAYER)
    zeta = np.linspace(0, 1, 1001)
    yield printed("ζ at which Q = 1/2", "0.3507", float(np.interp(0.5, Splitting(2 * zeta, 1.0).q, zeta)))
    yield printed("Amplitude A of the conventional wiggle well", "0.0764", designs[WIGGLE].wiggle_amplitude.item())


def _added_ge(design: xr.Dataset) -> Array:
    return runs_of(design, "ge_fraction") - design.base_ge_fraction.values


def _crest_spacing(z: Array, added: Array) -> float:
    """The mean distance between those maxima of the added Ge that reach a quarter of the highest."""
    middle = added[1:-1]
    is_crest = (middle > added[:-2]) & (middle >= added[2:]) & (middle > added.max() / 4)
    return float(np.diff(z[1:-1][is_crest]).mean()) if is_crest.sum() > 1 else 0.0


def _pseudo_share(design: xr.Dataset) -> Array:
    """|C|/Γ"""
    pseudo = np.hypot(runs_of(design, "pseudo_real_ueV2"), runs_of(design, "pseudo_imag_ueV2"))
    return pseudo / _laws(design).gamma_ueV2


def _shapes(designs: Mapping[str, xr.Dataset]) -> Iterator[Claim]:
    for label, name in MODULATED.items():
        spacings = [_crest_spacing(designs[name].z.values, added) for added in _added_ge(designs[name])]
        yield about(f"{label} oscillates near 2k1: mean spacing of its crests (nm)", 1.6, spacings)
    spike = designs[SPIKE]
    peaks = spike.z.values[_added_ge(spike).argmax(axis=1)]
    yield about("The spike's depth below the upper interface (nm)", 3, spike.well_width_nm.item() / 2 - peaks)
    shares = [_pseudo_share(designs[name]) for name in NEEDED]
    yield above("The pseudo-covariance is small: 0.1 against the largest |C|/Γ", 0.1, *shares)


def _orderings(table: xr.Dataset) -> Iterator[Claim]:
    laws = {name: _laws(table.sel(design=name)) for name in NEEDED}
    nu, sigma, mean, zeta, q = (
        {name: getattr(law, quantity) for name, law in laws.items()}
        for quantity in ("nu_ueV", "sigma_ueV", "mean_ueV", "zeta", "q")
    )
    for label, name in MODULATED.items():
        yield above(f"{label} outperforms the conventional wiggle well in ν (µeV)", nu[name], nu[WIGGLE])
        yield above(f"{label} outperforms it in ζ", zeta[name], zeta[WIGGLE])
        yield above(f"The conventional wiggle well has more disorder σ than {label} (µeV)", sigma[WIGGLE], sigma[name])
    yield above("(A) has a larger ν than (B) (µeV)", nu[A], nu[B])
    yield above("(B) has a larger ζ than (A)", zeta[B], zeta[A])
    yield printed("Q of the narrow well (C)", "0.85", q[C])
    yield printed("ζ of the narrow well (C)", "0.9", zeta[C])
    yield above("(D) is dominated by disorder: 1/2 against its Q", 0.5, q[D])
    yield above("(E) is dominated by disorder: 1/2 against its Q", 0.5, q[E])
    yield above("(D) has a larger mean than the plain well (µeV)", mean[D], mean[PLAIN])
    yield above("(E) has a larger σ than (D) and the spike (µeV)", sigma[E], sigma[D], sigma[SPIKE])
    yield alike("(F) resembles the spike: ratio of ν", nu[F], nu[SPIKE])
    yield alike("(F) resembles the spike: ratio of σ", sigma[F], sigma[SPIKE])


def _against_budget(sweep: xr.Dataset) -> Iterator[Claim]:
    points = [sweep.sel(budget=budget) for budget in np.sort(sweep.budget.values)]
    for symbol, name in (("ν", "nu_ueV"), ("σ", "sigma_ueV")):
        yield rising(f"{symbol} of (B) rises with the Ge budget", [runs_of(point, name) for point in points])


def _against_field(sweep: xr.Dataset, design_field: float) -> Iterator[Claim]:
    fields, laws = sweep.field_mv_nm.values, {name: _laws(sweep.sel(design=name)) for name in SWEPT}
    mean = {name: law.mean_ueV for name, law in laws.items()}  # by run and field
    yield about("Lowest mean of (B) in the field sweep (µeV)", 200, mean[B].min(axis=1))
    yield above("Highest mean of (B) exceeds 1 meV (µeV)", mean[B].max(axis=1), 1000)
    yield above("(B) is deterministic at every field: its lowest Q against 1/2", laws[B].q.min(axis=1), 0.5)
    for label, name in (("(B)", B), ("The spike", SPIKE)):
        steepest = fields[np.gradient(mean[name], fields, axis=1).argmax(axis=1)]
        yield about(f"{label} is most sensitive at its design field (mV/nm)", design_field, steepest)
    tuning = {name: np.ptp(curves, axis=1) for name, curves in mean.items()}
    yield above("(B) tunes over a wider range than the spike (µeV)", tuning[B], tuning[SPIKE])
    yield above("The spike tunes more than the conventional wiggle well (µeV)", tuning[SPIKE], tuning[WIGGLE])
    asymmetry = [(np.interp(-fields, fields, curve) / curve).max() for curve in mean[WIGGLE]]
    yield printed("The conventional wiggle well is even in F: largest ratio", "1.000", asymmetry)


def claims_csv(
    bands: xr.Dataset,
    designs: Mapping[str, xr.Dataset],
    table: xr.Dataset,
    budgets: xr.Dataset,
    field: xr.Dataset,
    design_field: float,
) -> str:
    """One row for each claim. Only a claim that fails has a reason."""
    claims = [
        *_parameters(bands, designs),
        *_shapes(designs),
        *_orderings(table),
        *_against_budget(budgets),
        *_against_field(field, design_field),
    ]
    frame = pd.DataFrame(claims).rename(columns={"holds": "verdict"})
    frame.loc[frame.verdict, "reason"] = ""
    frame["verdict"] = np.where(frame.verdict, "holds", "FAILS")
    return frame.to_csv(index=False, float_format="%.3g", lineterminator="\n")
