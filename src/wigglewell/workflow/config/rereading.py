"""Snakemake reads its config as YAML 1.1, in which 030 is 24. So its files are read again, as a setup is."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import yaml

from wigglewell.errors import under
from wigglewell.request.yaml_file import read_mapping


def _corrected(value: Any, misread: Any, meant: Any) -> Any:
    if all(isinstance(one, dict) for one in (value, misread, meant)):
        return value | {
            key: _corrected(value[key], misread[key], meant[key]) for key in meant if key in value and key in misread
        }
    return meant if value == misread else value  # else a later source has replaced it


def as_meant(config: dict[str, Any], files: Iterable[Path]) -> dict[str, Any]:
    for file in files:
        with under(str(file)):
            meant = read_mapping(file)
        config = _corrected(config, yaml.safe_load(file.read_bytes()), meant)
    return config
