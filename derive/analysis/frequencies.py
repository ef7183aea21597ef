"""A model on the checked-in element kernels, in double precision."""

import math
import warnings
from types import ModuleType
from typing import Any

import numpy as np

from derive.analysis.kernels import generated_kernel
from derive.model.chain import chain
from derive.model.shaft import Plane, Shaft


def kernel_table(shaft: Shaft, plane: Plane, kernel: ModuleType) -> list[tuple[Any, Any]]:
    """Lengths are subtracted exactly before they are rounded, so a sliver keeps all its digits."""

    def numbers(record: Any, names: tuple[str, ...]) -> dict[str, np.float64]:
        return {name: np.float64(float(shaft.value_of(getattr(record, name)))) for name in names}

    links = chain(shaft, plane)
    table, gap = [], 0.0
    for point, span in zip(links.points, [*links.spans, None], strict=True):
        values: dict[str, Any] = numbers(point, kernel.Point._fields)
        values |= {"stiffness": math.inf} if point.holds_deflection else {}
        values |= {"rotational_stiffness": math.inf} if point.holds_slope else {}
        table.append((np.float64(gap), kernel.Point(**values)))
        table.append(
            (np.float64(0), span and kernel.Section(**numbers(span.section, kernel.Section._fields)))
        )
        gap = float(shaft.value_of(span.length)) if span else 0.0
    return table


def plane_frequencies(shaft: Shaft, plane: Plane, modes: int) -> list[float]:
    """The lowest frequencies that doubles can reach: fewer than `modes`, or none, if that is all."""
    kernel = generated_kernel(shaft.theory)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        found = kernel.natural_frequencies(modes, kernel_table(shaft, plane, kernel))
    return [float(omega) for omega in found if math.isfinite(omega)]
