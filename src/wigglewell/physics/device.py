"""Everything that acts on the electron besides the Ge profile."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Option, Parameters, check_kinds, option, options_of, part
from wigglewell.physics.strain import Strain

FIELD_PER_DENSITY = 1.602176634e-19 / (11.7 * 8.8541878e-12) * 1e-2  # e/ε of Si, in mV/nm for one electron per cm²
# The strain's fields, by their names in a flat list of parameters.
STRAIN_KEYS = {"shear": "xy", "substrate_ge": "substrate_ge"} | {
    f"strain_{ij}": ij for ij in ("xx", "yy", "zz", "xz", "yz")
}


@dataclass(frozen=True)
class Device(Parameters):
    """The field, the dot and the material. The defaults are the paper's.

    A call such as `evaluate` takes only the keys that you give, and has its own defaults for the others.
    """

    field_mv_nm: float = option(
        5.0,
        "The vertical electric field. A positive one pulls the electron up, towards the gates.",
        unit="mV/nm",
        between=(-1000, 1000),
        flag="--field",
        label="Electric field",
        slider=(-10, 15, 0.1),
    )
    orbital_energy_mev: float = option(
        3.0,
        "The dot's orbital energy ħω. A smaller dot has a larger one.",
        unit="meV",
        between=(0.01, 100),
        flag="--orbital-energy",
        label="Dot size, as its orbital energy",
        slider=(0.5, 8, 0.1),
    )
    orbital_energy_y_mev: float | None = option(
        None,
        "The orbital energy in the second direction, for an elliptical dot.",
        unit="meV",
        between=(0.01, 100),
        flag="--orbital-energy-y",
        label="Second orbital energy",
    )
    band_offset_mev: float = option(
        500.0,
        "How far the conduction band of Ge lies above that of Si, in the two envelope models.",
        unit="meV",
        between=(50, 2000),
        flag="--band-offset",
        label="Band offset",
    )
    strain: Strain = part(Strain, "The strain of the well.")
    lattice_offset_ml: float = option(
        0.0,
        "The height of an atomic plane above the well's centre, in a model that has such planes.",
        unit="monolayers",
        between=(-2, 2),
        label="Lattice offset",
    )
    density_cm2: float | None = option(
        None,
        "The density of the electron gas beside the dots. It sets the field's range, with the field at its middle.",
        unit="1/cm²",
        between=(1e9, 1e13),
        flag="--density",
        label="Electron density",
    )

    def __post_init__(self) -> None:
        check_kinds(strain=(self.strain, Strain))
        super().__post_init__()
        if fields := self.fields_of_the_density:
            if self.field_mv_nm is Device.field_mv_nm:
                object.__setattr__(self, "field_mv_nm", sum(fields) / 2)
            elif not fields[0] <= self.field_mv_nm <= fields[1]:
                raise WigglewellError(
                    f"{self.named('field_mv_nm')} = {self.field_mv_nm:g} contradicts {self.named('density_cm2')}, "
                    f"which gives {fields[0]:.3g} to {fields[1]:.3g} mV/nm. Give one of them"
                )

    @property
    def fields_of_the_density(self) -> tuple[float, float] | None:
        """By Gauss's law, the gas feels half of e n/ε, and one electron under similar voltages up to all of it."""
        whole = FIELD_PER_DENSITY * (self.density_cm2 or 0)
        return (whole / 2, whole) if whole else None

    @classmethod
    def flat_options(cls) -> dict[str, Option]:
        """The options of a device and of its strain, by the names that `flat` and `changed` use."""
        own = {key: one for key, one in options_of(cls).items() if key != "strain"}
        return own | {key: options_of(Strain)[name] for key, name in STRAIN_KEYS.items()}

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
        """With those of the values that belong to it or its strain. A field replaces a density, and the reverse."""
        if ("field_mv_nm" in values) != ("density_cm2" in values):
            values = {"field_mv_nm": Device.field_mv_nm, "density_cm2": None, **values}  # type: ignore[dict-item]
        strain = replace(self.strain, **{name: values[key] for key, name in STRAIN_KEYS.items() if key in values})
        return replace(self, strain=strain, **{key: value for key, value in values.items() if key in vars(self)})
