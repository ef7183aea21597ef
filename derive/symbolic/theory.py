"""What a theory declares: fields and energies, and nothing that follows from them."""

from dataclasses import dataclass

import sympy as sp

x, t = sp.symbols("x t", real=True)
omega = sp.Symbol("omega", positive=True)


def field(name: str) -> sp.Expr:
    return sp.Function(name, real=True)(x, t)


@dataclass(frozen=True)
class Energies:
    """Kinetic and strain energy, quadratic in `fields` and their derivatives.

    `properties` are named after the fields of the model's `Section` or `Point`.
    """

    fields: tuple[sp.Expr, ...]
    properties: tuple[sp.Symbol, ...]
    kinetic: sp.Expr
    strain: sp.Expr

    def harmonic(self) -> tuple[sp.Expr, tuple[sp.Expr, ...]]:
        """Twice the time average of strain minus kinetic energy, and the amplitudes it is written in."""
        amplitudes = tuple(sp.Function(f.name, real=True)(x) for f in self.fields)
        motion = {f: a * sp.cos(omega * t) for f, a in zip(self.fields, amplitudes, strict=True)}
        excess = (self.strain - self.kinetic).subs(motion).doit()
        # The average of a quadratic is the mean of two instants a quarter of a period apart.
        return sp.expand(excess.subs(t, 0) + excess.subs(t, sp.pi / (2 * omega))), amplitudes


@dataclass(frozen=True)
class Theory:
    title: str
    span: Energies  # per unit length
    point: Energies  # of a disk or a support; its fields are the deflection and the slope
