"""Small matrices of precise numbers or intervals, as NumPy object arrays, and dynamic stiffnesses."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from mpmath.libmp import mpf_sign

Block = np.ndarray


class Inverse(NamedTuple):
    block: Block
    determinant: Any
    negative_eigenvalues: int  # if the matrix is real and symmetric


def is_negative(number: Any) -> bool:
    """Raises for zero, and for an interval that holds zero. A complex number goes by its real part."""
    if hasattr(number, "_mpi_"):
        low, high = map(mpf_sign, number._mpi_)
        signed, negative = low == high != 0, high < 0
    else:
        signed, negative = bool(number), number.real < 0
    if not signed:
        raise ZeroDivisionError("a pivot has no sign")
    return negative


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
        size, zero = len(self.left), self.clamped_determinant * 0
        own, next_ = self.right.tolist(), other.left.tolist()
        rows = [
            [zero] * i + [own[i][j] + next_[i][j] for j in range(i, size)] + to_left + to_right
            for i, (to_left, to_right) in enumerate(
                zip(self.across.T.tolist(), other.across.tolist(), strict=True)
            )
        ]
        if jump is not None:
            _add(rows, jump)
        rows += [[zero] * size + row + [zero] * size for row in self.left.tolist()]
        rows += [[zero] * 2 * size + row for row in other.right.tolist()]
        negative, determinant = _eliminate(rows, held or (False,) * size, self.clamped_determinant)
        ends = np.array(
            [[rows[min(i, j)][max(i, j)] for j in range(size, 3 * size)] for i in range(size, 3 * size)],
            object,
        )
        return Stiffness(
            ends[:size, :size],
            ends[:size, size:],
            ends[size:, size:],
            self.clamped_modes + other.clamped_modes + negative,
            determinant * other.clamped_determinant,
        )

    def doubled(self) -> "Stiffness":
        """`then` itself, in half the work, for a beam that is its own mirror image: the joint is diagonal."""
        (shift, mixed), (_, tilt) = self.left.tolist()
        (a, b), (c, d) = self.across.tolist()  # c is -b
        first, second = shift + shift, tilt + tilt
        negative = is_negative(first) + is_negative(second)
        a_first, c_first, b_second, d_second = a / first, c / first, b / second, d / second
        aa, bb, ac, bd, cc, dd = (
            a_first * a,
            b_second * b,
            a_first * c,
            b_second * d,
            c_first * c,
            d_second * d,
        )
        shift, mixed, tilt, coupling = shift - aa - bb, mixed - ac - bd, tilt - cc - dd, ac - bd
        opposite = -mixed
        return Stiffness(
            np.array([[shift, mixed], [mixed, tilt]], object),
            np.array([[bb - aa, coupling], [-coupling, cc - dd]], object),
            np.array([[shift, opposite], [opposite, tilt]], object),
            2 * self.clamped_modes + negative,
            self.clamped_determinant * self.clamped_determinant * first * second,
        )

    def closed(self, *ends: tuple[Block, tuple[bool, ...]]) -> tuple[int, Any]:
        """The count of modes and the determinant, with this point and these held coordinates at each end."""
        size = len(self.left)
        rows = np.concatenate([self.left, self.across], 1).tolist()
        rows += [[0] * size + row for row in self.right.tolist()]
        for number, (jump, _) in enumerate(ends):
            _add(rows, jump, number * size)
        held = [holds for _, some in ends for holds in some or (False,) * size]
        negative, determinant = _eliminate(rows, held, self.clamped_determinant)
        return self.clamped_modes + negative, determinant


def _add(rows: list[list], jump: Block, offset: int = 0) -> None:
    for i, row in enumerate(jump.tolist()):
        for j in range(i, len(row)):
            if row[j]:  # an interval is always true
                rows[offset + i][offset + j] += row[j]


def _eliminate(rows: list[list], held: Sequence[bool], factor: Any) -> tuple[int, Any]:
    """Gauss elimination of the first coordinates of a symmetric matrix, in place and in its upper triangle.

    Those that are `held` are left out. Gives the number of negative pivots, and `factor` times their product.
    """
    negative, size = 0, len(rows)
    for k in (k for k, holds in enumerate(held) if not holds):
        source, pivot = rows[k], rows[k][k]
        negative, factor = negative + is_negative(pivot), factor * pivot
        for i in range(k + 1, size):
            row, ratio = rows[i], source[i] / pivot
            for j in range(i, size):
                row[j] -= ratio * source[j]
    return negative, factor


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
