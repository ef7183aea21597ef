"""Natural frequencies to any number of digits, each with its index confirmed by counting."""

import bisect
from collections.abc import Sequence
from decimal import Context, Decimal
from typing import Any, NamedTuple

from derive.errors import InputError
from derive.model.chain import chain, mode_total, rigid_body_modes
from derive.model.shaft import Plane, Shaft
from derive.reference.plane import PrecisePlane, Sample

_GUARD_DIGITS = 10
_MOST_STEPS = 50_000


class Root(NamedTuple):
    """Each correctly rounded."""

    rad_s: Decimal
    hz: Decimal
    rpm: Decimal


def reference_roots(
    shaft: Shaft, plane: Plane, modes: int, digits: int, hints: Sequence[float] = ()
) -> list[Root]:
    """The lowest `modes` frequencies above zero, or all that there are.

    `hints` only say where to look first: wrong or missing ones cost time and change no digit.
    """
    links = chain(shaft, plane)
    rigid, total = rigid_body_modes(shaft, links), mode_total(shaft, links)
    search = _Search(PrecisePlane(shaft, links, digits + _GUARD_DIGITS))
    witness = PrecisePlane(shaft, links, digits + 2 * _GUARD_DIGITS)
    roots = []
    for mode in range(modes if total is None else min(modes, total)):
        index = rigid + mode + 1
        low, high = search.enclose(index, hints[mode] if mode < len(hints) else 0.0)
        if not witness.sample(low).below < index <= witness.sample(high).below:
            raise InputError(
                f"mode {mode + 1} cannot be confirmed to {digits} digits: the model is too ill-conditioned"
            )
        if _rounded(low, digits) != _rounded(high, digits):  # on the edge between two roundings
            finer = 2 * digits + 4 * _GUARD_DIGITS
            low, _ = _Search(PrecisePlane(shaft, links, finer)).enclose(index, float(low))
        roots.append(_rounded(low, digits))
    return roots


class _Search:
    """Keeps every sample, so that each root starts from the brackets that the others left."""

    def __init__(self, plane: PrecisePlane) -> None:
        self._plane, self._samples = plane, list[Sample]()
        self._tolerance = plane.mp.mpf(10) ** -plane.digits

    def enclose(self, index: int, hint: float) -> tuple[Any, Any]:
        """Bounds on the root number `index`, by Dekker's method. Counts, not signs, keep the bracket."""
        if 0 < hint < float("inf"):
            for ratio in (1 - 1e-13, 1 + 1e-13):
                self._sample(hint * ratio)
        low, high = self._bracket(index)
        previous, best = low, high
        steps = [high.omega - low.omega] * 2
        for _ in range(_MOST_STEPS):
            least = self._tolerance * low.omega / 4
            if high.omega - low.omega <= 4 * least:
                return low.omega - least, high.omega + least
            nearer, other = sorted((low, high), key=lambda end: abs(end.determinant))
            if nearer is not best:
                previous, best = best, nearer
            half = (other.omega - best.omega) / 2
            step = self._secant_step(previous, best, index, high.below - low.below)
            if not (0 <= step / half < 1 and abs(step) < abs(steps[-2]) / 2 and abs(steps[-2]) > least):
                step = half
            steps.append(step)
            new = self._sample(best.omega + (step if abs(step) > least else least * half / abs(half)))
            low, high = (low, new) if new.below >= index else (new, high)
            previous, best = best, new
        raise InputError(f"the search for root {index} did not converge")

    def _secant_step(self, previous: Sample, best: Sample, index: int, multiplicity: int) -> Any:
        """The m-th root of the determinant crosses zero like a straight line at a root repeated m times."""
        f, g = (
            self._plane.mp.root(abs(s.determinant), multiplicity) * (1 if s.below >= index else -1)
            for s in (best, previous)
        )
        return f * (previous.omega - best.omega) / (f - g) if f != g else self._plane.mp.inf

    def _bracket(self, index: int) -> tuple[Sample, Sample]:
        samples = self._samples
        if not samples:
            self._sample(1)
        for _ in range(500):
            above = bisect.bisect_left(samples, index, key=lambda sample: sample.below)
            if 0 < above < len(samples):
                return samples[above - 1], samples[above]
            self._sample(samples[-1].omega * 3 if above else samples[0].omega / 3)
        raise InputError(f"root {index} is out of range")

    def _sample(self, omega: Any) -> Sample:
        # A secant step can land so near the root that the count there is noise. Rounding keeps it away.
        sample = self._plane.sample(self._plane.mp.fadd(omega, 0, dps=self._plane.digits + 2))
        bisect.insort(self._samples, sample, key=lambda known: known.omega)
        return sample


def _rounded(omega: Any, digits: int) -> Root:
    context = Context(prec=digits)

    def decimal(number: Any) -> Decimal:
        mantissa, exponent = int(number.man), int(number.exp)
        value = context.divide(mantissa << max(exponent, 0), 1 << max(-exponent, 0))
        return context.quantize(value, Decimal(1).scaleb(value.adjusted() - digits + 1))  # keeps final zeros

    hz = omega / (2 * omega.context.pi)
    return Root(decimal(omega), decimal(hz), decimal(60 * hz))
