"""Small matrices of precise numbers or intervals, as NumPy object arrays, and dynamic stiffnesses made of them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

Block = np.ndarray


class Inverse(NamedTuple):
    block: Block
    determinant: Any
    negative_eigenvalues: int  # if the matrix is real and symmetric


def is_negative(number: Any) -> bool:
    """Raises for zero, and for an interval that holds zero. A complex number goes by its real part."""
    if number.real > 0:
        return False
    if number.real < 0:
        return True
    if number.imag != 0:
        return False
    raise ZeroDivisionError("a pivot has no sign")


def invert(matrix: Block, held: tuple[bool, ...] = ()) -> Inverse:
    """The inverse on the coordinates that are not `held`, and zero on those that are.

    There is no pivoting, so the pivots' signs are those of the eigenvalues. A zero pivot raises.
    """
    rows, determinant, negative = matrix.tolist(), 1, 0
    free = [n for n in range(len(rows)) if not (held and held[n])]
    if len(rows) == len(free) == 2:  # the usual case, in half the operations
        (a, b), (c, d) = rows
        determinant = a * d - b * c
        negative = 1 if is_negative(determinant) else 2 * is_negative(a + d)
        return Inverse(np.array([[d, -b], [-c, a]], object) / determinant, determinant, negative)
    for k in free:
        pivot_row = rows[k]
        pivot, pivot_row[k] = pivot_row[k], 1
        determinant, negative = determinant * pivot, negative + is_negative(pivot)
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

    @staticmethod
    def in_planes(whirls: Sequence["Stiffness"]) -> "Stiffness":
        """From those of forward and backward whirl to that of both planes, if there are two."""
        if len(whirls) == 1:
            return whirls[0]
        forward, backward = whirls
        return Stiffness(
            _in_planes(forward.left, backward.left),
            _in_planes(forward.across, backward.across),
            _in_planes(forward.right, backward.right),
            forward.clamped_modes + backward.clamped_modes,
            forward.clamped_determinant * backward.clamped_determinant,
        )

    def then(self, other: "Stiffness", jump: Block | None = None, held: tuple[bool, ...] = ()) -> "Stiffness":
        """The two end to end, perhaps with a point of stiffness `jump` between them.

        The joint's negative eigenvalues are clamped modes of the whole.
        """
        both = self.right + other.left
        joint = invert(both if jump is None else both + jump, held)
        towards = self.across @ joint.block
        return Stiffness(
            self.left - towards @ self.across.T,
            -(towards @ other.across),
            other.right - other.across.T @ joint.block @ other.across,
            self.clamped_modes + other.clamped_modes + joint.negative_eigenvalues,
            self.clamped_determinant * other.clamped_determinant * joint.determinant,
        )


def joined(parts: Sequence[Stiffness], joints: Sequence[tuple[Block, tuple[bool, ...]]] = ()) -> Stiffness:
    """End to end, with the point and the held coordinates of each joint, if any.

    Each joint widens an interval by some bits. By halves, a part passes through only a few of them.
    """
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    left, right = joined(parts[:half], joints[: half - 1]), joined(parts[half:], joints[half:])
    return left.then(right, *joints[half - 1]) if joints else left.then(right)


def in_planes(transfers: list[Block]) -> Block:
    """From the transfer matrices of forward and backward whirl to that of both planes, if there are two."""
    if len(transfers) == 1:
        return transfers[0]
    size = len(transfers[0]) // 2
    order = [2 * size * plane + size * kind + n for kind in (0, 1) for plane in (0, 1) for n in range(size)]
    return _in_planes(*transfers)[np.ix_(order, order)]


def _in_planes(forward: Block, backward: Block) -> Block:
    same, other = (forward + backward) / 2, (forward - backward) / 2
    return np.concatenate([np.concatenate([same, other], 1), np.concatenate([other, same], 1)])
