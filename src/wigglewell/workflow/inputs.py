"""The files that a problem or a map needs."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from wigglewell.design.own import files_of
from wigglewell.errors import WigglewellError
from wigglewell.parameters import to_json
from wigglewell.physics.strain import Strain
from wigglewell.workflow.config.schema import Config
from wigglewell.workflow.fingerprint import module_file, reached


def strain_key(strain: Strain) -> str:
    shear = repr(float(strain.xy)).removesuffix(".0")
    return f"xy{shear}_{hashlib.sha256(to_json(strain).encode()).hexdigest()[:10]}"


def bands_file(strain: Strain) -> str:
    """The one file that holds this strain's bands."""
    return f"results/bands/{strain_key(strain)}.nc"


def design_files(study: str, names: Iterable[str]) -> list[str]:
    """A name is one of this study's designs, or `study/design`."""
    files = []
    for name in names:
        other_study, _, design = name.rpartition("/")
        files.append(f"results/{other_study or study}/designs/{design}.nc")
    return files


@dataclass(frozen=True)
class Strains:
    """The strain behind a key: the device's with the shear that the key spells out, or else one of a map."""

    config: Config

    @cached_property
    def _of_maps(self) -> dict[str, Strain]:
        plans = map(self.config.plan, self.config.maps)
        return {strain_key(s): s for plan in plans for batch in range(len(plan.batches)) for s in plan.strains(batch)}

    def __getitem__(self, key: str) -> Strain:
        sheared = replace(self.config.device.strain, xy=float(key.removeprefix("xy").partition("_")[0]))
        if strain_key(sheared) == key:
            return sheared
        if key not in self._of_maps:
            raise WigglewellError(f"no strain in it has the bands {key}")
        return self._of_maps[key]


def objective_files(name: str) -> list[str]:
    """A user's code and data, and the modules of ours that only this objective reaches. An edit to any reruns it."""
    own = files_of(name)
    ours = reached(*(file for file in own if file.suffix == ".py")) - reached(module_file("design.stored"))
    return sorted(map(str, {*own, *ours}))
