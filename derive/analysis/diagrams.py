"""What `campbell` and `critical_speed_map` return."""

from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from derive.analysis.results import MODE_COLUMNS, Solution, csv_text, in_units, json_numbers
from derive.display import Displayed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SPEEDS = ("rad_s", "hz", "rpm")


@dataclass(frozen=True, eq=False)
class Branch:
    """One mode, followed through every spin speed of a diagram."""

    index: int
    rad_s: np.ndarray
    whirls: tuple[str | None, ...]  # on anisotropic bearings, the direction can change along a branch
    plane: str | None = None


@dataclass(frozen=True)
class Crossing:
    """A critical speed, solved for directly. `branch` is None if it lies on none of those shown."""

    order: float
    rad_s: float
    hz: float
    rpm: float
    whirl: str | None
    branch: int | None


@dataclass(frozen=True, eq=False)
class Campbell(Displayed):
    title: str
    spin_rad_s: np.ndarray
    branches: tuple[Branch, ...]
    orders: tuple[float, ...]
    criticals: tuple[Crossing, ...]
    notes: tuple[str, ...]
    motion: str
    complete_below_rad_s: float  # no branch that comes below this frequency is left out

    def to_dict(self) -> dict[str, Any]:
        def speeds(rad_s: np.ndarray) -> dict[str, list]:
            return dict(zip(_SPEEDS, map(json_numbers, in_units(rad_s)), strict=True))

        return {
            "motion": self.motion,
            "spin": speeds(self.spin_rad_s),
            "branches": [
                {"index": b.index, **speeds(b.rad_s), "plane": b.plane, "whirl": list(b.whirls)}
                for b in self.branches
            ],
            "complete_below_rad_s": self.complete_below_rad_s,
            "orders": list(self.orders),
            "criticals": [asdict(critical) for critical in self.criticals],
            "notes": list(self.notes),
        }

    def to_csv(self) -> str:
        """A row for each point of a branch, and one with an `order` for each critical speed."""
        rows: list[list] = [
            [b.index, *in_units(spin), *in_units(omega), b.plane, whirl, None]
            for b in self.branches
            for spin, omega, whirl in zip(self.spin_rad_s.tolist(), b.rad_s.tolist(), b.whirls, strict=True)
        ]
        planes = {branch.index: branch.plane for branch in self.branches}
        for c in self.criticals:
            rows.append(
                [
                    c.branch,
                    *in_units(c.rad_s),
                    *in_units(c.order * c.rad_s),
                    planes.get(c.branch or 0),
                    c.whirl,
                    c.order,
                ]
            )
        headings = [
            "branch",
            *(f"spin_{unit}" for unit in _SPEEDS),
            *_SPEEDS,
            "plane",
            "whirl",
            "order",
            "motion",
        ]
        return csv_text(headings, ([*row, self.motion] for row in rows))

    def plot(
        self, path: str | PathLike[str] | None = None, *, spin_unit: str = "rpm", unit: str = "Hz"
    ) -> "Figure":
        """The units are "rpm", "Hz" or "rad/s". With `path`, the figure is saved there too."""
        from derive.figures.diagrams import campbell_figure

        return campbell_figure(self, spin_unit, unit).saved(path)


@dataclass(frozen=True, eq=False)
class SpeedMap(Displayed):
    """A `Solution` for each of `values` (in SI) of one parameter."""

    title: str
    parameter: str
    unit: str
    values: np.ndarray
    solutions: tuple[Solution, ...]
    notes: tuple[str, ...]
    _present: float | None = field(default=None, repr=False)  # the model's own value
    _roots: tuple[list, ...] = field(default=(), repr=False)  # with a few more than the solutions have

    def to_dict(self) -> dict[str, Any]:
        points = [
            {"value": value, **s.to_dict()}
            for value, s in zip(self.values.tolist(), self.solutions, strict=True)
        ]
        return {"parameter": self.parameter, "unit": self.unit, "points": points, "notes": list(self.notes)}

    def to_csv(self) -> str:
        """A row for each mode at each value."""
        pairs = zip(self.values.tolist(), self.solutions, strict=True)
        rows = ([value, *mode.row(), s.motion] for value, s in pairs for mode in s.modes)
        return csv_text([self.parameter, *MODE_COLUMNS, "motion"], rows)

    def plot(self, path: str | PathLike[str] | None = None, *, unit: str = "rpm") -> "Figure":
        """`unit` is "rpm", "Hz" or "rad/s". With `path`, the figure is saved there too."""
        from derive.figures.diagrams import map_figure

        return map_figure(self, self._present, self._roots, unit).saved(path)
