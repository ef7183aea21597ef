"""One family of modes in high precision: its determinant, its count of roots and its shapes."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import mpmath
import numpy as np
import sympy as sp

from derive.errors import InputError
from derive.model.chain import chain
from derive.model.exact import Exact
from derive.model.families import AT_REST, Family, Running
from derive.model.shaft import Point, Shaft
from derive.reference.blocks import Block, Inverse, Stiffness, invert
from derive.reference.formulas import Formulas, Frequency
from derive.reference.spans import Span, span_fields, span_stiffness
from derive.reference.spread import extreme_bits
from derive.reference.taper import Taper
from derive.symbolic.state import textbook_order
from derive.symbolic.values import parameter_values, symbolic
from derive.symbolic.waves import waves_of

_SPARE_DIGITS = 250  # in the model's values, so that what cancels exactly still does at 1e50 rad/s


class Sample(NamedTuple):
    omega: Any
    below: int  # natural frequencies below omega, rigid-body modes included
    determinant: Any  # of the end conditions, over the growth of the solutions


class PreciseFamily:
    """Works with enough digits to place roots to `digits`, in a context of its own."""

    def __init__(self, shaft: Shaft, family: Family, digits: int, running: Running = AT_REST) -> None:
        # Where a root coincides with a pole of a part, elimination loses as many digits as are sought.
        self.digits, self._working = digits, 2 * digits + 20
        self.mp = mp = mpmath.mp.clone()
        mp.dps = stored = self._working + _SPARE_DIGITS
        self.formulas = Formulas(waves_of(shaft.physics), mp)
        waves, parameters = self.formulas.waves, parameter_values(shaft)

        @cache
        def number(exact: Exact) -> Any:
            return mp.mpf(sp.Float(symbolic(exact).xreplace(parameters).n(stored), stored))

        self._senses = (1, -1) if family.name == "coupled" else (family.sense,)
        self.spin, self.per_omega = number(running.spin), number(running.per_omega)
        chains = [chain(shaft, plane, every_cut=len(family.planes) > 1) for plane in family.planes]
        self.spans = []
        for length, section, window in chains[0].spans:
            values = [section[symbol.name] for symbol in waves.theory.span.properties]
            if window:
                taper = Taper(waves, tuple(symbolic(v).xreplace(parameters) for v in values), mp, stored)
                ends = tuple(map(number, window))
                self.spans.append(Span(number(length), tuple(taper.section_at(sum(ends) / 2)), taper, ends))
            else:
                self.spans.append(Span(number(length), tuple(map(number, values))))

        def numbers(point: Point) -> tuple[list, list]:
            own = [number(getattr(point, symbol.name)) for symbol in waves.theory.point.properties]
            return own, [list(map(number, housing)) for housing in point.housings]

        places = list(zip(*(links.points for links in chains), strict=True))
        self._points = [list(map(numbers, points)) for points in places]
        self._held = [
            sum(((p.holds_deflection, p.holds_slope)[-waves.size :] for p in ps), ()) for ps in places
        ]
        self._bits = extreme_bits(self.formulas, self.spans, self._points)

    def sample(self, omega: Any) -> Sample:
        omega = self.mp.mpmathify(omega)
        for _ in range(3):
            try:
                return Sample(omega, *self.count(omega, 1))
            except ZeroDivisionError:  # exactly a root, of the shaft or of a part
                omega *= 1 + self.mp.mpf(10) ** -(self.digits + 2)
        raise InputError(
            "part of this shaft can move against neither stiffness nor inertia, at any frequency"
        )

    def count(self, omega: Any, sign: int) -> tuple[int, Any]:
        """The roots below sign * omega**2, and the determinant there."""
        frequency = self._adopt(omega, sign)
        below, determinant = 0, self.mp.one
        for pivot, span in self._eliminate(frequency, self.spans, self._points, self._held):
            below += pivot.negative_eigenvalues + (span.clamped_modes if span else 0)
            determinant *= pivot.determinant * (span.clamped_determinant if span else 1)
        return int(below), determinant

    def sections(self) -> Iterator[tuple[Any, Any]]:
        """Those of all spans, with several along a taper; each with the start of its span."""
        for start, span in zip(
            accumulate((s.length for s in self.spans), initial=0), self.spans, strict=False
        ):
            first, last = span.window
            for n in range(65 if span.taper else 1):
                yield (
                    start,
                    span.taper.section_at(first + (last - first) * n / 64) if span.taper else span.section,
                )

    def transfer_matrix(self, omega: Any) -> Block:
        """The plain product of all field and point matrices of one plane, for the state (Y, phi, M, V)."""
        frequency, size = self._adopt(omega, 1), self.formulas.waves.size
        product = np.identity(2 * size, object)
        for point, span in zip(self._points, [*self.spans, None], strict=True):
            product[size:] += self._point(frequency, point)[0] @ product[:size]
            for field, doublings in span_fields(self.formulas, self._whirls(frequency), span) if span else ():
                product = np.linalg.matrix_power(field, 2**doublings) @ product
        return product[np.ix_(*[textbook_order(size)] * 2)]

    def mode_shape(self, root: Any, pieces: int) -> tuple[list[float], np.ndarray]:
        """Places, `pieces` to a span, and the coordinates there at a simple root known to `digits`.

        Across the root, the response to any load changes by a multiple of the mode, and by little else.
        """
        root = self.mp.mpf(root)
        spans, points, held = [], self._points[:1], self._held[:1]
        for span, point, holds in zip(self.spans, self._points[1:], self._held[1:], strict=True):
            # Uneven, so as not to fall on the nodes.
            cuts = [0, *accumulate(self.mp.sqrt(n + 1) for n in range(pieces))]
            first, last = span.window
            for ends in pairwise(cut / cuts[-1] for cut in cuts):
                window = tuple(first + (last - first) * end for end in ends)
                spans.append(span._replace(length=span.length * (ends[1] - ends[0]), window=window))
            points += [[]] * (pieces - 1) + [point]
            held += [()] * (pieces - 1) + [holds]
        offset = root * self.mp.mpf(10) ** (2 - self.digits)
        below, above = (
            self._response(omega, spans, points, held) for omega in (root - offset, root + offset)
        )
        moves = abs(above - below).max() > abs(above).max() * self.mp.mpf(10) ** (
            8 - self.digits
        )  # or only a housing
        return [0.0, *map(float, accumulate(span.length for span in spans))], (above - below) * int(moves)

    def _response(self, omega: Any, spans: list, points: list, held: list) -> np.ndarray:
        """The coordinates, as (planes, coordinates, places), under irregular loads at every point."""
        steps, load = [], 0
        for number, (pivot, span) in enumerate(self._eliminate(self._adopt(omega, 1), spans, points, held)):
            irregular = np.array([self.mp.sin(number + 1 + 2 * n) for n in range(len(pivot.block))])
            moved = pivot.block @ (load + irregular)
            steps.append((moved, pivot.block @ span.across if span else None))
            load = -(span.across.T @ moved) if span else load
        states = [steps.pop()[0]]
        for moved, coupling in reversed(steps):
            states.append(moved - coupling @ states[-1])
        return np.array(states[::-1]).T.reshape(len(self._senses), -1, len(states))

    def _eliminate(
        self, frequency: Frequency, spans: list, points: list, held: list
    ) -> Iterator[tuple[Inverse, Stiffness | None]]:
        """Block Gauss elimination from left to right: each point's pivot, and the span after it."""
        stiffness_of = cache(lambda span: span_stiffness(self.formulas, self._whirls(frequency), span))
        left: Any = 0
        for point, holds, span in zip(points, held, [*map(stiffness_of, spans), None], strict=True):
            jump, housings = self._point(frequency, point)
            block, determinant, negative = invert(left + jump + (span.left if span else 0), holds)
            yield (
                Inverse(
                    block, math.prod(housings, start=determinant), negative + sum(h < 0 for h in housings)
                ),
                span,
            )
            if span:
                left = span.right - span.across.T @ block @ span.across

    def _point(self, frequency: Frequency, planes: list) -> tuple[Block, list]:
        """Its dynamic stiffness, and that of each of its housings while the shaft is held."""
        size, omega2, gyro = self.formulas.waves.size, *frequency
        jump, own = np.zeros((size * len(self._senses),) * 2, object), []
        for number, (values, housings) in enumerate(planes):
            rows = slice(size * number, size * (number + 1))
            if len(self._senses) == 2:
                jump[rows] = self.formulas("coupled_point", omega2, gyro, *values)[rows]
            else:
                np.fill_diagonal(jump, self.formulas("point", omega2, gyro * self._senses[0], *values))
            for housing in housings:
                numerator, denominator = self.formulas("housing", omega2, *housing)
                jump[rows.start, rows.start] += numerator / denominator
                own.append(denominator)
        return jump, own

    def _whirls(self, frequency: Frequency) -> list[Frequency]:
        return [(frequency[0], frequency[1] * sense) for sense in self._senses]

    def _adopt(self, omega: Any, sign: int) -> Frequency:
        """Add twice the digits that a sum of the stiffest and softest part loses, and give the frequency."""
        omega = self.mp.mpmathify(omega)
        factors = (self.mp.one, omega**2, (self.spin + self.per_omega * omega) * omega)
        bits = [self.mp.mag(f) + b for f, some in zip(factors, self._bits, strict=True) if f for b in some]
        self.mp.dps = self._working + math.ceil(2 * math.log10(2) * (max(bits) - min(bits)))
        return sign * omega**2, (self.spin + self.per_omega * omega) * omega
