"""Work that must not hold up the page. Quick work runs in a thread, and long work as the command that is shown."""

import asyncio
import io
import os
import shlex
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

import panel as pn
import psutil

from wigglewell.errors import WigglewellError
from wigglewell.explore.sources import Folder, Upload
from wigglewell.parameters import worded

T = TypeVar("T")
Word = str | Upload
Progress = Callable[[str], None]

_THREAD = ThreadPoolExecutor(1)  # one for all tabs, since neither HDF5 nor matplotlib is safe in several
_FOR_DETAILS = ThreadPoolExecutor(1)  # which only compute, and must not hold up the next move of a slider


async def in_thread(function: Callable[..., T], *arguments: Any, is_a_detail: bool = False) -> T:
    """Its errors name options by their flags, as those of a command do, so that a view can put its labels there."""

    def call() -> T:
        with worded(lambda declared: declared.flag or declared.key):
            return function(*arguments)

    return await asyncio.get_running_loop().run_in_executor(_FOR_DETAILS if is_a_detail else _THREAD, call)


def download_button(label: str, name: str, make: Callable[[], bytes]) -> pn.widgets.FileDownload:
    async def content() -> io.BytesIO | None:
        with suppress(WigglewellError):  # which the page shows already
            return io.BytesIO(await in_thread(make, is_a_detail=True))
        return None

    return pn.widgets.FileDownload(label=label, filename=name, callback=content, margin=0, width=170)


def as_typed(words: Sequence[Word]) -> str:
    """A command, as one would type it in the folder of its files."""
    return shlex.join(["wigglewell", *(word.name if isinstance(word, Upload) else word for word in words)])


def _kill_with_its_children(pid: int) -> None:
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(pid)
        parent.suspend()  # or it could start another child meanwhile
        for process in (*parent.children(recursive=True), parent):
            with suppress(psutil.NoSuchProcess):
                process.kill()


async def run_command(words: Sequence[Word], folder: Folder, progress: Progress) -> str:
    """Run `wigglewell` in the folder's outputs, and return what it prints. Its error is raised."""
    arguments = [str(folder.put(word)) if isinstance(word, Upload) else word for word in words]
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "wigglewell", *arguments),
        cwd=folder.outputs,
        env=os.environ | {"PYTHONIOENCODING": "utf-8"},
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.PIPE,
        stderr=asyncio.subprocess.PIPE,
        limit=2**24,  # of a line, which can quote a user's cells
    )
    assert process.stdout and process.stderr
    output, messages = asyncio.ensure_future(process.stdout.read()), []
    try:
        async for line in process.stderr:
            messages.append(folder.hidden(line.decode(errors="replace").rstrip()))
            if not messages[-1].startswith(("warning: ", "error: ")):
                progress(messages[-1])
        await process.wait()
    finally:
        if process.returncode is None:
            _kill_with_its_children(process.pid)
            await process.wait()
    if process.returncode:
        _, is_explained, cause = "\n".join(messages).partition("error: ")
        if not is_explained:
            raise RuntimeError("\n".join([f"{as_typed(words)} ended with the status {process.returncode}", *messages]))
        raise WigglewellError(cause)
    return folder.hidden((await output).decode())
