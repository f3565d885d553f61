"""The shapes and the materials."""

from dataclasses import dataclass
from typing import NamedTuple

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Parameters, option

TRENCH_NM, STRESSED_NM = 1000.0, 2000.0  # beside a ridge, and the top of the buffer that is still stressed
THINNEST_NM, THICKEST_NM = 0.5, 1900.0


class Stiffness(NamedTuple):
    """In GPa, with x across the lines and z up."""

    xx: float
    xz: float  # between the stretch along x and that along z
    zz: float
    sliding: float


class Material(NamedTuple):
    """Common values, which no source of ours has measured. The crystal has no Young's modulus of its own."""

    stress_gpa: float
    young_gpa: float | None = None
    poisson: float | None = None


MATERIALS = {"nitride": Material(1.0, 250.0, 0.23), "aluminium": Material(0.4, 70.0, 0.35), "sige": Material(0.17)}
SHAPES = {"window": "nitride", "line": "aluminium", "ridge": "sige"}  # each with its usual material


def of_the_crystal(ge: float) -> Stiffness:
    """For lines along [110]."""
    c11, c12, c44 = 165.8 - 34.0 * ge, 63.9 - 15.6 * ge, 79.6 - 12.8 * ge
    return Stiffness((c11 + c12) / 2 + c44, c12, c11, c44)


def isotropic(young_gpa: float, poisson: float) -> Stiffness:
    sliding = young_gpa / (2 * (1 + poisson))
    lame = 2 * sliding * poisson / (1 - 2 * poisson)
    return Stiffness(lame + 2 * sliding, lame, lame + 2 * sliding, sliding)


@dataclass(frozen=True)
class Structure(Parameters):
    """A long structure along [110] that shears the well under it."""

    shape: str = option(
        "window",
        'A "window" in a stressed film, one stressed "line" such as a gate, or a "ridge" between two trenches.',
        one_of=tuple(SHAPES),
        flag=None,
        label="Stressor",
    )
    width_nm: float = option(
        500.0,
        "The width of the window, the line or the ridge.",
        unit="nm",
        between=(10, 20_000),
        label="Stressor's width",
    )
    height_nm: float = option(
        100.0,
        "The film's thickness, or the trenches' depth.",
        unit="nm",
        between=(THINNEST_NM, THICKEST_NM),
        label="Stressor's height",
    )
    stress_gpa: float | None = option(
        None,
        "The stress as a blanket layer, which the wafer's bow gives. Tension is positive.",
        unit="GPa",
        between=(-10, 10),
        label="Stressor's stress",
    )
    depth_nm: float = option(
        35.0, "How far the well lies below the surface.", unit="nm", between=(2, 1500), label="Depth of the well"
    )
    material: str | None = option(
        None, "By default, a window is in nitride, a line of aluminium and a ridge of SiGe.", one_of=tuple(MATERIALS)
    )
    young_gpa: float | None = option(None, "The film's own Young's modulus.", unit="GPa", between=(1, 1200))
    poisson: float | None = option(None, "The film's own Poisson's ratio.", between=(0, 0.45))

    def __post_init__(self) -> None:
        super().__post_init__()
        constants = f"{self.named('young_gpa')} and {self.named('poisson')}"
        given = [value is not None for value in (self.young_gpa, self.poisson)]
        if self.shape == "ridge" and (self.made_of != "sige" or any(given)):
            raise WigglewellError(f"a ridge is cut from the SiGe itself, so it takes no other material, {constants}")
        if self.made_of == "sige" and any(given) and not all(given):
            raise WigglewellError(f"SiGe is a crystal, so give both {constants}, or neither")

    @property
    def made_of(self) -> str:
        return self.material or SHAPES[self.shape]

    @property
    def stress(self) -> float:
        return MATERIALS[self.made_of].stress_gpa if self.stress_gpa is None else self.stress_gpa

    @property
    def constants(self) -> tuple[float, float] | None:
        """Young's modulus and Poisson's ratio, unless the material is the crystal."""
        _, young, poisson = MATERIALS[self.made_of]
        young, poisson = self.young_gpa or young, poisson if self.poisson is None else self.poisson
        return None if young is None or poisson is None else (young, poisson)

    def __str__(self) -> str:
        size = f"{self.width_nm:g} nm wide"
        if self.shape == "ridge":
            return f"a ridge {size}, between trenches {self.height_nm:.4g} nm deep in SiGe at {self.stress:g} GPa"
        film = f"{self.height_nm:.4g} nm of {self.made_of} at {self.stress:g} GPa"
        return f"a {self.shape} {size}, {'in' if self.shape == 'window' else 'of'} {film}"
