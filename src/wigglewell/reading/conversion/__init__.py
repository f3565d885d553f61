"""A layout applied to its table. Nothing is guessed, and a cell that does not fit is an error."""
