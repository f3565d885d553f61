"""What a laboratory asks of a wafer besides its splitting."""

from dataclasses import dataclass

from wigglewell.parameters import Parameters, option


@dataclass(frozen=True)
class Limits(Parameters):
    """What a wafer must keep besides the need. The last three only limit the layers that a search may choose."""

    min_holding_time_s: float | None = option(
        None,
        "The least time for which the well must hold its electron, at any field of the tolerances. 0 turns it off.",
        unit="s",
        between=(0, 1e12),
        flag="--min-holding-time",
        label="Least holding time",
    )
    min_t2_star_us: float | None = option(
        None,
        "The least time T2* in which nuclei may dephase the spin.",
        unit="µs",
        between=(0.001, 1e6),
        flag="--min-t2-star",
        label="Least T2*",
    )
    min_mobility_cm2_Vs: float | None = option(
        None,
        "The least that the untested limits on the mobility, from the alloy and from roughness, may give together.",
        unit="cm²/Vs",
        between=(100, 1e9),
        flag="--min-mobility",
        label="Least mobility",
    )
    max_dresselhaus_ueV_nm: float | None = option(
        None,
        "The most that the spin-orbit coupling β may be, in any scenario.",
        unit="µeV nm",
        between=(0.1, 1e5),
        flag="--max-beta",
        label="Most spin-orbit coupling",
    )
    max_level_spread_meV: float | None = option(
        None,
        "The most by which rough interfaces may spread the dot's level.",
        unit="meV",
        between=(0.001, 1000),
        flag="--max-level-spread",
        label="Most level spread",
    )
    max_slope_per_nm: float | None = option(
        None, "The steepest change of the Ge fraction.", unit="1/nm", between=(0.01, 100), flag="--max-slope"
    )
    thinnest_layer_ml: int | None = option(
        None, "The thickness of the thinnest layer.", unit="monolayers", label="Thinnest layer"
    )
    highest_ge: float | None = option(
        None, "The most Ge in a layer, as a fraction. The default is the barriers'.", label="Highest Ge fraction"
    )
