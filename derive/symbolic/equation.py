"""The frequency equation of a model, in the most compact form that it has."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import sympy as sp

from derive.model.chain import Chain, Span, chain, distinct_planes, mode_total
from derive.model.exact import ZERO
from derive.model.shaft import Plane, Point, Shaft
from derive.symbolic.dimensionless import Dimensionless
from derive.symbolic.elements import Elements, elements_of
from derive.symbolic.legend import Definition
from derive.symbolic.polynomial import Polynomials, monic_coefficients
from derive.symbolic.product import Product, product
from derive.symbolic.values import parameter_values

_MOST_COEFFICIENTS = 100


@dataclass(frozen=True)
class FrequencyEquation:
    """`expression` = 0 or, if that would be too large, `product` = 0."""

    plane: Plane | None
    legend: tuple[Definition, ...]
    present: dict[sp.Symbol, sp.Expr]  # the values of the legend's symbols, where omega is not in them
    coefficients: tuple[sp.Float, ...]  # of a lumped shaft's monic polynomial in omega**2
    notes: tuple[str, ...]
    expression: sp.Expr | None = None
    halves: dict[str, sp.Expr] = field(default_factory=dict)  # "symmetric" and "antisymmetric"
    product: Product | None = None


def derive_equations(shaft: Shaft) -> list[FrequencyEquation]:
    """One for each plane that behaves in its own way."""
    shaft = _with_places_written_out(shaft)
    return [_derive(shaft, label, plane) for label, plane in distinct_planes(shaft).items()]


def _with_places_written_out(shaft: Shaft) -> Shaft:
    """So that a support at L = a + b is known to stand at the end of segments a and b."""
    segments = tuple(replace(s, length=sum(shaft.written_out(s.length), ZERO)) for s in shaft.segments)
    stations = tuple(replace(s, at=sum(shaft.written_out(s.at), ZERO)) for s in shaft.stations)
    return replace(shaft, segments=segments, stations=stations)


def _derive(shaft: Shaft, label: Plane | None, plane: Plane) -> FrequencyEquation:
    elements = elements_of(shaft.theory)
    joined, links = chain(shaft, plane), chain(shaft, plane, keep_ties=True)
    if _holds(links) != _holds(joined):  # two rigid supports with no length between them hold nothing more
        links = joined
    total = mode_total(shaft, joined)
    few_modes = total is not None and total <= _MOST_COEFFICIENTS
    coefficients = monic_coefficients(shaft, joined, elements) if few_modes else ()
    notes = tuple(_notes(shaft, links, label, plane))

    for form in _forms(shaft, links, elements, total):
        whole, halves = _expanded(form, links)
        if whole is not None:
            names, legend = form.legend.finish([whole, *halves.values()])
            whole, halves = whole.xreplace(names), {name: h.xreplace(names) for name, h in halves.items()}
            return FrequencyEquation(
                label, legend, _present(shaft, legend), coefficients, notes, whole, halves
            )
    factors, legend = product(shaft, links, elements)
    return FrequencyEquation(label, legend, _present(shaft, legend), coefficients, notes, product=factors)


def _expanded(form: Dimensionless | Polynomials, links: Chain) -> tuple[sp.Expr | None, dict[str, sp.Expr]]:
    """The whole equation and its halves. Their product stands for the whole where it is shorter."""
    whole, halves = form.equation(links), {}
    for name, half in _halves(links).items():
        if (equation := form.equation(half)) is None:
            return whole, {}
        halves[name] = equation
    factored = sp.Mul(*halves.values())
    shorter = whole is None or (
        isinstance(form, Dimensionless) and sp.count_ops(factored) < sp.count_ops(whole)
    )
    return factored if halves and shorter else whole, halves


def _forms(
    shaft: Shaft, links: Chain, elements: Elements, total: int | None
) -> Iterator[Dimensionless | Polynomials]:
    if total is None:
        yield Dimensionless(shaft, links, elements)
    elif total <= _MOST_COEFFICIENTS:
        yield Polynomials(shaft, elements, named=True)
        yield Polynomials(shaft, elements, named=False)


def _holds(links: Chain) -> int:
    return sum(point.holds_deflection + point.holds_slope for point in links.points)


def _halves(links: Chain) -> dict[str, Chain]:
    """The left half of a symmetric shaft, with what each kind of mode demands at the centre."""
    if links.points != links.points[::-1] or links.spans != links.spans[::-1]:
        return {}
    middle, odd = divmod(len(links.spans), 2)
    points, spans, centre = links.points[: middle + odd], links.spans[:middle], Point()
    if odd:
        spans += (Span(links.spans[middle].length / 2, links.spans[middle].section),)
    else:
        centre = Point._make(v if isinstance(v, bool) else v / 2 for v in links.points[middle])
    return {
        "symmetric": Chain((*points, centre._replace(holds_slope=True)), spans),
        "antisymmetric": Chain((*points, centre._replace(holds_deflection=True)), spans),
    }


def _present(shaft: Shaft, legend: tuple[Definition, ...]) -> dict[sp.Symbol, sp.Expr]:
    values = parameter_values(shaft)
    for symbol, formula, *_ in legend:
        values[symbol] = formula.xreplace(values)
    return {d.symbol: values[d.symbol].evalf(30) for d in legend if values[d.symbol].is_number}


def _notes(shaft: Shaft, links: Chain, label: Plane | None, plane: Plane) -> Iterator[str]:
    if label is None and chain(shaft, "x") != chain(shaft, "y"):
        yield "It is that of plane x, and holds for plane y while the parameters keep the two alike."
    varying = [span.length for span in links.spans if span.length.parameters]
    if any(not shaft.value_of(size) or any(number < 0 for _, number in size.terms) for size in varying):
        yield "It holds while the parameters keep the stations in their present order."
    if links != chain(shaft, plane, keep_ties=True):
        yield "It holds while the rigid supports that now coincide do so."
    if any(span.section.mu and not shaft.value_of(span.section.mu) for span in links.spans):
        yield "It holds while the spans that now have no mass have none."
