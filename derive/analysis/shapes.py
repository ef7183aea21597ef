"""Mode shapes."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from derive import limits
from derive.analysis.results import Solution, Source, csv_text, source_of
from derive.analysis.slender import plane_shapes
from derive.analysis.spectrum import Rotors
from derive.display import Displayed
from derive.errors import InputError
from derive.model.chain import is_slender, marks
from derive.model.shaft import Shaft

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class ModeShapes(Displayed):
    """For each mode of `solution`, its shape at the places `at` (m). The largest size on the shaft is 1.

    A whirl moves as `x` cos(omega t) and `y` sin(omega t). Where the planes are alike at rest, and in
    torsion, the shape is in `x`.
    """

    solution: Solution
    at: np.ndarray
    x: np.ndarray  # (modes, places)
    y: np.ndarray

    def _columns(self) -> list[dict[str, np.ndarray]]:
        """For each mode, its components that are worth listing, by name."""
        return [
            {"twist": x}
            if self.solution.motion == "torsion"
            else {"x": x, "y": y}
            if mode.whirl
            else {mode.plane or "deflection": y if mode.plane == "y" else x}
            for mode, x, y in zip(self.solution.modes, self.x, self.y, strict=True)
        ]

    def to_dict(self) -> dict[str, Any]:
        content = self.solution.to_dict() | {"at_m": self.at.tolist()}
        for mode, parts in zip(content["modes"], self._columns(), strict=True):
            mode["shape"] = {name: values.tolist() for name, values in parts.items()}
        return content

    def to_csv(self) -> str:
        columns = {
            f"mode_{n}_{name}": v for n, parts in enumerate(self._columns(), 1) for name, v in parts.items()
        }
        return csv_text(["at_m", *columns], np.column_stack([self.at, *columns.values()]).tolist())

    def plot(self, path: str | PathLike[str] | None = None) -> "Figure":
        """Each mode over a sketch of the rotor. With `path`, the figure is saved there too."""
        from derive.figures.shapes import shapes_figure

        smooth = self.solution.shapes(min(200 + 20 * len(self.x), limits.POINTS))
        return shapes_figure(smooth, source_of(self.solution).shaft).saved(path)


def places_along(shaft: Shaft, points: int) -> np.ndarray:
    """Evenly spaced, and at every step and station, where a shape may have a corner."""
    gaps = [shaft.value_of(gap) for gap, _ in marks(shaft, "x")]
    corners, length = list(accumulate(gaps)), sum(gaps)
    return np.unique(
        [float(place) for place in corners + [length * n / max(points - 1, 1) for n in range(points)]]
    )


def shapes_of(solution: Solution, source: Source, points: int) -> ModeShapes:
    limits.check_count("points", points, limits.POINTS)
    shaft, running, roots = source
    at = places_along(shaft, points)
    shapes = np.zeros((2, len(roots), at.size))
    for family in dict.fromkeys(family for _, family in roots):
        rows = [n for n, root in enumerate(roots) if root[1] == family]
        omegas = np.array([roots[n][0] for n in rows])
        spins = float(running.spin.at({})) + float(running.per_omega.at({})) * omegas
        if is_slender(shaft) and not family.sense:
            planes = plane_shapes(shaft, family.planes[0], omegas, at)[:, None]
        else:
            planes = Rotors(shaft).shapes(omegas, at, spins, family)[:, :, 0]
        shapes[0, rows] = planes[:, 0] * (family.plane != "y")
        shapes[1, rows] = planes[:, -1] * (family.sense or family.plane == "y")
    if np.isnan(shapes).any():
        raise InputError("the shapes of these modes are beyond what double precision can follow")
    repeated = [
        n for n, (a, b) in enumerate(pairwise(roots), 1) if a[1] == b[1] and b[0] < a[0] * (1 + 1e-12)
    ]
    notes = [
        f"Modes {n} and {n + 1} share a frequency. Any mixture of them is a mode, and one is shown."
        for n in repeated
    ]
    return ModeShapes(
        replace(solution, notes=(*solution.notes, *notes)), at, shapes[0] + 0.0, shapes[1] + 0.0
    )  # no negative zeros
