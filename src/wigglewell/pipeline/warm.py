"""A process that imports the libraries once, and forks for each job. Importing takes longer than most jobs' work.

A job still runs its own script in its own process. It ends when its launcher, or the run, does.
"""

import gc
import io
import logging
import marshal
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

PRELOADED = (
    "pipeline.job",
    "pipeline.validation",
    "analysis.designs",
    "analysis.summary",
    "storage.bands",
    "plots.style",
)
LIFELINE = 0  # standard input, which closes when the run ends


@contextmanager
def warm_interpreter() -> Iterator[list[str]]:
    """The command that runs a script."""
    folder = Path(tempfile.mkdtemp())
    try:
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(str(folder / "jobs"))
            listener.listen(1000)
            server = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
                stdin=subprocess.PIPE,
                pass_fds=[listener.fileno()],
                env=os.environ | dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
            )
    except OSError:  # such as a path that is too long for a socket
        shutil.rmtree(folder)
        yield [sys.executable]
        return
    with server:
        yield [sys.executable, "-I", "-S", str(Path(__file__).with_name("launch.py")), str(folder / "jobs")]


def _preload() -> None:
    """Also what the libraries set up on first use: xarray's engines, and matplotlib's formulas and formats."""
    for name in PRELOADED:
        import_module(f"wigglewell.{name}")
    import_module("snakemake.iocontainers")
    import_module("xarray").backends.list_engines()
    style = import_module("wigglewell.plots.style")
    figure = style.new_figure(1, 1)
    figure.text(0, 0, r"$\nu$")
    for form in ("png", "pdf"):
        figure.savefig(io.BytesIO(), format=form)
    gc.freeze()  # or each job would copy the pages that its collector touches


def _end_with(connection: socket.socket) -> None:
    select.select([connection.fileno(), LIFELINE], [], [])
    os._exit(1)


def _run_job(connection: socket.socket) -> int:
    _, streams, _, _ = socket.recv_fds(connection, 1, 2)
    for number, stream in enumerate(streams, 1):
        os.dup2(stream, number)
    script, folder, environment = marshal.load(connection.makefile("rb"))
    os.chdir(folder)
    os.environ.update(environment)
    threading.Thread(target=_end_with, args=[connection], daemon=True).start()
    try:
        runpy.run_path(script, run_name="__main__")
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else int(end.code is not None)
    except Exception:
        traceback.print_exc()
        return 1
    return 0


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the launchers, and so the jobs
    _preload()
    while LIFELINE not in select.select([listener.fileno(), LIFELINE], [], [])[0]:
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                try:
                    listener.close()
                    status = _run_job(connection)
                    logging.shutdown()
                    sys.stdout.flush()
                    connection.sendall(bytes([status % 256]))
                finally:
                    os._exit(0)
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass


if __name__ == "__main__":
    inherited = socket.socket(fileno=int(sys.argv[1]))
    try:
        serve(inherited)
    finally:
        shutil.rmtree(Path(inherited.getsockname()).parent, ignore_errors=True)
        with suppress(ChildProcessError):
            while os.wait():
                pass
