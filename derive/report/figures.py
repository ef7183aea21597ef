"""Coordinates for the TikZ sketch of a shaft and for its mode shapes, in centimetres."""

from types import ModuleType
from typing import Any

import numpy as np

from derive.analysis.results import Solution
from derive.model.shaft import Shaft

_WIDTH = 13.0
_MOST_SHAPES = 6


def sketch(shaft: Shaft) -> dict[str, Any]:
    """Lengths are to scale. Thickness shows the fourth root of EI, as a diameter would."""
    scale = _WIDTH / float(shaft.value_of(shaft.length))
    ends = np.cumsum([0.0, *(float(shaft.value_of(s.length)) * scale for s in shaft.segments)])
    sizes = np.array([float(shaft.value_of(s.sections["y"].EI)) ** 0.25 for s in shaft.segments])
    radii = np.maximum(0.03, (0.12 if np.ptp(sizes) == 0 else 0.25) * sizes / sizes.max())
    stations = []
    for station in shaft.stations:
        at, point = float(shaft.value_of(station.at)) * scale, station.points["y"]
        radius = radii[np.clip(np.searchsorted(ends, at) - 1, 0, len(radii) - 1)]
        sprung = any(p.stiffness for p in station.points.values())
        stations.append(
            {
                "at": f"{at:.3f}",
                "radius": f"{radius:.3f}",
                "kind": "mass"
                if station.kind == "disk" and shaft.origin.lump and not point.inertia
                else station.kind,
                "mounting": "spring" if sprung else "rigid" if point.holds_deflection else "none",
            }
        )
    segments = [[f"{v:.3f}" for v in row] for row in zip(ends, ends[1:], radii, strict=False)]
    return {"width": _WIDTH, "segments": segments, "stations": stations}


def mode_shapes(shaft: Shaft, kernel: ModuleType, solution: Solution) -> list[dict[str, Any]]:
    along = np.linspace(0, 1, 161)
    length = float(shaft.value_of(shaft.length))
    supports = [float(shaft.value_of(s.at)) / length * _WIDTH for s in shaft.stations if s.kind != "disk"]
    shapes = []
    for mode in solution.modes[:_MOST_SHAPES]:
        deflections = kernel.mode_shape(float(mode.rad_s), along * length, plane=mode.plane)
        points = [f"({_WIDTH * x:.3f},{0.55 * y:.3f})" for x, y in zip(along, deflections, strict=True)]
        shapes.append({"index": mode.index, "plane": mode.plane, "points": points, "supports": supports})
    return shapes
