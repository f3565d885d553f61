"""The paper's claims beside our results, each with a computed verdict."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from wigglewell.physics.constants import A0, K_UNIT, MONOLAYER
from wigglewell.physics.rice import Splitting

A, B, C = "a_max_deterministic", "b_reliable", "c_min_disorder"
D, E, F = "d_min_deterministic", "e_max_disorder", "f_max_variance"
SPIKE, WIGGLE, PLAIN = "ge_spike", "conventional_wiggle", "plain_smooth"
NEEDED = (A, B, C, D, E, F, SPIKE, WIGGLE, PLAIN)
SWEPT = (B, SPIKE, WIGGLE)


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str
    test: str
    holds: bool


def printed(claim: str, paper: str, ours: float) -> Claim:
    unit = 10.0 ** int(Decimal(paper).as_tuple().exponent)
    return Claim(claim, paper, f"{float(ours):.5g}", f"within {unit:g}", abs(ours - float(paper)) <= unit)


def about(claim: str, paper: float, ours: float) -> Claim:
    return Claim(claim, f"about {paper:g}", f"{float(ours):.4g}", "within 20 %", abs(ours / paper - 1) <= 0.2)


def above(claim: str, larger: float, smaller: float) -> Claim:
    return Claim(claim, "yes", f"{float(larger):.4g} against {float(smaller):.4g}", "first is larger", larger > smaller)


def _parameters(bands: xr.Dataset, designs: Mapping[str, xr.Dataset]) -> Iterator[Claim]:
    k0, k1, strain = bands.k0.item(), bands.k1.item(), bands.strain.values
    yield printed("In-plane strain (%)", "1.14", 100 * strain[0, 0])
    yield printed("Vertical strain (%)", "-0.88", 100 * strain[2, 2])
    yield printed("k0 (2π/a0)", "0.8394", k0 / K_UNIT)
    yield printed("k1 (2π/a0)", "0.1694", k1 / K_UNIT)
    yield printed("Transverse mass (m0)", "0.209", bands.mass_t.item())
    yield printed("Longitudinal mass (m0)", "0.909", bands.mass_l.item())
    yield printed(
        "Atomic volume over (a0/2)³, which the strain raises", "1.00", bands.atomic_volume.item() / (A0 / 2) ** 3
    )
    yield printed("Wiggle period π/k1 (nm)", "1.6", np.pi / k1)
    yield printed("Wiggle period π/k1 (ML)", "11.8", np.pi / k1 / MONOLAYER)
    zeta = np.linspace(0, 1, 1001)
    yield printed("ζ at which Q = 1/2", "0.3507", float(np.interp(0.5, Splitting(2 * zeta, 1.0).q, zeta)))
    yield printed("Amplitude A of the conventional wiggle well", "0.0764", designs[WIGGLE].wiggle_amplitude.item())


def _shapes(designs: Mapping[str, xr.Dataset]) -> Iterator[Claim]:
    for label, name in (("(A)", A), ("(B)", B)):
        design = designs[name]
        added, z = (design.ge_fraction - design.base_ge_fraction).values, design.z.values
        middle = added[1:-1]
        crests = z[1:-1][(middle > added[:-2]) & (middle >= added[2:]) & (middle > added.max() / 4)]
        spacing = float(np.diff(crests).mean()) if len(crests) > 1 else 0.0
        yield about(f"{label} oscillates near 2k1: mean spacing of its crests (nm)", 1.6, spacing)
    spike = designs[SPIKE]
    peak = (spike.ge_fraction - spike.base_ge_fraction).idxmax().item()
    yield about("The spike's depth below the upper interface (nm)", 3, spike.well_width_nm.item() / 2 - peak)
    share = max(
        np.hypot(designs[n].pseudo_real_ueV2, designs[n].pseudo_imag_ueV2) / designs[n].gamma_ueV2 for n in NEEDED
    )
    yield above("The pseudo-covariance is small: 0.1 against the largest |C|/Γ", 0.1, float(share))


def _orderings(table: xr.Dataset) -> Iterator[Claim]:
    nu, sigma, mean, zeta, q = (table[name].to_series() for name in ("nu_ueV", "sigma_ueV", "mean_ueV", "zeta", "q"))
    for label, name in (("(A)", A), ("(B)", B)):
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
    yield above("(E) has a larger σ than (D) and the spike (µeV)", sigma[E], max(sigma[D], sigma[SPIKE]))
    yield about("(F) resembles the spike: ratio of ν", 1, nu[F] / nu[SPIKE])
    yield about("(F) resembles the spike: ratio of σ", 1, sigma[F] / sigma[SPIKE])


def _trends(budgets: xr.Dataset, field: xr.Dataset, design_field: float) -> Iterator[Claim]:
    for symbol, name in (("ν", "nu_ueV"), ("σ", "sigma_ueV")):
        steps = np.diff(budgets[name].sortby("budget").values)
        ours = f"rises in {(steps > 0).sum()} of {len(steps)} steps"
        yield Claim(f"{symbol} of (B) rises with the Ge budget", "yes", ours, "every step", bool((steps > 0).all()))
    mean = {name: field.mean_ueV.sel(design=name).values for name in SWEPT}
    yield about("Lowest mean of (B) in the field sweep (µeV)", 200, mean[B].min())
    yield above("Highest mean of (B) exceeds 1 meV (µeV)", mean[B].max(), 1000)
    yield above(
        "(B) is deterministic at every field: its lowest Q against 1/2", field.q.sel(design=B).min().item(), 0.5
    )
    for label, name in (("(B)", B), ("The spike", SPIKE)):
        steepest = field.sensitivity.sel(design=name).idxmax().item()
        yield about(f"{label} is most sensitive at its design field (mV/nm)", design_field or 1e-9, steepest)
    yield above("(B) tunes over a wider range than the spike (µeV)", np.ptp(mean[B]), np.ptp(mean[SPIKE]))
    yield above(
        "The spike tunes more than the conventional wiggle well (µeV)", np.ptp(mean[SPIKE]), np.ptp(mean[WIGGLE])
    )
    mirrored = np.interp(-field.field_mv_nm, field.field_mv_nm, mean[WIGGLE])
    yield printed("The conventional wiggle well is even in F: largest ratio", "1.000", (mirrored / mean[WIGGLE]).max())


def claims_csv(
    bands: xr.Dataset,
    designs: Mapping[str, xr.Dataset],
    table: xr.Dataset,
    budgets: xr.Dataset,
    field: xr.Dataset,
    design_field: float,
) -> str:
    rows = [*_parameters(bands, designs), *_shapes(designs), *_orderings(table), *_trends(budgets, field, design_field)]
    frame = pd.DataFrame(rows)
    frame["verdict"] = np.where(frame.pop("holds").astype(bool), "holds", "FAILS")
    return frame.to_csv(index=False, lineterminator="\n")
