"""An older name of `physics.models.exact`, for programs that import it."""

from wigglewell.physics.models.exact import ExactModel

__all__ = ["ExactModel"]
