"""From energies to the state equation z' = A z, and to the jump of z at a point.

The state is (Y, phi, M, V): two coordinates, then their conjugate forces in reverse order.
"""

import sympy as sp

from derive.errors import InputError
from derive.symbolic.theory import Energies, x

STATE = ("Y", "phi", "M", "V")
CONJUGATE_PAIRS = ((0, 3), (1, 2))  # V works on Y, and M on phi


def state_matrix(energies: Energies) -> sp.Matrix:
    """A, from the Euler-Lagrange equations in Hamilton's form (Ostrogradsky's, for second derivatives)."""
    density, amplitudes = energies.harmonic()
    coordinates, highest = [], []
    for amplitude in amplitudes:
        orders = [d.derivative_count for d in density.atoms(sp.Derivative) if d.expr == amplitude]
        coordinates += [amplitude.diff(x, order) for order in range(max(orders, default=0))]
        highest.append(amplitude.diff(x, max(orders, default=0)))
    if len(coordinates) != 2:
        raise InputError(f"a theory must have two coordinates for each section, not {len(coordinates)}")

    plain = {item: sp.Dummy() for item in coordinates + highest}
    density = density.xreplace(plain)
    forces = sp.symbols("p:2", cls=sp.Dummy)
    work = sum(force * plain[q.diff(x)] for force, q in zip(forces, coordinates, strict=True))
    unknowns = [plain[item] for item in highest]
    (rates,) = sp.solve([(work - density).diff(u) for u in unknowns], unknowns, dict=True)
    hamiltonian = (work - density).subs(rates)

    state = [plain[q] for q in coordinates] + list(reversed(forces))
    slopes = sp.zeros(4, 1)
    for q, p in CONJUGATE_PAIRS:
        slopes[q], slopes[p] = hamiltonian.diff(state[p]), -hamiltonian.diff(state[q])
    return slopes.jacobian(state).expand()


def point_stiffnesses(energies: Energies) -> tuple[sp.Expr, sp.Expr]:
    """The jump of V for a unit deflection, and of M for a unit slope."""
    hessian = sp.hessian(*energies.harmonic())
    if not hessian.is_diagonal():
        raise InputError("the energies of a point must not couple its deflection with its slope")
    return hessian[0, 0], hessian[1, 1]


def point_matrix(*stiffnesses: sp.Expr) -> sp.Matrix:
    matrix = sp.eye(4)
    for (q, p), stiffness in zip(CONJUGATE_PAIRS, stiffnesses, strict=True):
        matrix[p, q] = stiffness
    return matrix
