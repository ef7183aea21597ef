"""One plane of a shaft as a chain: point, span, point, ..., point, from left to right."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from derive.errors import InputError
from derive.model.exact import ZERO, Exact
from derive.model.shaft import PLANES, Plane, Point, Section, Shaft


class Mark(NamedTuple):
    """A place where a section begins, something is attached, or (None) the shaft ends."""

    gap: Exact  # from the mark before
    item: Section | Point | None


class Span(NamedTuple):
    length: Exact
    section: Section


@dataclass(frozen=True)
class Chain:
    points: tuple[Point, ...]  # one more than spans
    spans: tuple[Span, ...]


def marks(shaft: Shaft, plane: Plane) -> list[Mark]:
    """The marks in their order at the parameters' present values; the first is a section."""
    placed: list[tuple[Exact, Section | Point | None]] = []
    start = ZERO
    for segment in shaft.segments:
        placed.append((start, segment.sections[plane]))
        start += segment.length
    placed += [(station.at, station.points[plane]) for station in shaft.stations]
    placed.append((start, None))
    # Of places that only happen to coincide, the ends are outermost, and those written alike are neighbours.
    placed.sort(key=lambda pair: (shaft.value_of(pair[0]), bool(pair[0]), pair[0] == start, repr(pair[0])))
    before = [ZERO] + [at for at, _ in placed]
    return [Mark(at - previous, item) for previous, (at, item) in zip(before, placed, strict=False)]


def chain(shaft: Shaft, plane: Plane, *, keep_ties: bool = False) -> Chain:
    """Cut the shaft at every mark, and join what coincides.

    `keep_ties` keeps spans whose length is zero only at the parameters' present values.
    """
    points, spans = [Point()], list[Span]()
    section = shaft.segments[0].sections[plane]
    for gap, item in marks(shaft, plane):
        if shaft.value_of(gap) or (keep_ties and gap.parameters):
            if spans and points[-1] == Point() and spans[-1].section == section:
                points.pop()  # nothing happens here, so the span goes on
                gap += spans.pop().length
            spans.append(Span(gap, section))
            points.append(Point())
        if isinstance(item, Section):
            section = item
        elif item is not None:
            points[-1] = points[-1].joined(item)
    return Chain(tuple(map(_without_idle_parts, points)), tuple(spans))


def _without_idle_parts(point: Point) -> Point:
    if point.holds_deflection:
        point = point._replace(stiffness=ZERO, mass=ZERO)
    if point.holds_slope:
        point = point._replace(rotational_stiffness=ZERO, inertia=ZERO)
    return point


def distinct_planes(shaft: Shaft) -> dict[Plane | None, Plane]:
    """The planes to analyse, by the label that their modes get: no label where both behave alike."""

    def present(plane: Plane) -> list[Fraction | bool]:
        rows = [s.sections[plane] for s in shaft.segments] + [s.points[plane] for s in shaft.stations]
        return [shaft.value_of(v) if isinstance(v, Exact) else v for row in rows for v in row]

    return {None: "x"} if present("x") == present("y") else {"x": "x", "y": "y"}


def rigid_body_modes(shaft: Shaft, links: Chain) -> int:
    """How many of the two rigid motions, shifting and tilting, nothing resists."""
    value = shaft.value_of
    places = sum(p.holds_deflection or value(p.stiffness) > 0 for p in links.points)
    tilt = any(p.holds_slope or value(p.rotational_stiffness) > 0 for p in links.points)
    return max(0, 2 - places - tilt)


def mode_total(shaft: Shaft, links: Chain) -> int | None:
    """How many modes above zero a lumped chain has; None for a continuous one."""
    if any(shaft.value_of(span.section.mu) for span in links.spans):
        return None
    inertias = sum((shaft.value_of(p.mass) > 0) + (shaft.value_of(p.inertia) > 0) for p in links.points)
    return inertias - rigid_body_modes(shaft, links)


def check_can_vibrate(shaft: Shaft) -> None:
    """Refuse a shaft whose frequency determinant would vanish everywhere, or nowhere."""
    value = shaft.value_of
    if any(value(segment.sections["x"].mu) for segment in shaft.segments):
        return
    if not any(value(s.points["x"].mass) or value(s.points["x"].inertia) for s in shaft.stations):
        raise InputError("the model has no mass: give a density, a mass_per_length or a [[disk]]")
    for plane in PLANES:
        points = chain(shaft, plane).points
        places = sum(p.holds_deflection or value(p.stiffness + p.mass) > 0 for p in points)
        tilt = any(p.holds_slope or value(p.rotational_stiffness + p.inertia) > 0 for p in points)
        if places + tilt < 2:
            raise InputError(
                "this massless shaft can move as a rigid body against neither stiffness nor inertia, so its "
                "motion is undetermined; add a support, a second mass or a diametral_inertia"
            )
