"""The thick layers around the well. They do not change the splitting, but the spacer holds the electron in."""

from dataclasses import dataclass

from wigglewell.parameters import Parameters, option

OUT_OF_REACH_NM = 10  # of a barrier, beyond which the electron feels nothing


@dataclass(frozen=True)
class Surroundings(Parameters):
    """The thick layers around the well, for a grower's sheet. The defaults are only common values."""

    buffer_nm: float = option(
        1000.0, "The relaxed buffer of constant Ge, above any graded one.", unit="nm", between=(50, 1e4), label="Buffer"
    )
    lower_barrier_nm: float = option(
        20.0,
        "The barrier between the buffer and the well.",
        unit="nm",
        between=(OUT_OF_REACH_NM, 1000),
        label="Lower barrier",
    )
    spacer_nm: float = option(
        30.0, "The barrier between the well and the cap.", unit="nm", between=(OUT_OF_REACH_NM, 1000), label="Spacer"
    )
    cap_nm: float = option(1.5, "The cap of pure Si.", unit="nm", between=(0, 10), label="Cap")
