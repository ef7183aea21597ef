"""The validated model: immutable records of exact SI values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, NamedTuple

from derive.model.exact import ZERO, Exact
from derive.model.units import Dimension

Plane = Literal["x", "y"]
PLANES: tuple[Plane, Plane] = ("x", "y")


@dataclass(frozen=True)
class Parameter:
    name: str
    default: Exact  # may use earlier parameters
    value: Fraction
    dimension: Dimension | None
    given: str  # as the user wrote it


class Section(NamedTuple):
    """A segment as one plane sees it. The fields are the properties that a theory's energies may use."""

    EI: Exact
    mu: Exact


class Point(NamedTuple):
    """Everything attached at one place, as one plane sees it."""

    stiffness: Exact = ZERO
    mass: Exact = ZERO
    rotational_stiffness: Exact = ZERO
    inertia: Exact = ZERO
    holds_deflection: bool = False
    holds_slope: bool = False

    def joined(self, other: "Point") -> "Point":
        pairs: Any = zip(self, other, strict=True)
        return Point._make(a | b if isinstance(a, bool) else a + b for a, b in pairs)


@dataclass(frozen=True)
class Segment:
    length: Exact
    sections: Mapping[Plane, Section]


@dataclass(frozen=True)
class Station:
    """A support or a disk."""

    kind: str  # "pinned", "clamped", "guided" or "disk"
    at: Exact
    points: Mapping[Plane, Point]
    polar_inertia: Exact = ZERO


class Condition(NamedTuple):
    """A value that other choices of the parameters must keep positive or, if allowed, zero."""

    value: Exact
    zero_allowed: bool


@dataclass(frozen=True)
class Origin:
    """How a shaft was asked for: enough to ask for it again."""

    data: Mapping[str, Any]
    file_name: str | None = None
    overrides: Mapping[str, str] = field(default_factory=dict)
    lump: int | None = None


@dataclass(frozen=True, repr=False)
class Shaft:
    """A validated model, from `load_model`, `make_model` or `lump`.

    `title`, `theory` and `values` are public; the other attributes may change between releases.
    """

    title: str
    theory: str
    parameters: tuple[Parameter, ...]
    segments: tuple[Segment, ...]
    stations: tuple[Station, ...]
    conditions: tuple[Condition, ...]
    origin: Origin

    @cached_property
    def values(self) -> Mapping[str, Fraction]:
        """Each parameter's value in SI."""
        return {parameter.name: parameter.value for parameter in self.parameters}

    @cached_property
    def length(self) -> Exact:
        return sum((segment.length for segment in self.segments), ZERO)

    def value_of(self, exact: Exact) -> Fraction:
        return exact.at(self.values)

    def written_out(self, exact: Exact) -> list[Exact]:
        """Terms that sum to `exact`, with parameters that others define replaced where they stand alone."""
        return _written_out(exact, self._definitions)

    @cached_property
    def _definitions(self) -> dict[Exact, Exact]:
        definitions: dict[Exact, Exact] = {}
        for parameter in self.parameters:
            if parameter.default.parameters:
                terms = _written_out(parameter.default, definitions)
                definitions[Exact.named(parameter.name)] = sum(terms, ZERO)
        return definitions

    def __repr__(self) -> str:
        return f"<Shaft {self.title!r}: {len(self.segments)} segments, {len(self.stations)} stations>"


def _written_out(exact: Exact, definitions: Mapping[Exact, Exact]) -> list[Exact]:
    terms = []
    for factors, number in exact.terms:
        product = Exact(((factors, Fraction(1)),))
        terms += [Exact((term,)) * number for term in definitions.get(product, product).terms]
    return terms
