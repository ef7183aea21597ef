"""One plane of a shaft in high precision: its determinant, its count of roots and its modes.

The transfer matrix of a short piece gives that piece's dynamic stiffness, and joining two equal pieces
again and again gives a span's. So nothing grows, and each joint's negative eigenvalues count the span's
own clamped modes with no formula for them.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import mpmath
import sympy as sp

from derive.model.chain import Chain
from derive.model.exact import Exact
from derive.model.shaft import Shaft
from derive.reference.blocks import Block, Inverse, invert, negated, plus, times, transposed
from derive.symbolic.elements import elements_of, length
from derive.symbolic.exponential import WAVES, beta
from derive.symbolic.theory import omega
from derive.symbolic.values import parameter_values, symbolic

# A piece this short has no clamped mode below omega: its lowest has beta > pi, that of a pinned piece.
_SHORT_BETA = 3


class Sample(NamedTuple):
    omega: Any
    below: int  # natural frequencies below omega, rigid-body modes included
    determinant: Any  # of the end conditions, times exp(-beta) for each span


class _Stiffness(NamedTuple):
    """Forces at the left and right end of a span for displacements there."""

    left: Block
    across: Block
    right: Block
    clamped_modes: int
    clamped_determinant: Any


class PrecisePlane:
    """Works with enough digits to place roots to `digits`, in a context of its own."""

    def __init__(self, shaft: Shaft, chain: Chain, digits: int) -> None:
        # Where a root coincides with a pole of a part, elimination loses as many digits as are sought.
        self.digits, self._working = digits, 2 * digits + 20
        self.mp = mpmath.mp.clone()
        self.mp.dps = self._working
        parameters = parameter_values(shaft)

        @cache
        def number(exact: Exact) -> Any:
            return self.mp.mpf(sp.Float(symbolic(exact).xreplace(parameters).n(self._working), self._working))

        elements = elements_of(shaft.theory)
        section, point = elements.theory.span.properties, elements.theory.point.properties
        self.spans = [
            (number(s.length), *(number(getattr(s.section, p.name)) for p in section)) for s in chain.spans
        ]
        self._points = [[number(getattr(p, symbol.name)) for symbol in point] for p in chain.points]
        self._held = [(p.holds_deflection, p.holds_slope) for p in chain.points]

        def compiled(arguments: list, result: Any) -> Callable:
            # Fractions must be made in our context; mpmath's global one would round them to 15 digits.
            return sp.lambdify(
                arguments, result, [{"mpf": self.mp.mpf}, "mpmath"], cse=True, docstring_limit=0
            )

        self._z = compiled([omega, length, *section], elements.z)
        self._closed = compiled([beta, *WAVES, length, *section], elements.closed_field.tolist())
        self._static = compiled([length, *section], elements.field.static_matrix().tolist())
        self._jumps = compiled([omega, *point], list(elements.point_stiffnesses))

    def sample(self, omega: Any) -> Sample:
        omega = self._set_precision(omega)
        below, determinant = 0, self.mp.one
        try:
            steps = list(self._eliminate(omega, self.spans, self._points, self._held))
        except ZeroDivisionError:  # exactly a root, of the shaft or of a part
            omega *= 1 + self.mp.mpf(10) ** -(self.digits + 2)
            steps = list(self._eliminate(omega, self.spans, self._points, self._held))
        for pivot, span in steps:
            below += pivot.negative_eigenvalues + (span.clamped_modes if span else 0)
            determinant *= pivot.determinant * (span.clamped_determinant if span else 1)
        return Sample(omega, below, determinant)

    def transfer_matrix(self, omega: Any) -> Any:
        """The plain product of all field and point matrices."""
        omega = self._set_precision(omega)
        product = self.mp.eye(4)
        for point, span in zip(self._points, [*self.spans, None], strict=True):
            jump = self.mp.eye(4)
            jump[3, 0], jump[2, 1] = self._jumps(omega, *point)
            product = jump * product
            if span:
                product = self.mp.matrix(self._field(self._beta(omega, span), span)) * product
        return product

    def mode_shape(self, root: Any, pieces: int) -> tuple[list[float], list[Any]]:
        """Places, `pieces` to a span, and deflections there at a simple root known to `digits`.

        Across the root, the response to any load changes by a multiple of the mode, and by little else.
        """
        root = self._set_precision(root)
        spans, points, held = [], self._points[:1], self._held[:1]
        for (size, *section), point, holds in zip(self.spans, self._points[1:], self._held[1:], strict=True):
            cuts = [self.mp.sqrt(n + 1) for n in range(pieces)]  # uneven, so as not to fall on the nodes
            spans += [(size * cut / sum(cuts), *section) for cut in cuts]
            points += [[0] * len(point)] * (pieces - 1) + [point]
            held += [(False, False)] * (pieces - 1) + [holds]
        offset = root * self.mp.mpf(10) ** (2 - self.digits)
        below, above = (
            self._response(omega, spans, points, held) for omega in (root - offset, root + offset)
        )
        places = [0.0, *map(float, accumulate(span[0] for span in spans))]
        return places, [a - b for a, b in zip(above, below, strict=True)]

    def _response(self, omega: Any, spans: list, points: list, held: list) -> list[Any]:
        """The deflections under irregular loads at every point. A vector is a block's first column."""
        steps, load = [], (0, 0, 0, 0)
        for number, (pivot, span) in enumerate(self._eliminate(omega, spans, points, held)):
            moved = times(pivot.block, plus(load, (self.mp.sin(number + 1), 0, self.mp.cos(number), 0)))
            steps.append((moved, times(pivot.block, span.across) if span else (0, 0, 0, 0)))
            load = negated(times(transposed(span.across), moved)) if span else load
        deflections, state = [], (0, 0, 0, 0)
        for moved, coupling in reversed(steps):
            state = plus(moved, negated(times(coupling, state)))
            deflections.append(state[0])
        return deflections[::-1]

    def _eliminate(
        self, omega: Any, spans: list, points: list, held: list
    ) -> Iterator[tuple[Inverse, _Stiffness | None]]:
        """Block Gauss elimination from left to right: each point's pivot, and the span after it."""
        stiffness_of = cache(lambda span: self._stiffness(omega, span))
        left: Block = (0, 0, 0, 0)
        for point, holds, span in zip(points, held, [*map(stiffness_of, spans), None], strict=True):
            force, moment = self._jumps(omega, *point)
            left = plus(left, (force, 0, 0, moment))
            pivot = invert(plus(left, span.left) if span else left, holds)
            yield pivot, span
            if span:
                left = _condensed(span.right, transposed(span.across), pivot.block, span.across)

    def _stiffness(self, omega: Any, span: tuple) -> _Stiffness:
        whole = self._beta(omega, span)
        halvings = math.ceil(math.log2(float(whole) / _SHORT_BETA)) if whole > _SHORT_BETA else 0
        field = self._field(whole / 2**halvings, (span[0] / 2**halvings, *span[1:]))
        # Rows and columns (Y, phi) are displacements, and (V, M) the forces that work on them.
        blocks = (((0, 1), (0, 1)), ((0, 1), (3, 2)), ((3, 2), (3, 2)))
        a, b, d = (tuple(field[i][j] for i in rows for j in columns) for rows, columns in blocks)
        inverse, determinant, _ = invert(b)
        left, across, right, modes = times(inverse, a), negated(inverse), times(d, inverse), 0
        for _ in range(halvings):
            joint, back = invert(plus(left, right)), transposed(across)
            left = _condensed(left, across, joint.block, back)
            right = _condensed(right, back, joint.block, across)
            across = _condensed((0, 0, 0, 0), across, joint.block, across)
            modes, determinant = 2 * modes + joint.negative_eigenvalues, determinant**2 * joint.determinant
        return _Stiffness(left, across, right, modes, determinant * self.mp.exp(-whole))

    def _beta(self, omega: Any, span: tuple) -> Any:
        return self.mp.sqrt(self.mp.sqrt(self._z(omega, *span)))

    def _field(self, beta: Any, span: tuple) -> list[list[Any]]:
        if not beta:
            return self._static(*span)
        return self._closed(beta, *self.mp.cos_sin(beta), self.mp.cosh(beta), self.mp.sinh(beta), *span)

    def _set_precision(self, omega: Any) -> Any:
        """Add twice the digits that a sum of the stiffest and softest part loses; adopt `omega`."""
        arm2, omega2 = sum(span[0] for span in self.spans) ** 2, self.mp.mpf(omega) ** 2
        sizes = [s for size, rigidity, mu in self.spans for s in (rigidity / size**3, mu * size * omega2)]
        sizes += [rigidity / (size * arm2) for size, rigidity, _ in self.spans]
        sizes += [s for k, m, c, j in self._points for s in (k, m * omega2, c / arm2, j * omega2 / arm2)]
        bits = [self.mp.mag(size) for size in sizes if size]
        self.mp.dps = self._working + math.ceil(2 * math.log10(2) * (max(bits) - min(bits)))
        return self.mp.mpf(omega)


def _condensed(own: Block, towards: Block, flexibility: Block, back: Block) -> Block:
    return plus(own, negated(times(towards, times(flexibility, back))))
