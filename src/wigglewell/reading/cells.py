"""A text file as rows of cells, and cells as numbers."""

import codecs
import csv
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from wigglewell.errors import WigglewellError

LARGEST_MB = 200  # of a file, and of its content once it is unpacked
DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}  # on a tie, the earlier wins
NUMBER = re.compile(r"[-+]?(\d[\d.,' ]*|[.,]\d+)([eEdD][-+]?\d+)? ?%?")
WORD = re.compile(r'"[^"]*"|[^\s(\["]+(?:\s*[(\[][^)\]]*[)\]]|\s%(?!\S))*|[(\[][^)\]]*[)\]]')  # with its unit
RANGE = re.compile(r"(\d+[.,]?\d*) ?%? ?(?:-|–|to|->|→|\.\.+) ?(\d+[.,]?\d*) ?%?")
ELEMENT = re.compile(r"(?<![A-Za-z])(Si|Ge)(?![a-zA-Z])(\d*\.\d+|\d*)")
UNSPLIT = re.compile(r"^[-+\d.,eE]*\d(?! \d{3}([., ]|$))[\t;| ]+[-+]?\d")  # two numbers in one cell
COMMENT = re.compile(r"\s*\"?(#+|//|%(?![,;\t])|!)")


def alloy_in(text: str) -> float | None:
    """The Ge fraction of a material such as 'Si0.7Ge0.3', 'Ge30Si70', 'SiGe 30%' or 'Si cap'. None if it is unclear."""
    text = re.sub(r"[_(){}]", "", re.sub(r"(?<=\d),(?=\d)", ".", text))
    if found := re.search(r"SiGe\W*(\d+\.?\d*) ?%|(\d+\.?\d*) ?% ?(Si)?Ge\b", text):
        return float(found[1] or found[2]) / 100
    parts = ELEMENT.findall(text)
    shares = {element: float(share or "nan") for element, share in parts}
    if len(parts) == 1 and not parts[0][1]:
        return float("Ge" in shares)
    total = sum(shares.values())
    return (
        shares["Ge"] / total
        if len(parts) == len(shares) == 2 and min(abs(total - 1), abs(total / 100 - 1)) < 0.011
        else None
    )


def is_value(cell: str) -> bool:
    """A number, a range, or a formula with numbers."""
    return bool(NUMBER.fullmatch(cell) or RANGE.fullmatch(cell) or ("Ge" in cell and alloy_in(cell) not in (None, 1)))


@dataclass(slots=True)
class Row:
    line: int
    text: str
    cells: list[str]
    comment: bool = False

    @property
    def numbers(self) -> int:
        """Beside a number, a pure material counts as one too."""
        count = 0 if self.comment else sum(map(is_value, self.cells))
        return count + (count == 1 and any(alloy_in(cell) in (0, 1) and not is_value(cell) for cell in self.cells))


def tidy(text: str) -> str:
    """One spelling for signs, spaces, µ and Å."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("\ufeff", "").replace("\x1a", "")


def check_size(size: int, what: str = "it") -> None:
    if size > 1e6 * LARGEST_MB:
        raise WigglewellError(
            f"{what} holds {size / 1e6:.0f} MB, and the limit is {LARGEST_MB} MB. Keep only the rows around the well"
        )


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    if encoding is None:
        marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
        marks |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
        encoding = next((name for mark, name in marks.items() if raw.startswith(mark)), None)
    if encoding is None and raw[:200].count(0) > len(raw[:200]) // 3:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    for name in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = raw.decode(name).rstrip("\0")
        except UnicodeError:
            continue
        except LookupError:
            raise WigglewellError(f"--encoding {name!r} is unknown") from None
        if "\0" not in text:
            if name == "cp1252":
                notes.append("The text is not UTF-8, and is read as Windows-1252 (--encoding).")
            return tidy(text)
    raise WigglewellError(
        f"it is not {encoding or 'UTF-8, UTF-16 or Windows-1252'} text or a format that we read, or it is cut off. "
        "If it is text, give --encoding"
    )


def _row(line: int, text: str, delimiter: str) -> Row:
    comment = COMMENT.match(text)
    body = text.replace(comment[1], "", 1) if comment else text
    if "#" in body and text[:1].isdigit():
        body = re.sub(r"\s#\s.*", "", body)
    if delimiter == " ":
        cells = WORD.findall(body)
    elif '"' in body:
        cells = next(csv.reader([body[:100_000]], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = body.split(delimiter)
    return Row(line, text, [cell.strip().strip("\"'").strip() for cell in cells], bool(comment))


def _with_two_numbers(rows: list[Row]) -> int:
    return sum(row.numbers >= 2 and not any(map(UNSPLIT.search, row.cells)) for row in rows)


def text_rows(text: str, delimiter: str | None, score: Callable[[list[Row]], Any] = _with_two_numbers) -> list[Row]:
    """Split at the delimiter under which a sample of the lines scores highest."""
    lines = [(i, line) for i, line in enumerate(re.split(r"\r*\n|\r", text), 1) if line.strip()]
    sample = lines[:: max(1, len(lines) // 40)]
    candidates = [DELIMITERS[delimiter]] if delimiter else DELIMITERS.values()
    chosen = max(candidates, key=lambda candidate: score([_row(*line, candidate) for line in sample]))
    return [_row(*line, chosen) for line in lines]


def _decimal_mark(cells: list[str]) -> str:
    """A mark that groups thousands always has three digits behind it, and never a lone zero before it."""
    text = "\n".join(cells)
    if "," not in text or "." not in text:
        return "," if "," in text else "."
    both = re.search(r"[.,]\d{3}([.,])", text)
    if both:
        return both[1]
    return "." if re.search(r"\.(?!\d{3}(\D|$))|(^|\D)0\.", text) else ","


def numbers(cells: list[str], place: Callable[[int], str], name: str, decimal: str | None) -> list[float]:
    """`place` names a cell, by its index, in an error."""
    mark = decimal or _decimal_mark(cells)
    if mark == "." and not re.search(r"[^-+.\deE]", "".join(cells)):
        with suppress(ValueError):  # the loop below names the cell
            return list(map(float, cells))
    groups = re.escape(",' " if mark == "." else ".' ")
    valid = re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}([{groups}]\d{{3}})+)({re.escape(mark)}\d*)?([eEdD][-+]?\d+)? ?%?")
    plain = str.maketrans({",": "", ".": "", "'": "", " ": "", "%": "", "d": "e", "D": "e"} | {mark: "."})
    for i, cell in enumerate(cells):
        if not cell:
            raise WigglewellError(f"{place(i)}: the column {name!r} has no value. Fill it in, or remove the line")
        if not (NUMBER.fullmatch(cell) and valid.fullmatch(cell)):
            raise WigglewellError(
                f"{place(i)}: {cell!r} in the column {name!r} is not a number with {mark!r} as its decimal mark. "
                "Correct or remove the line, or give --decimal"
            )
    return [float(cell.translate(plain)) for cell in cells]
