"""Compare every function of a kernel with the mpmath reference."""

import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from derive.analysis.results import Solution
from derive.model.chain import chain, distinct_planes, rigid_body_modes
from derive.model.shaft import Plane, Shaft
from derive.reference.plane import PrecisePlane

TOLERANCES = {
    "natural_frequencies": 1e-11,
    "count_below": 0,
    "determinant": 1e-8,
    "transfer_matrix": 1e-9,
    "mode_shape": 1e-7,
}
LEAST_DIGITS = 20  # that a reference must have to judge doubles
_APART = 1.001  # between closer roots, values and shapes are ill-conditioned and are not compared
_MOST_PROBES = 6

Errors = Iterator[tuple[str, str, float]]  # the function, where it was tried, and its error


@dataclass(frozen=True)
class Check:
    """The outcome of comparing one kernel with the reference."""

    name: str
    errors: Mapping[str, float]  # the largest, for each function that was compared
    problems: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return not self.problems


def compare(name: str, kernel: Any, shaft: Shaft, reference: Solution, **parameters: float) -> Check:
    """`reference` holds the lowest modes of `shaft`, which `parameters` select in `kernel`."""

    def errors() -> Errors:
        yield from frequency_errors(kernel.natural_frequencies(len(reference.modes), **parameters), reference)
        for label, plane in distinct_planes(shaft).items():
            omegas = [mode.rad_s for mode in reference.modes if mode.plane == label]
            yield from _plane_errors(kernel, shaft, plane, omegas, parameters | {"plane": plane})

    return judge(name, errors())


def judge(name: str, errors: Errors) -> Check:
    largest: dict[str, float] = {}
    problems = []
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            for function, where, error in errors:
                largest[function] = max(float(error), largest.get(function, 0.0))
                if not error <= TOLERANCES[function]:
                    problems.append(
                        f"{function} is off by {error:.2g} {where} (allowed: {TOLERANCES[function]:g})"
                    )
    except Exception as error:  # a damaged kernel can raise anything
        problems.append(f"it raised {type(error).__name__}: {error}")
    return Check(name, largest, tuple(problems))


def frequency_errors(found: np.ndarray, reference: Solution) -> Errors:
    for omega, mode in zip(found, reference.modes, strict=True):
        yield "natural_frequencies", f"at mode {mode.index}", abs(omega / float(mode.rad_s) - 1)


def _plane_errors(kernel: Any, shaft: Shaft, plane: Plane, omegas: list, arguments: dict[str, Any]) -> Errors:
    if not omegas:
        return
    links = chain(shaft, plane)
    precise, rigid = PrecisePlane(shaft, links, LEAST_DIGITS), rigid_body_modes(shaft, links)
    roots = [float(omega) for omega in omegas]
    between = [math.sqrt(low * high) for low, high in pairwise(roots) if high > _APART * low]
    below_first = [roots[0] / 100, roots[0] / 5, roots[0] / 2]
    for omega in [*below_first, *_spread(between)]:
        where, sample = f"at {omega:.6g} rad/s", precise.sample(omega)
        yield "count_below", where, abs(kernel.count_below(omega, **arguments) - (sample.below - rigid))
        # A long chain's kernel leaves a power of two out, to stay finite.
        ratio = precise.mp.mpf(float(kernel.determinant(omega, **arguments))) / sample.determinant
        doublings = precise.mp.log(ratio, 2) if ratio > 0 else math.nan
        yield "determinant", where, float(abs(doublings - precise.mp.nint(doublings)))

    for omega in below_first:
        right = np.array(precise.transfer_matrix(omega).tolist(), float)
        if abs(right).max() < 1e100:
            # Each entry against its own size or, where it passes through zero, its size nearby.
            size = abs(right) + abs(np.array(precise.transfer_matrix(0.9 * omega).tolist(), float))
            error = abs(kernel.transfer_matrix(omega, **arguments) - right) / np.maximum(size, 1e-40)
            yield "transfer_matrix", f"at {omega:.6g} rad/s", error.max()
    yield from shape_errors(lambda omega, x: kernel.mode_shape(omega, x, **arguments), precise, omegas)


def shape_errors(mode_shape: Any, precise: PrecisePlane, omegas: list) -> Errors:
    for omega in _spread(omegas, _MOST_PROBES // 2):
        if precise.sample(float(omega) * _APART).below - precise.sample(float(omega) / _APART).below == 1:
            places, deflections = precise.mode_shape(str(omega), 2 + 8 // len(precise.spans))
            largest = max(deflections, key=abs)
            right = np.array([deflection / largest for deflection in deflections], float)
            # Across a sliver, rounding the place alone can change the deflection by more than is allowed.
            nearby = np.clip(
                np.array(places) + np.array([[0], [-4], [4]]) * math.ulp(places[-1]), 0, places[-1]
            )
            found = mode_shape(float(omega), nearby)
            scale, blur = found[0, np.argmax(right)], np.ptp(found, axis=0)
            errors = abs(found[0] / scale - right) - (blur + blur[np.argmax(right)]) / abs(scale)
            error = np.maximum(errors, 0).max() if 0.1 < abs(scale) < 1 + 1e-9 else math.inf
            yield "mode_shape", f"at {float(omega):.6g} rad/s", error


def _spread(items: list, most: int = _MOST_PROBES) -> list:
    """Some of the items, the first and the last among them."""
    return (
        items
        if len(items) <= most
        else [items[round(n * (len(items) - 1) / (most - 1))] for n in range(most)]
    )
