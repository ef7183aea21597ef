"""What `solve` and `critical_speeds` return, and what every result shares."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import InitVar, dataclass, field
from decimal import Decimal
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from derive.display import Displayed
from derive.errors import InputError
from derive.model.families import Family, Running
from derive.model.shaft import Shaft
from derive.model.tables import choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from derive.analysis.shapes import ModeShapes

UNITS = {"rad/s": 1.0, "Hz": 1 / math.tau, "rpm": 60 / math.tau}  # each per rad/s
MODE_COLUMNS = ("index", "rad_s", "hz", "rpm", "plane", "whirl")

# How a reference answer can have been checked, from the strongest down.
CHECKS = {
    "proven": "in interval arithmetic, the frequency determinant changes sign across the enclosure, the "
    "count of roots steps there to the mode's index, and all of the enclosure rounds to the digits given",
    "counted": "counts of roots in high-precision floating point bracket it, which is not a proof",
    "converged": "iteration in high-precision floating point settled on it, which is not a proof",
}


@dataclass(frozen=True)
class Mode:
    """The three speeds are floats or, for reference answers, `Decimal`s with every digit right.

    A reference answer has a `check`, "proven" or "counted". A proven one has an `enclosure`, in rad/s.
    """

    index: int
    rad_s: float | Decimal
    hz: float | Decimal
    rpm: float | Decimal
    plane: Literal["x", "y"] | None = None
    whirl: str | None = None
    enclosure: tuple[Decimal, Decimal] | None = field(default=None, compare=False, repr=False)
    check: str | None = field(default=None, compare=False, repr=False)

    def row(self) -> list[Any]:
        """Its values for `MODE_COLUMNS`."""
        return [getattr(self, key) for key in MODE_COLUMNS]

    def to_dict(self) -> dict[str, Any]:
        content = dict(zip(MODE_COLUMNS, map(json_value, self.row()), strict=True))
        if self.check:
            content |= {"enclosure": self.enclosure and list(map(str, self.enclosure)), "check": self.check}
        return content


def json_value(value: Any) -> Any:
    return str(value) if isinstance(value, Decimal) else value


def method_of(checks: Iterable[str | None]) -> dict[str, str]:
    """The JSON entry that explains these checks; none for double precision."""
    used = set(checks)
    meanings = [
        f"Where the check is '{check}', {meaning}." for check, meaning in CHECKS.items() if check in used
    ]
    return {"method": " ".join(meanings)} if meanings else {}


def in_units(rad_s: Any) -> tuple[Any, Any, Any]:
    return rad_s, rad_s / math.tau, 60 * rad_s / math.tau


def per_rad_s(unit: str) -> tuple[str, float]:
    """A unit's usual spelling, and how many of it make 1 rad/s."""
    spelt = choice({name.lower(): name for name in UNITS}.get(str(unit).lower(), unit), "unit", UNITS)
    return spelt, UNITS[spelt]


def csv_text(headings: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """A missing value is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([headings, *([None if cell != cell else cell for cell in row] for row in rows)])
    return text.getvalue()


def json_numbers(values: Iterable[float]) -> list[float | None]:
    return [float(value) if math.isfinite(value) else None for value in values]


class Source(NamedTuple):
    """What a solution was computed from, so that its shapes can be."""

    shaft: Shaft
    running: Running
    roots: list[tuple[float, Family]]


@dataclass(frozen=True)
class Solution(Displayed):
    """Natural frequencies or, if it has an `order`, critical speeds."""

    modes: tuple[Mode, ...]
    rigid_body_modes: int  # per plane at rest; the larger number where the planes differ
    notes: tuple[str, ...] = ()
    motion: str = "lateral"
    spin: float | None = None  # rad/s
    order: float | None = None
    _source: InitVar[Source | None] = None

    def __post_init__(self, source: Source | None) -> None:
        object.__setattr__(self, "_source", source)

    @property
    def subject(self) -> str:
        """What the modes are, as a heading."""
        kind = "torsional " * (self.motion == "torsion")
        if self.order:
            return f"{kind}critical speeds of order {self.order:.6g}".capitalize()
        speed = f"at {self.spin * UNITS['rpm']:.6g} rpm" if self.spin else "at rest"
        return f"{kind}natural frequencies".capitalize() + f" {speed}" * (self.motion != "torsion")

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of `derive solve` or `derive critical`."""
        modes = [mode.to_dict() for mode in self.modes]
        asked = {"motion": self.motion, "spin_rad_s": self.spin, "order": self.order}
        asked = {key: value for key, value in asked.items() if value not in (None, "lateral")}
        asked |= method_of(mode.check for mode in self.modes)
        return {"rigid_body_modes": self.rigid_body_modes, "modes": modes, "notes": list(self.notes), **asked}

    def to_csv(self) -> str:
        return csv_text([*MODE_COLUMNS, "motion"], ([*mode.row(), self.motion] for mode in self.modes))

    def shapes(self, points: int = 101) -> "ModeShapes":
        """The modes at so many evenly spaced places, and at every station."""
        from derive.analysis.shapes import shapes_of

        return shapes_of(self, source_of(self), points)

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """The mode shapes over a sketch of the rotor. With `path`, the figure is saved there too."""
        return self.shapes(2).plot(path)


def source_of(solution: Solution) -> Source:
    if (source := vars(solution).get("_source")) is None:
        raise InputError("this solution does not come from a model, so it has no shapes")
    return source
