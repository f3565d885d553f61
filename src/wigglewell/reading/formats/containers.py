"""Files that hold named arrays: NumPy, MATLAB, JSON, Igor's text and EMSA. No pickle is ever loaded."""

import io
import json
import re
import struct
import zlib
from itertools import zip_longest
from typing import Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats import limits
from wigglewell.reading.formats.cells import numbers

Named = dict[str, Any]


def of_numpy(raw: bytes) -> Named:
    try:
        found = np.load(io.BytesIO(raw), allow_pickle=False)
        return {key: found[key] for key in found} if raw[:2] == b"PK" else {"": found}
    except Exception as error:  # in zipfile, zlib or NumPy's parser
        cause = "holds Python objects, which could run any code" if "pickle" in str(error) else f"is damaged ({error})"
        raise WigglewellError(f"this NumPy file {cause}. Save plain arrays, or CSV") from None


def _unpacked_size(raw: bytes) -> int:
    """Of a MATLAB 5 file, whose elements may be compressed. It stops counting past the limit."""
    at, total, order = 128, 0, "<" if raw[126:128] == b"IM" else ">"
    while at + 8 <= len(raw) and total <= 1e6 * limits.LARGEST_MB:
        kind, size = struct.unpack_from(f"{order}II", raw, at)
        rest, stream, at = raw[at + 8 : at + 8 + size], zlib.decompressobj(), at + 8 + size
        while kind == 15 and rest and total <= 1e6 * limits.LARGEST_MB:
            total, rest = total + len(stream.decompress(rest, 2**24)), stream.unconsumed_tail
    return total


def of_matlab(raw: bytes) -> Named:
    from scipy.io import loadmat
    from scipy.io.matlab import MatlabOpaque

    try:
        size = _unpacked_size(raw)
        found = {} if size > 1e6 * limits.LARGEST_MB else loadmat(io.BytesIO(raw), simplify_cells=True)
    except Exception as error:  # in zlib or SciPy's parser
        raise WigglewellError(f"this MATLAB file is damaged or cut short ({error})") from None
    limits.check_size(size, "unpacked, it")
    named = {key: value for key, value in found.items() if not key.startswith("__")}
    readable = {key: value for key, value in named.items() if not isinstance(value, MatlabOpaque)}
    holds_data = any(isinstance(value, dict) or np.size(value) > 2 for value in readable.values())
    if len(readable) < len(named) and not holds_data:
        raise WigglewellError(
            "it holds a MATLAB table or another object, which only MATLAB can open. "
            "Save it there with writetable(T, 'T.csv')"
        )
    return readable


def _index(keys: list[Any]) -> Named:
    """The labels of pandas' rows as a last column, if they are numbers that do more than count."""
    is_numeric = all(re.fullmatch(r"-?\d[\d.eE+-]*", str(key)) for key in keys)
    counts = sorted(map(str, keys)) == sorted(map(str, range(len(keys))))
    return {"index": list(map(str, keys))} if is_numeric and not counts else {}


def _by_columns(value: Any) -> Any:
    """Each way in which pandas writes JSON, as records or as columns."""
    if not isinstance(value, dict):
        return value
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        columns = zip(map(str, value["columns"]), map(list, zip_longest(*value["data"])), strict=False)
        return dict(columns) | _index(value.get("index", []))
    if value.keys() == {"name", "index", "data"}:
        return {str(value["name"] or ""): value["data"]} | _index(value["index"])
    if "schema" in value and "data" in value:
        return value["data"]
    items = list(value.values())
    if len(items) > 2 and all(isinstance(item, int | float | None) for item in items):
        return {"": items} | index if (index := _index(list(value))) else items
    if items and all(isinstance(item, dict) and item.keys() == items[0].keys() for item in items):
        is_flat = not any(isinstance(cell, dict | list) for cell in items[0].values())
        if is_flat and not all(key.isdigit() for key in items[0]) and len(items) > len(items[0]):
            return [{"name": name} | item for name, item in value.items()]
        if is_flat:
            return {name: [item[key] for key in items[0]] for name, item in value.items()} | _index(list(items[0]))
    return {key: _by_columns(item) for key, item in value.items()}


def _has_records_in_records(value: Any, within: bool = False) -> bool:
    if isinstance(value, dict):
        return any(_has_records_in_records(item, within) for item in value.values())
    are_records = isinstance(value, list) and bool(value) and isinstance(value[0], dict)
    return are_records and (within or _has_records_in_records(value[0], within=True))


def of_json(text: str, most_rows: int) -> Named:
    """One value, or one on each line."""
    limits.check_shape(text.count("{") - limits.OTHER_LINES, 0, most_rows)
    try:
        is_by_lines = re.match(r"\{.*\}\s*\n\{", text)
        value = [json.loads(line) for line in text.splitlines() if line.strip()] if is_by_lines else json.loads(text)
        is_nested, named = _has_records_in_records(value), {"": _by_columns(value)}
    except (ValueError, TypeError, RecursionError) as error:
        raise WigglewellError(f"this JSON is damaged or cut short ({error})") from None
    if is_nested and re.search("thickness", text, re.IGNORECASE):
        raise WigglewellError(
            "it seems to be a stack, with its layers in nested lists. Write a table of layers, such as:\n"
            "    Material,Thickness (nm)\n    Si0.7Ge0.3,30\n    Si,8\n    Si0.7Ge0.3,30"
        )
    return named


def of_igor(text: str) -> Named:
    """Each block of waves lies between BEGIN and END. A command SetScale can give a wave its unit and its axis."""
    named = {}
    for flags, titles, body in re.findall(r"WAVES(\S*)\s+(.*?)\s*BEGIN(.*?)\bEND\b", text, re.DOTALL):
        names = [name.strip("'") for name in re.findall(r"'[^']*'|[^\s,]+", titles)]
        cells = re.findall(r'"[^"]*"|\S+', body)
        if "/N" in flags or not names or len(cells) % len(names):
            raise WigglewellError(f"Igor's waves {titles!r} are no columns of one length. Save them as delimited text")
        for i, name in enumerate(names):
            wave = rf""""([^"]+)" *, *'?{re.escape(name)}\b"""
            if axis := re.search(rf"SetScale/P x ([-\d.e]+), *([-\d.e]+), *{wave}", text):
                start, step = numbers([axis[1], axis[2]], str, "SetScale", ".")
                named[f"x ({axis[3]})"] = start + step * np.arange(len(cells) // len(names))
            unit = re.search(rf"SetScale [yd] [^;\r\n\"]*{wave}", text)
            named[f"{name} ({unit[1]})" if unit else name] = [cell.strip('"') for cell in cells[i :: len(names)]]
    return named


def of_emsa(text: str) -> Named:
    """ISO 22029: keywords, then either pairs, or values at even steps."""
    keys = {key.upper(): value.strip() for key, value in re.findall(r"^#(\w+)[^:\r\n]*:([^\r\n]*)", text, re.MULTILINE)}

    def parsed(cells: list[str], name: str) -> Any:
        return numbers(cells, lambda i: f"value {i + 1}", name, ".")

    if missing := [key for key in ("NPOINTS", "XPERCHAN", "OFFSET") if not keys.get(key)]:
        raise WigglewellError(f"this EMSA file has no {missing[0]}, so it seems cut off")
    values = parsed(re.findall(r"[^\s,]+", re.sub(r"#[^\r\n]*", "", text)), "SPECTRUM")
    count, step, offset = (parsed([keys[key]], key)[0] for key in ("NPOINTS", "XPERCHAN", "OFFSET"))
    paired = keys.get("DATATYPE", "").upper() == "XY"
    if len(values) != count * (1 + paired):
        raise WigglewellError(f"it holds {len(values) / (1 + paired):g} of its {count:g} points, so it seems cut off")
    x, y = values.reshape(-1, 2).T if paired else (offset + step * np.arange(len(values)), values)
    names = {"X": keys.get("XLABEL", "x"), "Y": keys.get("YLABEL") or keys.get("TITLE", "")}
    return {f"{names[axis]} ({keys.get(f'{axis}UNITS', '')})": data for axis, data in (("X", x), ("Y", y))}
