"""An objective of one's own. docs/objectives.md shows how to use it."""

from wigglewell import Splitting


def low_tail(s: Splitting, share: float = 0.01) -> float:
    """Raise the splitting that only this share of all dots falls below."""
    return 1000 / s.quantile_ueV(share)
