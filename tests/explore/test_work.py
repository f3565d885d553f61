"""Work in the background, and the files that it is given."""

import asyncio
import json
import shlex
import threading
from dataclasses import dataclass, replace
from typing import Any

import psutil
import pytest
from hypothesis import given, strategies as st

from wigglewell import WigglewellError
from wigglewell.explore.sources import EXAMPLES, LARGEST_BYTES, Upload, temporary_folder
from wigglewell.explore.state import RECIPE
from wigglewell.explore.tab import Tab
from wigglewell.explore.work import as_typed, in_thread, run_command


def run(*words):
    with temporary_folder() as folder:
        return asyncio.run(run_command(words, folder, print))


@given(st.text() | st.text("./\\- a\n\0"))
def test_any_name_stays_in_its_folder_and_is_one_word(name):
    source = Upload(name, b"x")
    with temporary_folder() as folder:
        path = folder.put(source)
        assert path.resolve().parent == folder.root.resolve() / "sources" and path.read_bytes() == b"x"
    assert not folder.root.exists() and not source.name.startswith("-")
    assert shlex.split(as_typed(["fit", source])) == ["wigglewell", "fit", source.name]


def test_a_source_past_the_limit():
    with pytest.raises(WigglewellError, match=r"big\.csv: the page takes at most 10 MB"):
        Upload("big.csv", bytes(LARGEST_BYTES + 1))


def test_a_command_knows_its_file_by_the_users_name():
    printed = run("fit", Upload.of(EXAMPLES / "synthetic_plain_dots.csv"), "--json", "--shear", "0")
    assert json.loads(printed)["file"] == "synthetic_plain_dots.csv"


def test_an_uploaded_module_is_never_imported(tmp_path):
    code = f"open({str(tmp_path / 'ran')!r}, 'w')\n".encode()
    with pytest.raises(WigglewellError, match=r"^numpy\.py: "):
        run("fit", Upload("numpy.py", code))
    assert not (tmp_path / "ran").exists()


@dataclass(frozen=True)
class Call:
    function: Any
    argument: Any

    async def solve(self, progress):
        return await in_thread(self.function, self.argument)


def after(*calls, then=lambda: None):
    async def asked():
        tab = Tab()
        tab.state = replace(tab.state, view=RECIPE)
        for call in calls:
            tab.ask(RECIPE, call)
            await asyncio.sleep(0.05)
        then()
        await tab.jobs[RECIPE].task
        return tab

    return asyncio.run(asked())


def test_a_late_result_never_replaces_a_newer_one():
    release = threading.Event()
    tab = after(Call(str, "first"), Call(release.wait, 10), Call(str, "third"), then=release.set)
    assert tab.answered[RECIPE].answer == "third"


def test_a_fault_of_ours_is_shown_without_its_traceback(caplog):
    assert "our fault" in after(Call(int, "x")).jobs[RECIPE].error and "invalid literal" in caplog.text


@pytest.mark.slow
def test_cancelling_ends_the_command_and_its_workers():
    words = ["evaluate", Upload.of(EXAMPLES / "slabs.csv"), "--model", "real_atoms"]
    before = psutil.Process().children(recursive=True)

    async def cancelled(folder):
        began = asyncio.Event()
        task = asyncio.ensure_future(run_command(words, folder, lambda _: began.set()))
        await asyncio.wait_for(began.wait(), 300)
        started = [one for one in psutil.Process().children(recursive=True) if one not in before]
        task.cancel()
        await asyncio.wait([task])
        return started

    with temporary_folder() as folder:
        started = asyncio.run(cancelled(folder))
    _, alive = psutil.wait_procs(started, timeout=3)
    assert started and all(one.status() == psutil.STATUS_ZOMBIE for one in alive)
