"""All that a report shows of one wafer, as plain text and numbers that can be stored or sent to another process."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wigglewell.physics.models import AVERAGED, REAL_ATOMS, ROUGH, without_sampling
from wigglewell.physics.rice import Factors
from wigglewell.physics.shuttling import Shuttling
from wigglewell.predict.against_shear import against_shear
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.predictions import Prediction
from wigglewell.report import acceptance
from wigglewell.report.sheet import Sheet, flat_layers, sheet_of

MARGIN_NM = 2.5  # of each barrier that is drawn
MOST_POINTS, ENERGIES = 1500, 300
FEW_ENERGIES = 40  # for a distribution that is sampled, whose finer steps would show only noise


@dataclass(frozen=True)
class Dossier:
    """`record` has the keys of an evaluation's JSON, and `conditions` says in words what it was judged under."""

    name: str
    record: dict[str, Any]
    conditions: dict[str, str]
    curves: dict[str, list[float]]
    sheet: Sheet | None = None

    @classmethod
    def of_plain(cls, values: dict[str, Any]) -> "Dossier":
        """The one of which `asdict` made these."""
        return replace(cls(**values), sheet=values["sheet"] and Sheet(**values["sheet"]))


def _of_the_shuttle(shuttling: Shuttling | None) -> str:
    if not shuttling:
        return ""
    need = f", with a chance of a valley excitation of at most {most:g}" if (most := shuttling.max_excitation) else ""
    return f"{shuttling.length_um:g} µm at {shuttling.speed_m_s:g} m/s{need}"


def _conditions(found: Evaluation) -> dict[str, str]:
    device, tolerances = found.device, found.tolerances
    fields = tolerances.fields_in(device) or (device.field_mv_nm,)
    has_runs = found.predictions[without_sampling(found.model)].attempt("runs")
    runs = f", in {100 * tolerances.run_share:g} % of the reactor's runs" if has_runs else ""
    shears = (
        f", from {100 * min(ends):.3g} to {100 * max(ends):.3g} %" if (ends := tolerances.shears_in(device)) else ""
    )
    source = f", under {found.request.structure}" if found.request.structure else ""
    return {
        "Need": f"{found.statistics.needed_ueV:.4g} µeV in {100 * (1 - tolerances.quantile):g} % of the dots{runs}",
        "Shear": f"{100 * device.strain.xy:.3g} %{shears}{source}",
        "Field": f"{device.field_mv_nm:.3g} mV/nm, from {min(fields):.3g} to {max(fields):.3g} mV/nm",
        "Dot": f"an orbital energy of {' and '.join(dict.fromkeys(f'{one:g}' for one in device.orbital_energies))} meV",
        "Substrate": f"{100 * device.strain.substrate_ge:g} % of Ge",
        "Reactor": "none, since the profile is a grown one" if found.is_grown else acceptance.of_the_reactor(found),
        "Errors": acceptance.covered_errors(tolerances if has_runs else tolerances.as_planned),
        "Shuttle": _of_the_shuttle(found.request.shuttling),
    }


def _curves(found: Evaluation) -> dict[str, list[float]]:
    solved, grid = found.predictions[without_sampling(found.model)], found.profile.grid
    assert isinstance(solved, Prediction)
    shown = np.flatnonzero(abs(grid.z) < grid.half_width + MARGIN_NM)
    shown = shown[:: len(shown) // MOST_POINTS + 1]
    count = FEW_ENERGIES if found.model == ROUGH else ENERGIES
    energies = np.linspace(0, 1.05 * float(found.quantile_ueV(0.9999)), count)
    factors = found.real_atoms.factors if found.model == REAL_ATOMS else Factors()
    own = solved.guarantee.splitting_ueV if found.model == ROUGH else found.guaranteed_ueV
    shears, guaranteed = against_shear(solved, own, factors)
    curves = {
        "z_nm": grid.z[shown],
        "crystal": found.profile.ge[shown],
        "recipe": found.recipe.ge[shown],
        "density": solved.solution.density[shown],
        "energy_ueV": energies,
        "chance_below": np.array([found.chance_below(energy) for energy in energies]),
        "shear": shears,
        "guaranteed_ueV": guaranteed,
        "own_guarantee_ueV": np.array([own]),
    }
    return {name: values.tolist() for name, values in curves.items()}


def table_record(found: Evaluation) -> dict[str, Any]:
    """Return its keys in its own model, and in the atomistic one, which alone has some of them."""
    return found.to_dict(for_a_table=True, models=list(dict.fromkeys([*found.shown_models, AVERAGED])))


def dossier_of(name: str, found: Evaluation, status: str | None = None) -> Dossier:
    """In the evaluation's own model. A table of abrupt layers gets a sheet, if that model is for real wafers."""
    sheet = sheet_of(found, status) if flat_layers(found) and found.model in (AVERAGED, REAL_ATOMS) else None
    return Dossier(name, table_record(found), _conditions(found), _curves(found), sheet)
