"""The page's words. Its messages name an option by its label, and give a shear in per cent."""

import re
from collections.abc import Iterable

from wigglewell.parameters import Option

SHEAR = re.compile(r"(\bshear(?: of| is| =|=)? ?|\bxy = )(-?\d*\.\d+(?:e-\d+)?|-?\de-\d+)(?![\d.]*\s?%)")
FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]*[a-z]")
FLAGS_ALONE = re.compile(r" \(--[^()]*\)")


def label_of(declared: Option) -> str:
    unit = "%" if declared.in_percent else declared.unit
    return f"{declared.label} ({unit})" if unit else declared.label


class Wording:
    """It knows the options that a view has controls for."""

    def __init__(self, options: Iterable[Option]) -> None:
        known = [one for one in options if one.label != one.key]
        self._by_flag = {one.flag: f"“{one.label}”" for one in known if one.flag}
        self._by_key = {one.key: label_of(one) for one in known if "_" in one.key}

    def names_a_control(self, text: str) -> bool:
        return any(flag in self._by_flag for flag in FLAG.findall(text))

    def _brackets(self, found: re.Match[str]) -> str:
        """They hold the flags that change something. Those that have no control here are dropped."""
        labels = dict.fromkeys(self._by_flag[flag] for flag in FLAG.findall(found[0]) if flag in self._by_flag)
        return f" (see {', '.join(labels)})" if labels else ""

    def __call__(self, text: str) -> str:
        text = SHEAR.sub(lambda found: f"{found[1].replace('xy', 'shear')}{100 * float(found[2]):.4g} %", text)
        text = FLAG.sub(lambda found: self._by_flag.get(found[0], found[0]), FLAGS_ALONE.sub(self._brackets, text))
        return re.sub(r"(?<![\w.])\w+_\w+(?!\w|\.\w)", lambda found: self._by_key.get(found[0], found[0]), text)

    def each(self, texts: Iterable[str]) -> list[str]:
        return list(map(self, texts))
