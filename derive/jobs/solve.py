"""`derive solve`."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from derive import limits
from derive.analysis.frequencies import plane_frequencies
from derive.analysis.results import Mode, Solution
from derive.errors import InputError
from derive.model.chain import chain, distinct_planes, mode_total, rigid_body_modes
from derive.model.shaft import Plane, Shaft


def solve(shaft: Shaft, modes: int = 6, *, digits: int | None = None) -> Solution:
    """The lowest `modes` natural frequencies above zero, or all that a lumped shaft has.

    With `digits` they are mpmath reference answers, correctly rounded to that many significant digits.
    """
    limits.check_count("modes", modes, limits.MODES)
    if digits is not None:
        limits.check_count("digits", digits, limits.DIGITS)
    planes = distinct_planes(shaft)
    found = [
        Mode(0, rad_s, hz, rpm, label)
        for label, plane in planes.items()
        for rad_s, hz, rpm in _speeds(shaft, plane, modes, digits)
    ]
    found.sort(key=lambda mode: mode.rad_s)
    lowest = tuple(replace(mode, index=index) for index, mode in enumerate(found[:modes], 1))
    rigid = [rigid_body_modes(shaft, chain(shaft, plane)) for plane in planes.values()]
    return Solution(lowest, max(rigid), tuple(_notes(shaft, rigid, len(lowest), modes)))


def _speeds(shaft: Shaft, plane: Plane, modes: int, digits: int | None) -> list[Any]:
    if digits:
        from derive.reference.roots import reference_roots  # loads SymPy

        hints: list[float] = []
        with suppress(Exception):  # `verify` needs a reference most when the checked-in kernel is damaged
            hints = plane_frequencies(shaft, plane, modes)
        return reference_roots(shaft, plane, modes, int(digits), hints)
    omegas = plane_frequencies(shaft, plane, modes)
    total = mode_total(shaft, chain(shaft, plane))
    if len(omegas) < (modes if total is None else min(modes, total)):
        raise InputError("the model's values are too far apart for double precision; use --digits")
    return [(omega, omega / math.tau, 60 * omega / math.tau) for omega in omegas]


def _notes(shaft: Shaft, rigid: list[int], found: int, asked: int) -> Iterator[str]:
    if shaft.origin.lump:
        yield f"Myklestad's approximation, with each segment lumped in {shaft.origin.lump} pieces."
    if found < asked:
        yield f"This lumped shaft has {found} mode{'s' * (found != 1)} above zero."
    if len(set(rigid)) > 1:
        yield f"Rigid-body modes: {rigid[0]} in plane x and {rigid[1]} in plane y."
    if any(shaft.value_of(station.polar_inertia) for station in shaft.stations):
        yield "These are frequencies at rest: polar_inertia has no effect on them."
