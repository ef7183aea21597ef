"""Natural frequencies to any number of digits, each with its index confirmed by counting."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any, NamedTuple

from derive import limits
from derive.errors import InputError
from derive.model.families import Family, Running, families
from derive.model.shaft import Shaft
from derive.reference.decimals import decimal_context, to_decimal
from derive.reference.family import PreciseFamily
from derive.reference.proof import Enclosure, Prover
from derive.reference.search import Search
from derive.reference.statics import roots_at_zero, roots_in_all

_GUARD_DIGITS = 10


class Root(NamedTuple):
    """Each speed is correctly rounded. Along an order line it is that of the spin."""

    rad_s: Decimal
    hz: Decimal
    rpm: Decimal
    family: Family
    enclosure: Enclosure | None = None  # only if it is proven, and with it the digits and the index


class _Bracket(NamedTuple):
    low: Any  # whirl frequencies
    high: Any
    precise: PreciseFamily  # that found them
    family: Family
    rank: int  # in its family, from 1 and with the rigid-body modes

    @property
    def speeds(self) -> tuple[Any, Any]:
        scale = self.precise.per_omega or 1
        return self.low * scale, self.high * scale

    @property
    def enclosure(self) -> Enclosure:
        ends = zip(self.speeds, (ROUND_FLOOR, ROUND_CEILING), strict=True)
        low, high = (to_decimal(end, decimal_context(self.precise.digits + 1, way)) for end, way in ends)
        return low, high


def reference_roots(
    shaft: Shaft,
    running: Running,
    modes: int,
    digits: int,
    hints: Sequence[tuple[float, Family]] = (),
    *,
    prove: bool = False,
) -> list[Root]:
    """The lowest `modes` roots above zero, or all that there are.

    `hints`, which are whirl frequencies, only say where to look first: wrong or missing ones cost time
    and change no digit. A root that is not proven is confirmed by counts at a higher precision.
    """
    if digits > limits.TAPER_DIGITS and any(s.sections["x"].tapers for s in shaft.segments):
        raise InputError(f"a tapered shaft can be solved to at most {limits.TAPER_DIGITS} digits")
    precise = {f: PreciseFamily(shaft, f, digits + _GUARD_DIGITS, running) for f in families(shaft, running)}
    zeros = {family: roots_at_zero(shaft, family, one) for family, one in precise.items()}
    if running.per_omega and any(map(_vanishes_everywhere, precise.values())):
        raise InputError(
            "every speed is critical at this order: the rotor is free to tilt, and its gyroscopic "
            "moment cancels its inertia exactly"
        )
    brackets = [
        _within_one_rounding(shaft, running, bracket, digits)
        for bracket in _brackets(precise, zeros, modes, hints)
    ]
    # Roots that agree to nearly all digits keep the order of their families.
    order = decimal_context(digits + _GUARD_DIGITS // 2)
    brackets = sorted(brackets, key=lambda bracket: to_decimal(bracket.low, order))[:modes]
    roots = [Root(*rounded_speeds(bracket.speeds[0], digits), bracket.family) for bracket in brackets]
    if prove and brackets:
        needed = max(one.precise.digits + one.precise.spread(one.low) for one in brackets)
        provers = {family: Prover(shaft, one.exact, running, needed) for family, one in precise.items()}
        roots = list(_with_proofs(provers, zeros, brackets, roots))
    for bracket, root in zip(brackets, roots, strict=True):
        witness = bracket.precise.finer(_GUARD_DIGITS)
        if not (
            root.enclosure
            or witness.sample(bracket.low).below < bracket.rank <= witness.sample(bracket.high).below
        ):
            raise InputError(
                f"a mode cannot be confirmed to {digits} digits: the model is too ill-conditioned"
            )
    return roots


def rounded_speeds(omega: Any, digits: int) -> tuple[Decimal, Decimal, Decimal]:
    context = decimal_context(digits)

    def decimal(number: Any) -> Decimal:
        value = to_decimal(number, context)
        return context.quantize(value, context.scaleb(1, value.adjusted() - digits + 1))  # keeps final zeros

    hz = omega / (2 * omega.context.pi)
    return decimal(omega), decimal(hz), decimal(60 * hz)


def _vanishes_everywhere(precise: PreciseFamily) -> bool:
    """Then the determinant is only rounding error, which changes with the precision, or exactly zero."""
    try:
        coarse, fine = (one.sample(1).determinant for one in (precise, precise.finer(_GUARD_DIGITS)))
    except InputError:
        return True
    return abs(coarse / fine - 1) > 1e-6


def _brackets(
    precise: Mapping[Family, PreciseFamily],
    zeros: Mapping[Family, int],
    modes: int,
    hints: Sequence[tuple[float, Family]],
) -> Iterator[_Bracket]:
    """Those of the lowest `modes` roots, and perhaps of some more."""
    searches = {family: Search(one) for family, one in precise.items()}
    wanted = min(modes, sum(map(roots_in_all, precise.values())) - sum(zeros.values()))

    # Families are searched below a common ceiling, because one alone may never have enough roots.
    ceiling = max((hint * (1 + 1e-9) for hint, _ in hints if 0 < hint < float("inf")), default=1.0)
    while (
        sum((below := {f: s.sample(ceiling).below - zeros[f] for f, s in searches.items()}).values()) < wanted
    ):
        if (ceiling := 2 * ceiling) > 1e100:
            raise InputError(f"this shaft has fewer than {wanted} modes within reach")

    for family, search in searches.items():
        own = [hint for hint, other in hints if other == family]
        for mode in range(min(modes, below[family])):
            rank = zeros[family] + mode + 1
            low, high = search.enclose(rank, own[mode] if mode < len(own) else 0.0)
            yield _Bracket(low, high, precise[family], family, rank)


def _within_one_rounding(shaft: Shaft, running: Running, bracket: _Bracket, digits: int) -> _Bracket:
    """Narrowed much further, if its ends round differently."""
    if len({rounded_speeds(speed, digits) for speed in bracket.speeds}) == 1:
        return bracket
    finer = PreciseFamily(shaft, bracket.family, 2 * digits + 4 * _GUARD_DIGITS, running)
    low, high = Search(finer).enclose(bracket.rank, float(bracket.low))
    return bracket._replace(low=low, high=high, precise=finer)


def _with_proofs(
    provers: Mapping[Family, Prover], zeros: Mapping[Family, int], brackets: list[_Bracket], roots: list[Root]
) -> Iterator[Root]:
    """A root's index is proven if, besides its rank, the other families have just the listed roots below it."""
    # All families first: what their own roots show about their counts saves most further evaluations.
    enclosed = [provers[bracket.family].encloses(bracket.rank, bracket.enclosure) for bracket in brackets]
    below = Counter(zeros)
    for bracket, root, proven in zip(brackets, roots, enclosed, strict=True):
        family, enclosure = bracket.family, bracket.enclosure
        below[family] += 1
        proven = (
            proven
            and below[family] == bracket.rank
            and provers[family].rounds_to(root[:3], enclosure)
            and all(p.has_below(below[other], enclosure) for other, p in provers.items() if other != family)
        )
        yield root._replace(enclosure=enclosure) if proven else root
