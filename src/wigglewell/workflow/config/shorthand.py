"""A config as people write it, spelt out for the schema."""

from pathlib import Path
from typing import Any

from wigglewell.design.own import source_file
from wigglewell.errors import WigglewellError, choices
from wigglewell.request.setup import tidied


def merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return changes
    return base | {key: merged(base.get(key), value) for key, value in changes.items()}


def _inherited(studies: dict[str, Any], name: str, chain: tuple[str, ...] = ()) -> Any:
    study = studies[name]
    if not isinstance(study, dict) or study.get("like") is None:
        return study
    parent, others = str(study["like"]), set(studies) - {name, *chain}
    if parent not in others or not isinstance(studies[parent], dict):
        raise WigglewellError(f"studies.{name}.like = {parent!r} is no study to start from. {choices(parent, others)}")
    return merged(_inherited(studies, parent, (*chain, name)), study)


def _only_in(root: Path, file: str) -> bool:
    return not Path(file).exists() and (root / file).is_file()


def located(data: Any, root: Path) -> Any:
    """With the full path of each objective whose file is not in the folder of the run, but in `root`."""
    if not isinstance(data, dict):
        return data
    file = source_file(name) if isinstance(name := data.get("objective"), str) else None
    if file and _only_in(root, file):
        return data | {"objective": f"{root}/{name}"}
    return {key: located(value, root) for key, value in data.items()}


def _with_file(entry: Any) -> Any:
    return {"file": entry} if isinstance(entry, str) else entry


def _found(entry: Any, root: Path | None) -> Any:
    """An entry whose file may be one of those that come with the workflow."""
    entry = _with_file(entry)
    if root and isinstance(entry, dict) and isinstance(file := entry.get("file"), str) and _only_in(root, file):
        return entry | {"file": str(root / file)}
    return entry


def _mappings(entries: Any) -> list[dict[str, Any]]:
    """The schema will name whatever else stands there."""
    return [entry for entry in entries.values() if isinstance(entry, dict)] if isinstance(entries, dict) else []


def expanded(raw: dict[str, Any], root: Path | None) -> dict[str, Any]:
    """Resolve `like`, null and the short forms of a file and an axis."""
    studies = raw.get("studies")
    if isinstance(studies, dict):
        raw = raw | {"studies": {name: _inherited(studies, name) for name in studies}}
    raw = tidied(raw)  # a copy of every mapping, so the caller's config stays as it is
    if isinstance(profiles := raw.get("profiles"), dict):
        raw["profiles"] = {name: _with_file(entry) for name, entry in profiles.items()}
        for entry in _mappings(raw["profiles"]):
            entry["measurements"] = _with_file(entry.get("measurements"))
    for study in _mappings(raw.get("studies")):
        study["chips"] = _found(study.get("chips"), root)
        if isinstance(check := study.get("real_atoms"), dict):
            check["chips"] = _found(check.get("chips"), root)
        for part in (study.get("real_atoms"), study.get("rough")):
            if isinstance(part, dict) and isinstance(recipes := part.get("recipes"), dict):
                part["recipes"] = {name: _found(entry, root) for name, entry in recipes.items()}
    for entry in _mappings(raw.get("maps")):
        if isinstance(axes := entry.get("axes"), dict):
            entry["axes"] = {name: {"values": axis} if isinstance(axis, list) else axis for name, axis in axes.items()}
    return located(raw, root) if root else raw
