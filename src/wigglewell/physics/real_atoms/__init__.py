"""Real Si and Ge atoms in small periodic cells, as a check on the averaged planes of the atomistic model.

`counts` and `cell` place the atoms, `keating` relaxes them, and `hamiltonian` and `eigenstates` solve them.
`comparison` sets one cell against the averaged crystal. `estimate` turns many of those into the ν and σ of a real dot,
and `check` decides which cells that needs.

A cell of 4 × 4 atoms would scatter 18 times as much as a dot, so only its difference from the averaged crystal is used.
σ is the averaged model's, times the ratio of what exchanging single atoms does to the two crystals. ν is the averaged
model's, plus the mean difference. If a profile is too smooth to have a ν without shear, the same atoms are solved at
both signs of the shear, which needs far fewer cells. The little that remains without shear is the averaged model's.
Each scenario that could limit the guarantee gets cells. The lowest of several noisy values errs on the safe side, by up
to about one error.
"""
