"""A user's data, which the page knows only by its content. No path ever comes from the browser."""

import base64
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from wigglewell.errors import WigglewellError

LARGEST_MB = 10
LARGEST_BYTES = LARGEST_MB * 10**6
LONGEST_NAME = 60  # letters, each of which can take four of a file name's 255 bytes
EXAMPLES = Path(__file__).with_name("examples")


def too_large(name: str) -> str:
    return f"{name}: the page takes at most {LARGEST_MB} MB. Keep the rows that you need, or use the command line"


def plain_name(name: str) -> str:
    """The last part of a name, as a browser saves it unchanged and as no command takes it for a flag.

    >>> plain_name("../../wafer 7.csv"), plain_name("--help"), plain_name("..")
    ('wafer 7.csv', 'help', 'upload')
    """
    last = re.split(r"[/\\]", name)[-1]
    printable = re.sub(r'[<>:"|?*~%]', "_", "".join(letter for letter in last if letter.isprintable()))
    return printable.rstrip(". ")[-LONGEST_NAME:].lstrip("-. ") or "upload"


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", plain_name(self.name))
        if len(self.content) > LARGEST_BYTES:
            raise WigglewellError(too_large(self.name))

    @classmethod
    def of(cls, path: Path) -> "Upload":
        return cls(path.name, path.read_bytes())

    def apart_from(self, *others: "Upload") -> "Upload":
        """With a name that none of the others has, so that all can lie in one folder."""
        names = (f"{number}_{self.name[-LONGEST_NAME // 2 :]}" if number > 1 else self.name for number in count(1))
        taken = {one.name.casefold() for one in others}
        return replace(self, name=next(name for name in names if name.casefold() not in taken))


def dropped(message: Mapping[str, Any]) -> Upload:
    """What a drop zone has sent. Of a file that is too large, that is only the name."""
    if message["content"] is None:
        raise WigglewellError(too_large(plain_name(message["name"])))
    return Upload(message["name"], base64.b64decode(message["content"]))


@dataclass(frozen=True)
class Folder:
    """Where one piece of work keeps its files. Sources lie apart, since Python imports from where it runs."""

    root: Path

    @property
    def outputs(self) -> Path:
        return self.root / "outputs"

    def put(self, source: Upload) -> Path:
        path = self.root / "sources" / source.name
        path.write_bytes(source.content)
        return path

    def hidden(self, text: str) -> str:
        """With each source called as the user knows it."""
        return text.replace(f"{self.root / 'sources'}{os.sep}", "")


@contextmanager
def temporary_folder() -> Iterator[Folder]:
    with TemporaryDirectory(prefix="wigglewell-", ignore_cleanup_errors=True) as root:
        folder = Folder(Path(root))
        folder.outputs.mkdir()
        (folder.root / "sources").mkdir()
        try:
            yield folder
        except WigglewellError as error:
            raise WigglewellError(folder.hidden(str(error))) from None
