"""How designs from any study degrade with each error alone, and what they offer a shuttle."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.guarantee.scenarios import Scenario, splittings
from wigglewell.guarantee.worst_case import guarantee
from wigglewell.physics.bands import BandSource
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import make_model
from wigglewell.physics.rice import Splitting
from wigglewell.physics.shuttling import POINTS_PER_DOT, by_formula, channel_minima, countable_spots, landscapes
from wigglewell.physics.well import Profile, Well
from wigglewell.storage.record import read_record
from wigglewell.storage.schema import parameters_of, result
from wigglewell.workflow.config.settings import Assessment

SHOWN_NM = 1000  # of one landscape
SAMPLED_CHANCES = [0.1, 0.5, 0.9]


def _degradation(design: xr.Dataset, axes: Mapping[str, Any], how: Assessment, bands: BandSource) -> dict[str, Any]:
    record = read_record(design)
    profile, device, tolerances = record.crystal, how.device, how.tolerances

    def quantiles(profile: Profile, scenarios: list[Scenario]) -> Any:
        return splittings(profile, device, scenarios, how.model, bands).quantile_ueV(tolerances.quantile)

    row = {
        f"by_{key}_ueV": ((key,), quantiles(profile, [Scenario(**{key: value}) for value in axes[key]]))
        for key in ("field_mv_nm", "ge_scale", "growth_rate")
    }
    blurred = [quantiles(Growth(blur).grow(profile), [Scenario()])[0] for blur in axes["blur_nm"]]
    grown = record.grown_in(how.growth)
    return row | {
        "by_blur_nm_ueV": (("blur_nm",), blurred),
        "guaranteed_ueV": ((), guarantee(profile, device, tolerances, how.model, bands).splitting_ueV),
        "guaranteed_after_growth_ueV": ((), guarantee(grown, device, tolerances, how.model, bands).splitting_ueV),
    }


def _shuttling(design: xr.Dataset, thresholds: Any, dot: float, how: Assessment, bands: BandSource) -> dict[str, Any]:
    nominal = splittings(read_record(design).crystal, how.device, [Scenario()], how.model, bands)
    law = Splitting(nominal.nu_ueV.item(), nominal.sigma_ueV.item())
    channel = law, dot, how.shuttling.length_um, thresholds
    clear, spots = by_formula(*channel)[0], countable_spots(*channel)
    sampled = np.quantile(channel_minima(law, dot, how.shuttling), 1 - np.array(SAMPLED_CHANCES))
    shown = next(landscapes(law, dot, replace(how.shuttling, length_um=SHOWN_NM / 1e3)))
    return {
        "shuttle_clear_chance": (("threshold_ueV",), clear),
        "shuttle_spots": (("threshold_ueV",), spots),
        "sampled_threshold_ueV": (("sampled_chance",), sampled),
        "landscape_ueV": (("x",), abs(shown)),
    }


def robustness(designs: Mapping[str, xr.Dataset], how: Assessment, bands: BandSource) -> xr.Dataset:
    highest = max(how.shuttling.threshold_ueV, *(design.nu_ueV.item() for design in designs.values()))
    axes = {
        "field_mv_nm": how.device.field_mv_nm + np.linspace(-5, 5, 51),
        "ge_scale": np.linspace(0.85, 1.15, 31),
        "growth_rate": np.linspace(0.9, 1.1, 41),
        "blur_nm": np.linspace(0, 0.5, 21),
        "threshold_ueV": np.linspace(0, highest, 401),
    }
    dot = make_model(how.model, Well().grid, bands(how.device.strain), how.device).dot_nm
    rows = [
        _degradation(d, axes, how, bands) | _shuttling(d, axes["threshold_ueV"], dot, how, bands)
        for d in designs.values()
    ]
    variables = {name: (("design", *dims), [row[name][1] for row in rows]) for name, (dims, _) in rows[0].items()}
    labels = {
        "design": list(designs),
        "sampled_chance": SAMPLED_CHANCES,
        "x": dot / POINTS_PER_DOT * np.arange(len(rows[0]["landscape_ueV"][1])),
    }
    return result("robustness", {"assessment": how, "designs": parameters_of(designs)}, axes | labels | variables)
