"""For how long the well holds its electron, which tunnels through the barrier that the field tilts.

The state between walls is continued outwards as an outgoing wave, and the rate is that wave's current. On the grid,

    t[n−1] (ψ[n−1] − ψ[n]) + t[n] (ψ[n+1] − ψ[n]) = (U[n] − E) ψ[n],    rate = (2 t[n]/ħ) Im ψ[n]* ψ[n+1].

The tail is far below the rounding of an eigenvector. So the ratios ψ[n+1]/ψ[n] are found from outside inwards, and
their logarithms are summed. No measurement has tested this. It leaves out defects and the four other valleys, and
both would shorten the time.
"""

import cmath
import math

import numpy as np

from wigglewell.errors import NoBoundStateError
from wigglewell.physics.constants import HBAR_UEV_NS
from wigglewell.physics.one_band import STEP_NM, OneBand

A_DAY_S = 86_400.0
SHORTEST_S, LONGEST_S = 1e-15, 1e30  # these stand for an electron that is not bound, and for one that never leaves
OUTSIDE_NM = 10.0  # beyond the tunnel's end, where the wave is a plain outgoing one
LONGEST_TUNNEL_NM = 100.0
FIELDS = (0.01, 100.0)  # mV/nm, between which the highest one is sought


def holding_time_s(band: OneBand, field_mv_nm: float, spacer_nm: float) -> float:
    """Pure Si follows the spacer. A negative field tilts the lower barrier, which has no end."""
    try:
        state = band.state_at(field_mv_nm)
    except NoBoundStateError:
        return SHORTEST_S
    outwards = -1 if field_mv_nm < 0 else 1
    ge, start = band.ge[state.peak :: outwards], outwards * band.grid.z[state.peak]
    barrier_end = band.grid.half_width + spacer_nm if outwards > 0 else math.inf
    turning_point = (band.edge_of(ge)[-1] - state.energy) / (abs(field_mv_nm) or 1e-9)
    if (tunnel_end := min(barrier_end, turning_point)) > band.grid.half_width + LONGEST_TUNNEL_NM:
        return LONGEST_S
    distances = np.arange(start, max(tunnel_end, band.grid.z[-1]) + OUTSIDE_NM, STEP_NM)
    ge = np.where(distances < barrier_end, np.pad(ge, (0, len(distances) - len(ge)), "edge"), 0.0)
    heights, hops = band.edge_of(ge) - abs(field_mv_nm) * distances - state.energy, band.hop_in(ge)
    if heights[-1] >= 0:  # there is no state outside to tunnel into
        return LONGEST_S

    outgoing = ratio = cmath.exp(1j * math.acos(1 + heights[-1] / (2 * hops[-1])))
    log_amplitude = math.log(state.psi[state.peak])
    for height, inner, outer in np.column_stack([heights[1:], hops[:-1], hops[1:]])[::-1].tolist():
        ratio = inner / (inner + height + outer * (1 - ratio))
        log_amplitude += math.log(abs(ratio))
    log_rate = math.log(2 * hops[-1] * outgoing.imag / (1e-12 * HBAR_UEV_NS)) + 2 * log_amplitude
    return math.exp(min(-log_rate, math.log(LONGEST_S)))


def highest_field_mv_nm(band: OneBand, time_s: float, spacer_nm: float) -> float:
    """Return the field, with the sign of the device's, at which the holding time falls to this one."""
    from scipy.optimize import brentq

    sign = math.copysign(1, band.device.field_mv_nm)

    def margin(log_field: float) -> float:
        return math.log(holding_time_s(band, sign * math.exp(log_field), spacer_nm) / time_s)

    lowest, highest = map(math.log, FIELDS)
    if margin(lowest) <= 0:
        return 0.0
    return sign * (FIELDS[1] if margin(highest) >= 0 else math.exp(brentq(margin, lowest, highest, xtol=1e-5)))
