"""From a stack to its well on a grid: which way is up, where the well lies, and what is noise."""
