"""From the files that people have to a profile on a grid, with a record of what was assumed."""
