"""Coordinates for the TikZ sketch of a shaft and for its mode shapes, in centimetres."""

from typing import Any

import numpy as np

from derive.analysis.results import Solution, source_of
from derive.analysis.shapes import shapes_of
from derive.model.outline import outline
from derive.model.shaft import Shaft

_WIDTH, _RADIUS = 13.0, 0.7
_MOST_SHAPES = 6


def sketch(shaft: Shaft) -> dict[str, Any]:
    """Lengths are to scale, and so are diameters among themselves."""
    bodies, fittings = outline(shaft)
    scale = _WIDTH / bodies[-1].end

    def band(ends: tuple[float, float], low: Any, high: Any) -> str:
        corners = zip((*ends, *ends[::-1]), (*low, *high[::-1]), strict=True)
        return " -- ".join(f"({x * scale:.3f},{y * _RADIUS:.3f})" for x, y in corners)

    bands = []
    for start, end, *radii, is_layer in bodies:
        top, bore = map(np.array, radii)
        halves = ((bore, top), (-top, -bore)) if bore.any() else ((-top, top),)
        bands += [(band((start, end), *half), is_layer) for half in halves]
    stations = [
        fitting._replace(
            at=round(fitting.at * scale, 3),
            radius=round(fitting.radius * _RADIUS, 3),
            width=round(max(fitting.width * scale, 0.18), 3),
        )
        for fitting in fittings
    ]
    return {"width": _WIDTH, "bands": bands, "stations": stations}


def mode_shapes(shaft: Shaft, solution: Solution) -> list[dict[str, Any]]:
    source = source_of(solution)
    shapes = shapes_of(solution, source._replace(roots=source.roots[:_MOST_SHAPES]), 161)
    scale = _WIDTH / shapes.at[-1]
    supports = [
        float(shaft.value_of(s.at)) * scale
        for s in shaft.stations
        if s.kind not in ("disk", "lump", "unbalance")
    ]

    def points(values: np.ndarray) -> list[str]:
        return list(
            dict.fromkeys(f"({x * scale:.3f},{0.55 * y:.3f})" for x, y in zip(shapes.at, values, strict=True))
        )

    return [
        {
            "index": mode.index,
            "plane": mode.plane,
            "whirl": mode.whirl,
            "points": points(y if mode.plane == "y" else x),
            "other": points(y) if mode.whirl and not np.array_equal(abs(x), abs(y)) else None,
            "supports": supports,
        }
        for mode, x, y in zip(solution.modes, shapes.x, shapes.y, strict=False)
    ]
