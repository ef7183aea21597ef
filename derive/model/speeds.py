"""Speeds and orders, as options and arguments give them."""

import re
from typing import Any

from derive.errors import InputError
from derive.model.exact import PI, Exact
from derive.model.tables import place, sized
from derive.model.units import NUMBER, Dimension
from derive.model.values import read_constant

_QUANTITY = re.compile(r"\s*([-+\d.][\d._]*(?:[eE][-+]?\d+)?)\s*([A-Za-z].*?)\s*")
# Pint would take a hertz for one radian per second. These also spare loading it.
_USUAL_UNITS = {
    "rad/s": Exact.of(1),
    **dict.fromkeys(("rpm", "rev/min", "r/min"), PI / 30),
    **dict.fromkeys(("hz", "rev/s", "rps"), PI * 2),
    "krpm": PI * 1000 / 30,
    "khz": PI * 2000,
}


def read_speed(given: Any, name: str) -> Exact:
    """In rad/s, from a bare number or from text such as "4000 rpm" or "50 Hz"."""
    with place(name, given):
        quantity = _QUANTITY.fullmatch(given) if isinstance(given, str) else None
        if quantity and quantity[2].lower() in _USUAL_UNITS:
            speed = read_constant(quantity[1]).exact * _USUAL_UNITS[quantity[2].lower()]
        else:
            value = read_constant(given)
            if value.dimension is not None:
                hint = "" if value.dimension == Dimension(s=-1) else f"this is {value.dimension}; "
                raise InputError(f"{hint}give a speed in rpm, Hz or rad/s")
            speed = value.exact
        sized(speed, {})
        return speed


def read_order(given: Any, name: str = "order") -> Exact:
    """Whirl frequency over spin speed: a positive number, or a fraction such as "1/2"."""
    with place(name, given):
        value = read_constant(given)
        if value.dimension not in (None, NUMBER) or sized(value.exact, {}) <= 0:
            raise InputError("an order is a positive number")
        return value.exact


def read_top_speed(given: Any, name: str) -> float:
    if (speed := float(read_speed(given, name).at({}))) <= 0:
        raise InputError(f"{name}: the speed must be positive")
    return speed
