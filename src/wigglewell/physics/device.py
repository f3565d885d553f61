"""Everything that acts on the electron besides the Ge profile."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

from wigglewell.parameters import Parameters, check_kinds
from wigglewell.physics.strain import Strain

# The strain's fields, by their names in a flat list of parameters.
STRAIN_KEYS = {"shear": "xy", "substrate_ge": "substrate_ge"} | {
    f"strain_{ij}": ij for ij in ("xx", "yy", "zz", "xz", "yz")
}


@dataclass(frozen=True)
class Device(Parameters):
    """The field, the dot and the material. The defaults are the paper's.

    Args:
        field_mv_nm: The vertical electric field. A positive one pulls the electron up, towards the gates.
        orbital_energy_mev: The dot's orbital energy ħω. A smaller dot has a larger one.
        orbital_energy_y_mev: That energy in the second direction, for an elliptical dot.
        band_offset_mev: How far the conduction band of Ge lies above that of Si, in the two envelope models.
        strain: The strain of the well.
        lattice_offset_ml: The height of an atomic plane above the well's centre, in a model that has such planes.
    """

    field_mv_nm: float = 5.0
    orbital_energy_mev: float = 3.0
    orbital_energy_y_mev: float | None = None
    band_offset_mev: float = 500.0
    strain: Strain = field(default_factory=Strain)
    lattice_offset_ml: float = 0.0

    def __post_init__(self) -> None:
        check_kinds(strain=(self.strain, Strain))
        self._between("field_mv_nm", -1000, 1000)
        self._between("orbital_energy_mev", 0.01, 100)
        self._between("orbital_energy_y_mev", 0.01, 100)
        self._between("band_offset_mev", 50, 2000)
        self._between("lattice_offset_ml", -2, 2)

    @property
    def orbital_energies(self) -> tuple[float, float]:
        return self.orbital_energy_mev, self.orbital_energy_y_mev or self.orbital_energy_mev

    def flat(self) -> dict[str, float]:
        """Every number that is set, by the name that `changed` takes."""
        own = asdict(self)
        strain = own.pop("strain")
        values = own | {key: strain[name] for key, name in STRAIN_KEYS.items()}
        return {key: float(value) for key, value in values.items() if value is not None}

    def changed(self, values: Mapping[str, float]) -> "Device":
        """With those of the values that belong to a device or its strain."""
        strain = replace(self.strain, **{name: values[key] for key, name in STRAIN_KEYS.items() if key in values})
        return replace(self, strain=strain, **{key: value for key, value in values.items() if key in vars(self)})
