"""A theory's derived formulas, as functions of the numbers of one mpmath context."""

from collections.abc import Callable, Sequence
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np
import sympy as sp

from derive.model.shaft import Housing
from derive.reference.blocks import Block
from derive.symbolic.field import closed_form, field_matrix
from derive.symbolic.waves import Waves, gyro, housing_stiffness, in_products, omega2

Frequency = tuple[Any, Any]  # omega**2, and spin*omega


@cache
def _functions(waves: Waves) -> dict[str, Callable]:
    theory, step, weights = waves.theory, sp.Dummy(), sp.symbols(f"f:{2 * waves.size}")
    section, point = [omega2, gyro, *theory.span.properties], [omega2, gyro, *theory.point.properties]
    housing = {symbol.name: symbol for symbol in housing_stiffness()[1].free_symbols}
    formulas = {
        "matrix": (section, waves.matrix.tolist()),
        "entries": (section, list(waves.entries.values())),
        "polynomial": (list(waves.entries), list(waves.polynomial)),
        "field": ([step, *weights, *waves.entries], field_matrix(waves.pattern * step, weights).tolist()),
        "soundness": (section[2:], [waves.must_be_positive, waves.must_not_be_negative]),
        "point": (point, list(waves.point_stiffnesses)),
        "coupled_point": (point, sp.hessian(*theory.point.elliptic()).applyfunc(in_products).tolist()),
        "housing": ([omega2, *(housing[name] for name in Housing._fields)], list(housing_stiffness())),
    }
    for zeros in range(waves.size + 1):
        form = closed_form(waves.size, zeros)
        formulas[f"roots_{zeros}"] = (list(form.coefficients), list(form.roots.values()))
        formulas[f"functions_{zeros}"] = (list(form.roots), list(form.functions.values()))
        formulas[f"weights_{zeros}"] = ([*form.roots, *form.functions], form.weights)
    options = {"cse": True, "docstring_limit": 0, "dummify": True}
    return {name: sp.lambdify(*formula, "mpmath", **options) for name, formula in formulas.items()}


class Formulas:
    def __init__(self, waves: Waves, mp: Any) -> None:
        self.waves, self.mp = waves, mp
        # Fractions and functions must be those of our context; mpmath's global one has 15 digits.
        names = {name: getattr(mp, name) for name in ("mpf", "pi", "sqrt", "cosh", "sinh")}
        self._compiled = {name: FunctionType(f.__code__, names) for name, f in _functions(waves).items()}

    def __call__(self, name: str, *arguments: Any) -> Any:
        return self._compiled[name](*arguments)

    def wave_bound(self, *matrices: Sequence[Sequence[Any]]) -> float:
        """At least the spectral radius of the largest sizes of these state matrices' entries."""
        sizes = abs(np.array(matrices, float)).max(axis=0).tolist()
        return sum(
            sum(float(np.prod([sizes[i][j] for i, j in path])) for path in paths) ** (1 / length)
            for length, paths in self.waves.cycles.items()
        )

    def growth(self, frequency: Frequency, section: Sequence[Any]) -> Any:
        """Per length: the sum of the rates of the waves that grow."""
        p, q = (*self("polynomial", *self("entries", *frequency, *section)), 0)[:2]
        return self.mp.sqrt(2 * self.mp.sqrt(q) - p).real

    def field(self, frequency: Frequency, section: Sequence[Any], length: Any) -> Block:
        """The transfer matrix of a uniform span, from the closed form."""
        mp, entries = self.mp, self("entries", *frequency, *section)
        coefficients = [c * length ** (2 * n) for n, c in enumerate(self("polynomial", *entries), 1)]
        while coefficients and not coefficients[-1]:
            coefficients.pop()
        zeros = self.waves.size - len(coefficients)
        if len(coefficients) == 2 and coefficients[0] ** 2 == 4 * coefficients[1]:
            coefficients[1] *= 1 + 4 * mp.eps  # the closed form divides by the difference of its roots
        divisors = [
            *coefficients,
            *(p * p - 4 * q for p, q in zip(coefficients, coefficients[1:], strict=False)),
        ]
        with mp.extraprec(max([0, *(-mp.mag(divisor) for divisor in divisors if divisor)])):
            roots = self(f"roots_{zeros}", *coefficients)
            weights = self(f"weights_{zeros}", *roots, *self(f"functions_{zeros}", *roots))
        rows = self("field", length, *(mp.mpmathify(weight).real for weight in weights), *entries)
        return np.array([[mp.mpf(entry) for entry in row] for row in rows], object)
