"""One superlattice through ABINIT, in the local-density approximation (LDA). Each plane is an average of Si and Ge."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.first_principles.superlattices import Superlattice

SILICON, GERMANIUM = "14si.4.hgh", "32ge.4.hgh"
POTENTIALS = "/usr/share/abinit/psp"  # unless the variable ABI_PSPDIR names another folder
BOHR_NM, HARTREE_MEV = 0.0529177211, 27211.386
EMPTY_BANDS = 8  # of which the highest two need not converge


class Gap(NamedTuple):
    gap_meV: float
    version: str


def _potentials() -> Path:
    return Path(os.environ.get("ABI_PSPDIR", POTENTIALS))


def check_installed() -> None:
    if not (shutil.which("abinit") and all((_potentials() / name).is_file() for name in (SILICON, GERMANIUM))):
        raise WigglewellError(
            f"first_principles needs ABINIT, and its potentials {SILICON} and {GERMANIUM} in {_potentials()} "
            "(ABI_PSPDIR). On Debian or Ubuntu, run: sudo apt-get install abinit abinit-data"
        )


def _rows(values: Iterable[Iterable[float]]) -> str:
    """One to a line, since ABINIT cuts long lines."""
    return "".join("\n  " + " ".join(f"{value:.12g}" for value in row) for row in values)


def _cell_and_atoms(case: Superlattice) -> tuple[Array, Array]:
    """In nm, and in shares of the cell. The two bonds from a plane differ by a vector of the lattice."""
    first, second = case.lattice.bonds(case.parity, case.rises)
    cell = np.array([first[1] - second[1], first[0] - second[0], [0, 0, first[:, 2].sum()]])  # right-handed
    return cell, (first.cumsum(axis=0) - first) @ np.linalg.inv(cell) % 1


def input_of(case: Superlattice) -> str:
    """The density comes first, and then the bands at the edge of the zone."""
    (cell, atoms), (kinds, kind_of_atom) = _cell_and_atoms(case), np.unique(case.ge, return_inverse=True)
    spare = max(len(kinds) - 2, 0)  # ABINIT wants a file for each kind of atom, so one is repeated with no weight
    files, occupied = [SILICON, GERMANIUM, *[SILICON] * spare], 2 * len(atoms)
    return f"""ndtset 2
acell 3*1.0
rprim {_rows(cell / BOHR_NM)}
natom {len(atoms)}
xred {_rows(atoms)}
ntypat {len(kinds)}
ntypalch {len(kinds)}
typat {" ".join(map(str, kind_of_atom + 1))}
npsp {len(files)}
znucl 14 32{" 14" * spare}
mixalch {_rows([1 - ge, ge, *[0] * spare] for ge in kinds)}
pp_dirpath "{_potentials()}"
pseudos "{", ".join(files)}"
ixc 1
ecut {case.cutoff_ha:g}
chkprim 0
chksymbreak 0
chksymtnons 0
diemac 12
prtwf 0

ngkpt1 4 4 1
nshiftk1 1
shiftk1 0.5 0.5 0.5
nband1 {occupied}
nstep1 60
tolvrs1 1e-10

iscf2 -2
getden2 1
kptopt2 0
nkpt2 1
kpt2 0 0 0.5
nband2 {occupied + EMPTY_BANDS}
nbdbuf2 2
nstep2 100
tolwfr2 1e-14
"""


def lda_gap(case: Superlattice, read_eigenvalues: Callable[[Path], Array]) -> Gap:
    """Between the two lowest conduction bands. Each run has a folder of its own, since two in one would collide.

    The eigenvalues are read from ABINIT's NetCDF file. Its text output rounds them to 0.27 meV.
    """
    check_installed()
    with TemporaryDirectory(prefix="abinit") as folder:
        (Path(folder) / "cell.abi").write_text(input_of(case), encoding="utf-8")
        environment = os.environ | {"TMPDIR": folder, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        run = subprocess.run(["abinit", "cell.abi"], cwd=folder, env=environment, capture_output=True, text=True)
        if run.returncode or not (bands := Path(folder) / "cello_DS2_EIG.nc").exists():
            raise WigglewellError(f"ABINIT failed on {case.label}. It ended with:\n{(run.stdout + run.stderr)[-1500:]}")
        if "ScfConvergenceWarning" in run.stdout or "NscfConvergenceWarning" in run.stdout:
            raise WigglewellError(f"ABINIT did not converge on {case.label}")
        lower, upper = read_eigenvalues(bands)[2 * len(case.ge) : 2 * len(case.ge) + 2]
    version = subprocess.run(["abinit", "--version"], capture_output=True, text=True).stdout.strip()
    return Gap(float(upper - lower) * HARTREE_MEV, version)
