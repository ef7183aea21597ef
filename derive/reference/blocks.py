"""2x2 matrices as tuples (a, b, c, d) by rows: many times faster than `mpmath.matrix`."""

from typing import Any, NamedTuple

Block = tuple[Any, Any, Any, Any]


def plus(p: Block, q: Block) -> Block:
    return p[0] + q[0], p[1] + q[1], p[2] + q[2], p[3] + q[3]


def negated(p: Block) -> Block:
    return -p[0], -p[1], -p[2], -p[3]


def transposed(p: Block) -> Block:
    return p[0], p[2], p[1], p[3]


def times(p: Block, q: Block) -> Block:
    return (
        p[0] * q[0] + p[1] * q[2],
        p[0] * q[1] + p[1] * q[3],
        p[2] * q[0] + p[3] * q[2],
        p[2] * q[1] + p[3] * q[3],
    )


class Inverse(NamedTuple):
    block: Block
    determinant: Any
    negative_eigenvalues: int  # if the matrix is symmetric


def invert(p: Block, held: tuple[bool, bool] = (False, False)) -> Inverse:
    """The inverse on the coordinates that are not `held`, and zero on those that are."""
    a, b, c, d = p
    if any(held):
        a, b, c, d = 1 if held[0] else a, 0, 0, 1 if held[1] else d
    determinant = a * d - b * c
    scale = 1 / determinant if determinant != 1 else 1
    block = (0 if held[0] else d * scale, -b * scale, -c * scale, 0 if held[1] else a * scale)
    return Inverse(block, determinant, 1 if determinant < 0 else 2 if a + d < 0 else 0)
