"""The compiled loops against plain dense algebra, and where their compiled code is kept."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy.linalg import eigh
from tight_binding import assembled

from wigglewell import Strain
from wigglewell.physics import compiled
from wigglewell.physics.models.atomistic.bonds import AXIAL
from wigglewell.physics.models.atomistic.planes import Planes
from wigglewell.physics.models.atomistic.tables import Coupling, tables_of

TABLES = tables_of(Strain())


def stack(ge, first=-3):
    spacing = TABLES.lattice.spacing(ge)
    return Planes(first, spacing.cumsum() - spacing / 2, ge)


def dense(planes, field=0.0):
    """Of the five axial orbitals, by code that shares nothing with the loops."""
    whole = assembled(TABLES.lattice, planes, field).toarray()
    axial = (10 * np.arange(len(planes.z) - 2)[:, None] + AXIAL).ravel()
    return whole[np.ix_(axial, axial)] - TABLES.zero * np.eye(len(axial))


@given(st.integers(0, 999), st.integers(4, 12), st.floats(-2000, 2000))
def test_product_count_and_solves(seed, count, shift):
    rng = np.random.default_rng(seed)
    planes = stack(rng.random(count), first=seed)
    band, matrix, vectors = TABLES.assemble(planes, 7).band, dense(planes, 7), rng.normal(size=(2, 5 * count - 10))
    assert compiled.apply(band, vectors) == pytest.approx(vectors @ matrix, abs=1e-3)
    factors, negative = compiled.factorise(band, shift)
    assert negative == (np.linalg.eigvalsh(matrix) < shift).sum()
    expected = np.linalg.solve(matrix - shift * np.eye(len(matrix)), vectors.T)
    columns = vectors.T.copy()
    compiled.solve_columns(factors, columns)
    assert columns == pytest.approx(expected, abs=1e-4 * abs(expected).max())
    assert compiled.solve(factors, vectors[0]) == pytest.approx(columns[:, 0], abs=1e-7 * abs(expected).max())
    energies, _, _ = compiled.best_within(vectors.copy(), vectors @ matrix)
    assert energies == pytest.approx(eigh(vectors @ matrix @ vectors.T, vectors @ vectors.T)[0])


@given(st.integers(0, 999))
def test_the_couplings_and_their_slopes_against_finite_differences(seed):
    rng = np.random.default_rng(seed)
    ge, vectors, step = 0.1 + 0.8 * rng.random(7), rng.normal(size=(2, 25)), 1e-3 * rng.normal(size=7)
    phi, (up, down) = vectors[0] + 1j * vectors[1], (stack(ge + sign * step) for sign in (1, -1))

    def coupling(planes):
        return Coupling.of(TABLES.assemble(planes, 0), planes, vectors)

    found = coupling(stack(ge))
    assert found.m @ step == pytest.approx(phi @ (dense(up) - dense(down)) @ phi / 2, rel=1e-4)
    diagonal, beside = compiled.coupling_slopes(*TABLES.describing(stack(ge)), found.products)
    slopes = np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1)
    assert slopes @ step == pytest.approx((coupling(up).m - coupling(down).m) / 2, abs=1e-4 * abs(slopes @ step).max())


def test_only_the_atomistic_model_imports_numba():
    code = "import sys, wigglewell as ww; ww.optimize(setup='paper'); assert 'numba' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.slow
@pytest.mark.parametrize("home_is_writable", [True, False])
def test_jobs_that_start_at_once_from_a_folder_that_cannot_be_written(tmp_path, home_is_writable):
    """A file in a folder's place stops even the superuser."""
    shutil.copy(Path(compiled.__file__).with_name("compiler.py"), tmp_path)
    (tmp_path / "twice.py").write_text("from compiler import loop\n@loop\ndef twice(x):\n    return 2 * x\n")
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").mkdir() if home_is_writable else (tmp_path / "home").touch()
    env = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "home"), "HOME": str(tmp_path / "home"), "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-c", "from twice import twice; print(twice(4), len(twice.stats.cache_hits))"]
    jobs = [subprocess.Popen(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True) for _ in range(3)]
    assert [job.communicate()[0].split()[0] for job in jobs] == ["8"] * 3
    assert subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split() == [
        "8",
        str(int(home_is_writable)),
    ]


FAILING_WRITE = """import numba.core.caching as caching
def full(*_):
    raise OSError(122, "Disk quota exceeded")
caching.IndexDataCacheFile._save_data = full
"""


@pytest.mark.slow
def test_a_failed_write_or_an_edit_never_leaves_old_code_in_use(tmp_path):
    compiler = Path(shutil.copy(Path(compiled.__file__).with_name("compiler.py"), tmp_path))

    def result(factor, before=""):
        (tmp_path / "times.py").write_text(
            f"from compiler import loop\n@loop\ndef times(x):\n    return {factor} * x\n"
        )
        code = f"{before}from times import times; print(times(1), len(times.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True).split()

    assert [result(2), result(3, FAILING_WRITE), result(3), result(3)] == [
        ["2", "0"],
        ["3", "0"],
        ["3", "0"],
        ["3", "1"],
    ]
    for cached in [*tmp_path.rglob("*.nbc"), None, *tmp_path.rglob("*.nbi")]:  # first the code, and then the index
        cached.write_bytes(b"") if cached else result(3)
    assert [result(3), result(3)] == [["3", "0"], ["3", "1"]]
    compiler.write_text(compiler.read_text().replace(', "nsz"', ""))
    assert result(3) == ["3", "0"]
