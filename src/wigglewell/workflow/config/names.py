"""The names that users give to studies, designs, profiles and maps."""

import re
from collections.abc import Iterable

from wigglewell.errors import WigglewellError

NAME = r"[A-Za-z0-9][A-Za-z0-9_.-]*"  # safe in a path, a shell and a spreadsheet


def check_names(key: str, names: Iterable[str], taken: Iterable[str] = ()) -> None:
    """Names become paths, and macOS and Windows do not tell those apart by case."""
    seen = dict.fromkeys(map(str.casefold, taken), "")
    for name in names:
        if (other := seen.setdefault(name.casefold(), name)) != name:
            cause = f"differs from {other!r} only by case" if other else "has another use"
            raise WigglewellError(f"{key}: the name {name!r} {cause}, so choose another")
        if not re.fullmatch(NAME, name):
            raise WigglewellError(f"{key}: {name!r} is not allowed as a name: use letters, digits, '_', '.' and '-'")
