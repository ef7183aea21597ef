"""The exponential of a matrix B in closed form, through its minimal polynomial.

If that polynomial has degree n, then exp(B) = g_0 + g_1 B + ... + g_(n-1) B^(n-1), where the
polynomial with the weights g_k takes the value exp(r) at each root r.
"""

from dataclasses import dataclass

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from derive.errors import InputError

s = sp.Symbol("s")
beta = sp.Symbol("beta", positive=True)
z = sp.Symbol("z", positive=True)  # beta**4
# The four functions of beta are plain symbols, which keeps all the algebra polynomial.
cos, sin, cosh, sinh = WAVES = sp.symbols("cos sin cosh sinh", real=True)


def as_functions(expression: sp.Expr, argument: sp.Expr = beta) -> sp.Expr:
    return expression.xreplace({wave: getattr(sp, wave.name)(argument) for wave in WAVES})


def minimal_polynomial(matrix: sp.Matrix) -> sp.Poly:
    powers = [sp.eye(matrix.rows)]
    while True:
        powers.append((powers[-1] * matrix).expand())
        columns = sp.Matrix.hstack(*(power.reshape(len(power), 1) for power in powers))
        relations = DomainMatrix.from_Matrix(columns).to_field().nullspace().to_Matrix()
        if relations.rows:
            return sp.Poly([sp.cancel(c / relations[0, -1]) for c in reversed(relations[0, :])], s)


@dataclass(frozen=True)
class Exponential:
    """exp(B) as a matrix in the symbols `weights`, whose values follow from B's minimal polynomial."""

    matrix: sp.Matrix
    weights: tuple[sp.Symbol, ...]
    polynomial: sp.Poly

    @staticmethod
    def of(exponent: sp.Matrix, letter: str) -> "Exponential":
        """`exponent` depends on frequency through z alone."""
        polynomial = minimal_polynomial(exponent)
        weights = sp.symbols(f"{letter}:{polynomial.degree()}", real=True)
        terms = (weight * exponent**k for k, weight in enumerate(weights))
        return Exponential(sum(terms, sp.zeros(exponent.rows)).expand(), weights, polynomial)

    def closed_forms(self) -> list[sp.Expr]:
        """The weights in beta and `WAVES`, by Lagrange interpolation at the roots."""
        polynomial = sp.Poly(self.polynomial.as_expr().subs(z, beta**4), s)
        interpolant = sp.S.Zero
        for root in sp.roots(polynomial, multiple=True):
            others = sp.quo(polynomial.as_expr(), s - root, s)
            interpolant += _exp(root) * others * sp.expand_complex(1 / sp.expand(others.subs(s, root)))
        return [sp.factor(weight) for weight in self._by_power(interpolant)]

    def series(self, terms: int) -> list[sp.Expr]:
        """The weights as polynomials in z of `terms` terms: Taylor's series of exp, reduced."""
        taylor = sum(s**n / sp.factorial(n) for n in range(4 * terms + len(self.weights)))
        weights = self._by_power(sp.rem(taylor, self.polynomial.as_expr(), s))
        return [sum(weight.coeff(z, n) * z**n for n in range(terms)) for weight in weights]

    def closed_matrix(self) -> sp.Matrix:
        weights = dict(zip(self.weights, self.closed_forms(), strict=True))
        return self.matrix.xreplace(weights).subs(z, beta**4).applyfunc(sp.factor)

    def static_matrix(self) -> sp.Matrix:
        """The case z = 0: a span with no mass."""
        return self.matrix.xreplace(dict(zip(self.weights, self.series(1), strict=True))).subs(z, 0)

    def _by_power(self, polynomial: sp.Expr) -> list[sp.Expr]:
        expanded = sp.expand(polynomial)
        return [expanded.coeff(s, k) for k in range(len(self.weights))]


def _exp(root: sp.Expr) -> sp.Expr:
    growth, turning = sp.expand(root / beta).as_real_imag()
    if not {growth, turning} <= {-1, 0, 1}:
        raise InputError(f"exp({root}) is not a product of the sines and cosines of beta")
    return (cosh + growth * sinh) ** abs(growth) * (cos + sp.I * turning * sin) ** abs(turning)
