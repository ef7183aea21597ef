"""Small matrices of mpmath numbers, as NumPy object arrays, and dynamic stiffnesses made of them."""

from typing import Any, NamedTuple

import numpy as np

Block = np.ndarray


class Inverse(NamedTuple):
    block: Block
    determinant: Any
    negative_eigenvalues: int  # if the matrix is real and symmetric


def invert(matrix: Block, held: tuple[bool, ...] = ()) -> Inverse:
    """The inverse on the coordinates that are not `held`, and zero on those that are.

    There is no pivoting, so the pivots' signs are those of the eigenvalues. A zero pivot raises.
    """
    rows, determinant, negative = matrix.tolist(), 1, 0
    free = [n for n in range(len(rows)) if not (held and held[n])]
    for k in free:
        pivot_row = rows[k]
        pivot, pivot_row[k] = pivot_row[k], 1
        determinant, negative = determinant * pivot, negative + (pivot.real < 0)
        for j in free:
            pivot_row[j] /= pivot
        for row in (rows[i] for i in free if i != k):
            factor, row[k] = row[k], 0
            for j in free:
                row[j] -= factor * pivot_row[j]
    inverse = [[v if i in free and j in free else 0 for j, v in enumerate(row)] for i, row in enumerate(rows)]
    return Inverse(np.array(inverse, object), determinant, negative)


class Stiffness(NamedTuple):
    """Forces at the left and right end of a span for displacements there."""

    left: Block
    across: Block
    right: Block
    clamped_modes: int
    clamped_determinant: Any

    @staticmethod
    def of(transfer: Block) -> "Stiffness":
        """For a piece too short to have a mode with both ends clamped."""
        size = len(transfer) // 2
        inverse, determinant, _ = invert(transfer[:size, size:])
        left, right = inverse @ transfer[:size, :size], transfer[size:, size:] @ inverse
        for block in (left, right):  # errors in a symmetric matrix move a root least, even at a pole
            for i in range(size):
                block[i, :i] = block[:i, i]
        return Stiffness(left, -inverse, right, 0, determinant)

    def then(self, other: "Stiffness") -> "Stiffness":
        """The two end to end. The joint's negative eigenvalues are clamped modes of the whole."""
        joint = invert(self.right + other.left)
        towards = self.across @ joint.block
        return Stiffness(
            self.left - towards @ self.across.T,
            -(towards @ other.across),
            other.right - other.across.T @ joint.block @ other.across,
            self.clamped_modes + other.clamped_modes + joint.negative_eigenvalues,
            self.clamped_determinant * other.clamped_determinant * joint.determinant,
        )


def in_planes(transfers: list[Block]) -> Block:
    """From the transfer matrices of forward and backward whirl to that of both planes, if there are two."""
    if len(transfers) == 1:
        return transfers[0]
    size = len(transfers[0]) // 2
    same, other = (transfers[0] + transfers[1]) / 2, (transfers[0] - transfers[1]) / 2
    order = [2 * size * plane + size * kind + n for kind in (0, 1) for plane in (0, 1) for n in range(size)]
    return np.block([[same, other], [other, same]])[np.ix_(order, order)]
