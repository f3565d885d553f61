"""The shear that a structure gives to the well, and the film's thickness that gives a needed one."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Option
from wigglewell.physics.constants import Array
from wigglewell.physics.stressor.elasticity import BUFFER_GE, shears_under
from wigglewell.physics.stressor.structure import STRESSED_NM, THICKEST_NM, THINNEST_NM, TRENCH_NM, Structure

NEEDED = Option(
    "Find the height that gives this much shear at the centre, of either sign.",
    between=(1e-7, 0.01),
    flag="--needed",
    key="needed",
    kind=float,
)
HEIGHTS_NM = (THINNEST_NM, 30.0, 120.0, 300.0, 750.0, THICKEST_NM)  # that are tried in turn
MOST_LINEAR = 0.02  # the largest shear for which linear elasticity is trusted
UNEVEN = 0.5  # a range wider than this share of the centre's shear is a warning
LIMITS = (
    "The lines must run along [110] or [1-10]. A turn by 90° reverses the shear, and lines along [100] give none.",
    f"This is linear elasticity of an endless structure on SiGe with {100 * BUFFER_GE:g} % of Ge. No measurement has "
    "tested it.",
    "It leaves out a finite length, the change of the stress on cooling, all other gates and oxides, and the shift of "
    "the band edge that the same strain causes.",
)


@dataclass(frozen=True, eq=False)
class Shear:
    """The `shear` at the centre of a `structure`, and its `shear_range` over the middle half.

    `along_the_well` has the shear at each distance `x_nm` from the centre. If a shear was `needed`, the structure has
    the height that gives it, or else the one that comes nearest, and `reaches_needed` says which.
    """

    structure: Structure
    shear: float
    shear_range: tuple[float, float]
    x_nm: Array = field(repr=False)
    along_the_well: Array = field(repr=False)
    needed: float | None = None
    reaches_needed: bool | None = None

    @property
    def height_nm(self) -> float:
        return self.structure.height_nm

    @property
    def assumptions(self) -> list[str]:
        one, found = self.structure, []
        if one.shape == "ridge":
            found.append(f"The trenches are {TRENCH_NM:g} nm wide, and the top {STRESSED_NM:g} nm are stressed.")
        elif one.constants and None in (one.young_gpa, one.poisson):
            young, poisson = one.constants
            found.append(
                f"The film has a Young's modulus of {young:g} GPa and a Poisson's ratio of {poisson:g}, which are "
                "common values (--young-gpa, --poisson)."
            )
        return [*found, *LIMITS]

    @property
    def warnings(self) -> list[str]:
        one, (low, high), found = self.structure, self.shear_range, []
        if one.stress_gpa is None:
            found.append(f"The stress of {one.stress:g} GPa is a guess, and the shear grows with it (--stress-gpa).")
        if high - low > UNEVEN * abs(self.shear):
            found.append("The shear varies widely over the middle half, so a dot's place matters much.")
        if self.reaches_needed is False:
            found.append(
                f"No height up to {THICKEST_NM:g} nm gives a shear of {self.needed:g}. The most that was found is "
                f"{abs(self.shear):.3g}, at {self.height_nm:g} nm. More stress or another width could."
            )
        return found

    def checked(self) -> "Shear":
        if (largest := max(map(abs, self.shear_range))) > MOST_LINEAR:
            raise WigglewellError(
                f"{self.structure} would give a shear of {100 * largest:.2g} %, and linear elasticity holds only up to "
                f"about {100 * MOST_LINEAR:g} %. Give a lower height, less stress or a larger width"
            )
        return self

    def to_dict(self) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell shear --json` prints them."""
        one = self.structure
        young, poisson = one.constants or (None, None)
        return asdict(one) | {
            "structure": str(one),
            "material": one.made_of,
            "stress_gpa": one.stress,
            "young_gpa": young,
            "poisson": poisson,
            "shear": self.shear,
            "shear_range": list(self.shear_range),
            "needed": self.needed,
            "reaches_needed": self.reaches_needed,
            "needed_height_nm": self.height_nm if self.reaches_needed else None,
            "assumptions": self.assumptions,
            "warnings": self.warnings,
        }


def shear_of(structure: Structure) -> Shear:
    x, along = shears_under(structure)
    middle = along[x <= structure.width_nm / 4 + 1e-9]
    return Shear(structure, float(along[0]), (float(middle.min()), float(middle.max())), x, along)


def with_needed_height(structure: Structure, needed: float) -> Shear:
    """The least height that gives it."""
    from scipy.optimize import brentq

    def at(height_nm: float) -> Shear:
        return replace(shear_of(replace(structure, height_nm=height_nm)), needed=needed, reaches_needed=True)

    def excess(height_nm: float) -> float:
        return abs(at(height_nm).shear) - needed

    enough = next((i for i in range(1, len(HEIGHTS_NM)) if excess(HEIGHTS_NM[i]) >= 0), None)
    if enough is None:
        return replace(at(max(HEIGHTS_NM[1:], key=excess)), reaches_needed=False)
    if excess(below := HEIGHTS_NM[enough - 1]) >= 0:
        return at(below)
    height = brentq(excess, below, HEIGHTS_NM[enough], rtol=1e-3)
    return at(min(float(f"{1.002 * height:.4g}"), THICKEST_NM))
