"""What goes wrong in a long run loses nothing."""

import os
import shutil
import signal
import site
import subprocess
import sys
import time
import venv
from functools import partial

import pytest
import xarray as xr
from running import ROOT, command, snakemake

from wigglewell import load

pytestmark = pytest.mark.slow
MAP, BATCH = "results/maps/m.nc", "results/maps/batches/m/0.nc"
RUN = (MAP, "--config", "studies=null", "maps={m: {axes: {uniform: [0, 0.1], field_mv_nm: [2, 5]}}}")
CHANGED = (*RUN, "well={width_ml: 60}")
LONG = "{axes: {uniform: {first: 0, last: 0.1, points: 3}, field_mv_nm: {first: 0, last: 9, points: 2000}}"
BATCHES = (MAP, "--cores", 1, "--config", "studies=null", f"maps={{m: {LONG}, batch_seconds: 0.2}}}}")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    snakemake(folder, *RUN)
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    """A finished map, to spoil."""
    return shutil.copytree(finished, tmp_path / "run")


def started(folder, until):
    """A run in its own process group, once a file exists."""
    hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background shell ignores it
    process = subprocess.Popen(command(folder, *BATCHES), start_new_session=True, preexec_fn=hear_ctrl_c)
    while not list(folder.glob(until)):
        assert process.poll() is None
        time.sleep(0.02)
    return process


def test_a_killed_run_goes_on_and_a_second_run_is_refused(tmp_path):
    whole, broken = tmp_path / "whole", tmp_path / "broken"
    first = started(whole, "results/bands/*.nc")
    os.killpg(first.pid, signal.SIGSTOP)
    try:
        assert "another run is at work" in snakemake(whole, *BATCHES, fails=True)
    finally:
        os.killpg(first.pid, signal.SIGCONT)
    assert first.wait() == 0

    kept = {}
    for number, how in enumerate((signal.SIGKILL, signal.SIGINT), 2):
        process = started(broken, "results/bands/*.nc")
        while len(logs := list(broken.glob("logs/maps/m/*"))) < number:  # a job opens its log as it begins
            assert process.poll() is None
            time.sleep(0.005)
        os.killpg(process.pid, how)
        assert process.wait() and not (broken / MAP).exists()
        running = max(logs, key=os.path.getmtime).stem
        done = [path for path in broken.glob("results/maps/batches/m/[0-9].nc") if path.stem != running]
        kept = {path: path.stat().st_mtime_ns for path in done} | kept
    snakemake(broken, *BATCHES)
    assert kept and all(path.stat().st_mtime_ns == made for path, made in kept.items())
    xr.testing.assert_identical(load(broken / MAP), load(whole / MAP))


def test_a_batch_that_is_cut_short_is_made_again(folder, finished):
    (folder / BATCH).write_bytes((folder / BATCH).read_bytes()[:-2000])
    snakemake(folder, *RUN)
    xr.testing.assert_identical(load(folder / MAP), load(finished / MAP))


def test_a_write_that_fails_midway_keeps_the_earlier_result_and_renews_it_later(folder):
    """A limit on the size of a file fails a write as a full disk does."""
    earlier = (folder / MAP).read_bytes()
    batch = (folder / BATCH).read_bytes()
    printed = snakemake(folder, *CHANGED, fails=True, prefix=["bash", "-c", 'ulimit -f 16; exec "$@"', "-"])
    assert "0.nc: cannot be written" in printed and "Traceback" not in printed
    assert ((folder / MAP).read_bytes(), (folder / BATCH).read_bytes()) == (earlier, batch)
    assert not list(folder.rglob("*.part*"))
    snakemake(folder, *CHANGED)
    assert '"width_ml": 60' in load(folder / MAP).parameters


def test_a_full_disk(folder):
    private = ["unshare", "--map-root-user", "--mount"]
    if not shutil.which("unshare") or subprocess.run([*private, "mount", "-t", "tmpfs", "none", folder]).returncode:
        pytest.skip("needs a private mount")
    script = """cd "$0"; mv results old; mkdir results; mount -t tmpfs -o size=1m none results; cp -a old/. results
        cat /dev/zero > results/filler; "$@" && exit 0; cp -a results after; exit 1"""
    printed = snakemake(folder, *CHANGED, fails=True, prefix=[*private, "sh", "-c", script, folder])
    assert "cannot be written (No space left on device)" in printed and "Traceback" not in printed
    assert (folder / "after/maps/m.nc").read_bytes() == (folder / "old/maps/m.nc").read_bytes()


@pytest.mark.parametrize("part", ["results/maps", "."])
def test_a_read_only_folder(folder, part):
    bound_by_modes = ["setpriv", "--bounding-set", "-dac_override"] * (os.geteuid() == 0)
    earlier, paths = (folder / MAP).read_bytes(), list((folder / part).glob("**/"))
    for path in paths:
        path.chmod(0o555)
    printed = snakemake(folder, *CHANGED, fails=True, prefix=bound_by_modes)
    for path in paths:
        path.chmod(0o755)
    assert "cannot be written (Permission denied)" in printed and "Traceback" not in printed
    assert (folder / MAP).read_bytes() == earlier


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("cc"), reason="needs Linux and a C compiler")
def test_a_file_system_without_locks(finished, tmp_path):
    source = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-o", tmp_path / "no.so", "-"], input=source, text=True, check=True
    )
    env = {key: value for key, value in os.environ.items() if key != "HDF5_USE_FILE_LOCKING"}
    env["LD_PRELOAD"] = str(tmp_path / "no.so")
    plain = [sys.executable, "-c", f"import netCDF4; netCDF4.Dataset({str(finished / MAP)!r})"]
    assert subprocess.run(plain, env=env, capture_output=True).returncode
    subprocess.run(command(tmp_path, *RUN), env=env, check=True)
    xr.testing.assert_identical(load(tmp_path / MAP), load(finished / MAP))


def test_make_under_a_folder_with_a_space_and_an_accent(tmp_path):
    """The copy's interpreter borrows this one's packages, so nothing is installed."""
    clone = tmp_path / "my papers" / "vallée"
    for part in ("workflow", "scripts", "profiles"):
        shutil.copytree(ROOT / part, clone / part)
    for file in ("Makefile", "Snakefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / file, clone)
    (clone / "config").mkdir()
    (clone / "config/config.yaml").write_text("studies: {mine: {designs: {plain: {shape: {}}}}}")
    venv.create(clone / ".venv", symlinks=True)
    borrowed = "".join(f"import site; site.addsitedir({path!r})\n" for path in site.getsitepackages())
    (next(clone.glob(".venv/lib/*/site-packages")) / "borrowed.pth").write_text(borrowed)
    (clone / ".venv/test.installed").touch()
    subprocess.run(["make"], cwd=clone, check=True)
    assert "plain,27.16" in (clone / "results/mine/summary.csv").read_text()
