"""Natural frequencies to any number of digits, each with its index confirmed by counting."""

import bisect
from collections.abc import Sequence
from decimal import Context, Decimal
from typing import Any, NamedTuple

from derive import limits
from derive.errors import InputError
from derive.model.families import Family, Running, families
from derive.model.shaft import Shaft
from derive.reference.family import PreciseFamily, Sample
from derive.reference.statics import roots_at_zero, roots_in_all

_GUARD_DIGITS = 10
_MOST_STEPS = 50_000


class Root(NamedTuple):
    """Each speed is correctly rounded. Along an order line it is that of the spin."""

    rad_s: Decimal
    hz: Decimal
    rpm: Decimal
    family: Family


def reference_roots(
    shaft: Shaft, running: Running, modes: int, digits: int, hints: Sequence[tuple[float, Family]] = ()
) -> list[Root]:
    """The lowest `modes` roots above zero, or all that there are.

    `hints`, which are whirl frequencies, only say where to look first: wrong or missing ones cost time
    and change no digit.
    """
    if digits > limits.TAPER_DIGITS and any(s.sections["x"].tapers for s in shaft.segments):
        raise InputError(f"a tapered shaft can be solved to at most {limits.TAPER_DIGITS} digits")
    searches = {
        f: Search(PreciseFamily(shaft, f, digits + _GUARD_DIGITS, running)) for f in families(shaft, running)
    }
    zeros = {family: roots_at_zero(shaft, family, search.family) for family, search in searches.items()}
    totals = [roots_in_all(search.family) for search in searches.values()]
    wanted = min(modes, sum(totals) - sum(zeros.values()))

    # Families are searched below a common ceiling, because one alone may never have enough roots.
    ceiling = max((hint * (1 + 1e-9) for hint, _ in hints if 0 < hint < float("inf")), default=1.0)
    while (
        sum((below := {f: s.sample(ceiling).below - zeros[f] for f, s in searches.items()}).values()) < wanted
    ):
        if (ceiling := 2 * ceiling) > 1e100:
            raise InputError(f"this shaft has fewer than {wanted} modes within reach")

    found = []
    for family, search in searches.items():
        witness = PreciseFamily(shaft, family, digits + 2 * _GUARD_DIGITS, running)
        if running.per_omega and abs(search.sample(1).determinant / witness.sample(1).determinant - 1) > 1e-6:
            raise InputError(
                "every speed is critical at this order: the rotor is free to tilt, and its gyroscopic "
                "moment cancels its inertia exactly"
            )
        own = [hint for hint, other in hints if other == family]
        for mode in range(min(modes, below[family])):
            index = zeros[family] + mode + 1
            low, high = search.enclose(index, own[mode] if mode < len(own) else 0.0)
            if not witness.sample(low).below < index <= witness.sample(high).below:
                raise InputError(
                    f"a mode cannot be confirmed to {digits} digits: the model is too ill-conditioned"
                )
            scale = search.family.per_omega or 1
            if rounded_speeds(low * scale, digits) != rounded_speeds(
                high * scale, digits
            ):  # between two roundings
                finer = PreciseFamily(shaft, family, 2 * digits + 4 * _GUARD_DIGITS, running)
                low, scale = Search(finer).enclose(index, float(low))[0], finer.per_omega or 1
            found.append(
                (
                    rounded_speeds(low, digits + _GUARD_DIGITS // 2)[0],
                    Root(*rounded_speeds(low * scale, digits), family),
                )
            )
    return [root for _, root in sorted(found, key=lambda pair: pair[0])[:modes]]


class Search:
    """Keeps every sample, so that each root starts from the brackets that the others left.

    `family` gives the samples, and has `mp` and `digits`.
    """

    def __init__(self, family: Any) -> None:
        self.family, self._samples = family, list[Sample]()
        self._tolerance = family.mp.mpf(10) ** -family.digits

    def enclose(self, index: int, hint: float) -> tuple[Any, Any]:
        """Bounds on the root number `index`, by Dekker's method. Counts, not signs, keep the bracket."""
        if 0 < hint < float("inf"):
            for ratio in (1 - 1e-13, 1 + 1e-13):
                self.sample(hint * ratio)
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
            new = self.sample(best.omega + (step if abs(step) > least else least * half / abs(half)))
            low, high = (low, new) if new.below >= index else (new, high)
            previous, best = best, new
        raise InputError(f"the search for root {index} did not converge")

    def _secant_step(self, previous: Sample, best: Sample, index: int, multiplicity: int) -> Any:
        """The m-th root of the determinant crosses zero like a straight line at a root repeated m times."""
        f, g = (
            self.family.mp.root(abs(s.determinant), multiplicity) * (1 if s.below >= index else -1)
            for s in (best, previous)
        )
        return f * (previous.omega - best.omega) / (f - g) if f != g else self.family.mp.inf

    def _bracket(self, index: int) -> tuple[Sample, Sample]:
        samples = self._samples
        for _ in range(500):
            above = bisect.bisect_left(samples, index, key=lambda sample: sample.below)
            if 0 < above < len(samples):
                return samples[above - 1], samples[above]
            self.sample(samples[-1].omega * 3 if above else samples[0].omega / 3)
        raise InputError(f"root {index} is out of range")

    def sample(self, omega: Any) -> Sample:
        # A secant step can land so near the root that the count there is noise. Rounding keeps it away.
        sample = self.family.sample(self.family.mp.fadd(omega, 0, dps=self.family.digits + 2))
        bisect.insort(self._samples, sample, key=lambda known: known.omega)
        return sample


def rounded_speeds(omega: Any, digits: int) -> tuple[Decimal, Decimal, Decimal]:
    context = Context(prec=digits)

    def decimal(number: Any) -> Decimal:
        mantissa, exponent = int(number.man), int(number.exp)
        value = context.divide(mantissa << max(exponent, 0), 1 << max(-exponent, 0))
        return context.quantize(value, Decimal(1).scaleb(value.adjusted() - digits + 1))  # keeps final zeros

    hz = omega / (2 * omega.context.pi)
    return decimal(omega), decimal(hz), decimal(60 * hz)
