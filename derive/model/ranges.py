"""Ranges of values, as options give them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from derive import limits
from derive.errors import InputError
from derive.model.tables import place, sized
from derive.model.units import Dimension
from derive.model.values import read_constant

_FORM = 'write FROM:TO:COUNT, with ":log" for equal ratios, or values between commas'


def read_range(given: Any, name: str, dimension: Dimension | None) -> np.ndarray:
    """In SI, from numbers and quantities, or from text such as "1e5:1e9:20:log" or "1 mm, 2 mm"."""

    def number(item: Any) -> float:
        value = read_constant(item)
        if dimension and value.dimension not in (None, dimension):
            raise InputError(f"this is {value.dimension}, but {dimension} is needed")
        return float(sized(value.exact, {}))

    with place(name, given if isinstance(given, str) else None):
        if not isinstance(given, Iterable):
            raise InputError(_FORM)
        if not isinstance(given, str) or ":" not in given:
            items = given.split(",") if isinstance(given, str) else list(given)
            limits.check_count("the number of values", len(items), limits.POINTS)
            return np.array([number(item) for item in items])
        parts = [part.strip() for part in given.split(":")]
        if (
            len(parts) < 3
            or parts[3:] not in ([], ["log"], ["lin"])
            or not parts[2].isdecimal()
            or len(parts[2]) > 9
        ):
            raise InputError(_FORM)
        first, last, count = number(parts[0]), number(parts[1]), int(parts[2])
        limits.check_count("the number of values", count, limits.POINTS)
        if parts[3:] == ["log"] and not (first > 0 and last > 0):
            raise InputError("both ends of a logarithmic range must be positive")
        values = (np.geomspace if parts[3:] == ["log"] else np.linspace)(first, last, count)
        values[1:-1] = [float(f"{value:.14g}") for value in values[1:-1]]  # 0.3, not 0.30000000000000004
        return values
