"""Myklestad's approximation of a continuous shaft."""

from dataclasses import replace

from derive import limits
from derive.errors import InputError
from derive.model.exact import ZERO, Exact
from derive.model.shaft import PLANES, Point, Shaft, Station


def lump(shaft: Shaft, pieces: int) -> Shaft:
    """Cut each segment into `pieces` equal massless spans, with half of each one's mass at each end."""
    limits.check_count("lump", pieces, max(1, limits.TABLES // len(shaft.segments)))
    if shaft.origin.lump:
        raise InputError("this shaft is lumped already")
    masses: dict[Exact, Exact] = {}
    segments, start = [], ZERO
    for segment in shaft.segments:
        step = segment.length / pieces
        half = segment.sections["x"].mu * step / 2
        for piece in range(pieces):
            for at in (start + step * piece, start + step * (piece + 1)):
                masses[at] = masses.get(at, ZERO) + half
        sections = {plane: section._replace(mu=ZERO) for plane, section in segment.sections.items()}
        segments.append(replace(segment, sections=sections))
        start += segment.length
    disks = [Station("disk", at, dict.fromkeys(PLANES, Point(mass=m))) for at, m in masses.items() if m]
    return replace(
        shaft,
        segments=tuple(segments),
        stations=(*shaft.stations, *disks),
        origin=replace(shaft.origin, lump=pieces),
    )
