"""The 2x2 minors of two solutions, and the matrices that carry them along the shaft.

The motions that satisfy everything to the left of a section form a plane in the space of states, and
its minors describe that plane. Unlike the states, they involve no difference of growing terms.
"""

from functools import cache

import sympy as sp

from derive.symbolic.state import CONJUGATE_PAIRS, STATE, point_matrix

# Rows of each minor. Reciprocity makes the sixth, (phi, M), equal to minus (Y, V). In this order they
# are d * (1, S11, S12, S22, det S), where S is the dynamic stiffness of everything to the left.
PAIRS = ((0, 1), (3, 1), (0, 3), (0, 2), (3, 2))
_SIXTH = (1, 2)
NAMES = tuple(f"{STATE[i]}_{STATE[j]}" for i, j in PAIRS)
MINORS = sp.Matrix(sp.symbols(NAMES, real=True))

# A free end has M = V = 0: it starts with the first minor alone, and ends when the last one vanishes.
FREE_START = sp.Matrix([1, 0, 0, 0, 0])
FREE_END = sp.Matrix([[0, 0, 0, 0, 1]])


def wedge() -> sp.Matrix:
    """The antisymmetric matrix whose entry (i, j) is the minor of rows i and j."""
    matrix = sp.zeros(4)
    for (i, j), minor in zip((*PAIRS, _SIXTH), (*MINORS, -MINORS[2]), strict=True):
        matrix[i, j], matrix[j, i] = minor, -minor
    return matrix


def _action(moved: sp.Matrix) -> sp.Matrix:
    assert sp.expand(sum(moved[pair] for pair in CONJUGATE_PAIRS)) == 0, "energies imply reciprocity"
    return sp.Matrix([moved[pair] for pair in PAIRS]).expand().jacobian(MINORS)


def compound(transfer: sp.Matrix) -> sp.Matrix:
    """What a transfer matrix does to the minors."""
    return _action(transfer * wedge() * transfer.T)


def compound_rate(rate: sp.Matrix) -> sp.Matrix:
    """The minors' own state matrix: its exponential is the compound of exp(rate)."""
    return _action(rate * wedge() + wedge() * rate.T)


def spring(coordinate: int, stiffness: sp.Expr) -> sp.Matrix:
    """The compound of a dynamic stiffness on the deflection (0) or on the slope (1)."""
    return sp.eye(len(MINORS)) + stiffness * hold(coordinate)


@cache
def hold(coordinate: int) -> sp.Matrix:
    """The compound of a rigid support: the term of a spring's that grows with it, and is linear in it."""
    stiffness = sp.Dummy()
    matrix = compound(point_matrix(*(stiffness if q == coordinate else 0 for q in range(2))))
    return sp.ImmutableMatrix(matrix.diff(stiffness))


def identity() -> sp.Expr:
    """Pluecker's relation: zero for the minors of any two solutions."""
    ((square_root, _),) = sp.factor_list(wedge().det())[1]
    return square_root
