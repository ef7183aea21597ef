"""The field matrix of any uniform span in closed form.

B = A*length has an even characteristic polynomial, whose roots in s**2 are the lambdas. So exp(B) is
f_0 + f_1 B + ..., where the even weights interpolate cosh(sqrt(lambda)) at those roots and the odd
weights sinh(sqrt(lambda))/sqrt(lambda). A negative lambda is a travelling wave: the same formulas hold.
"""

from functools import cache
from typing import NamedTuple

import sympy as sp

_u = sp.Dummy("u")


class ClosedForm(NamedTuple):
    coefficients: tuple[sp.Symbol, ...]  # of the characteristic polynomial, without those that are zero
    roots: dict[sp.Symbol, sp.Expr]  # the lambdas other than zero
    functions: dict[sp.Symbol, sp.Expr]  # C and S of each lambda
    weights: list[sp.Expr]


@cache
def closed_form(size: int, zero_roots: int = 0) -> ClosedForm:
    """For `size` coordinates. A massless span has lambdas that are zero at every frequency."""
    count = size - zero_roots
    coefficients = sp.symbols("p q")[:count]
    lambdas, cs, ss = ([sp.Symbol(f"{name}_{n + 1}") for n in range(count)] for name in ("lambda", "C", "S"))
    roots = sp.roots(sp.Poly([1, *coefficients], _u), multiple=True)[::-1]
    weights = []
    for parity, values in enumerate((cs, ss)):
        # At zero the interpolant follows Taylor's series; the rest is Lagrange's.
        taylor = sum((_u**n / sp.factorial(2 * n + parity) for n in range(zero_roots)), sp.S.Zero)
        interpolant = taylor
        for root, value in zip(lambdas, values, strict=True):
            basis = _u**zero_roots * sp.prod(_u - other for other in lambdas if other != root)
            interpolant += (value - taylor.subs(_u, root)) * basis / basis.subs(_u, root)
        weights.append([sp.factor(sp.expand(interpolant).coeff(_u, n)) for n in range(size)])
    functions = {c: sp.cosh(sp.sqrt(root)) for c, root in zip(cs, lambdas, strict=True)}
    functions |= {s: sp.sinh(sp.sqrt(root)) / sp.sqrt(root) for s, root in zip(ss, lambdas, strict=True)}
    in_order = [weight for pair in zip(*weights, strict=True) for weight in pair]
    return ClosedForm(coefficients, dict(zip(lambdas, roots, strict=True)), functions, in_order)


def field_matrix(exponent: sp.Matrix, weights: list[sp.Expr]) -> sp.Matrix:
    powers = [sp.eye(exponent.rows)]
    for _ in weights[1:]:
        powers.append((powers[-1] * exponent).expand())
    return sum(
        (weight * power for weight, power in zip(weights, powers, strict=True)), sp.zeros(exponent.rows)
    )
