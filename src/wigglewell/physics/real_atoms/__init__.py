"""Real Si and Ge atoms in small periodic cells, as a check on the averaged planes of the atomistic model.

`counts` and `cell` place the atoms, `keating` relaxes them, and `hamiltonian` and `eigenstates` solve them.
`comparison` sets one cell against the averaged crystal. `estimate` turns many of those into the ν and σ of a real dot,
and `check` decides which cells that needs.
"""
