"""What does a user's file say? Data passes through four folders, in one direction.

`formats` gives tables, `layout` says what each column is, and `conversion` turns the cells into numbers. For a profile,
`profiles` then finds the well and puts it on a grid. `sources`, `splittings` and `chips` are the ways in.
"""
