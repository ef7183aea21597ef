"""From the tables of a model to a validated `Shaft`."""

import copy
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from derive.errors import InputError
from derive.model import units
from derive.model.chain import check_can_vibrate
from derive.model.exact import PI, ZERO, Exact
from derive.model.scope import Scope
from derive.model.shaft import PLANES, Condition, Origin, Plane, Point, Section, Segment, Shaft, Station
from derive.model.tables import Key, PlacedError, choice, place, table, tables, warn

TOP_KEYS = ("title", "theory", "parameters", "material", "segment", "support", "disk")
THEORIES = ("euler-bernoulli", "rayleigh", "timoshenko")
SUPPORT_TYPES = ("pinned", "clamped", "guided")

MATERIAL_KEYS = {
    "E": Key(units.MODULUS, "positive"),
    "G": Key(units.MODULUS, "positive"),
    "poisson": Key(units.NUMBER, "any"),
    "density": Key(units.DENSITY, "not negative"),
    "mass_per_length": Key(units.MASS_PER_LENGTH, "not negative"),
    "shear_factor": Key(units.NUMBER, "positive"),
}
SEGMENT_KEYS = {
    "length": Key(units.LENGTH, "positive"),
    "diameter": Key(units.LENGTH, "positive"),
    "bore": Key(units.LENGTH, "not negative"),
    "width": Key(units.LENGTH, "positive"),
    "height": Key(units.LENGTH, "positive"),
    "second_moment": Key(units.SECOND_MOMENT, "positive"),
    "area": Key(units.AREA, "positive"),
    "axial_force": Key(units.FORCE, "any"),
    **MATERIAL_KEYS,
}
SUPPORT_KEYS = {
    "at": Key(units.LENGTH, "any"),
    "stiffness": Key(units.STIFFNESS, "not negative"),
    "stiffness_x": Key(units.STIFFNESS, "not negative"),
    "stiffness_y": Key(units.STIFFNESS, "not negative"),
    "mass": Key(units.MASS, "not negative"),
    "rotational_stiffness": Key(units.ROTATIONAL_STIFFNESS, "not negative"),
}
DISK_KEYS = {
    "at": Key(units.LENGTH, "any"),
    "mass": Key(units.MASS, "not negative"),
    "diametral_inertia": Key(units.INERTIA, "not negative"),
    "polar_inertia": Key(units.INERTIA, "not negative"),
}
_SECTION_KEYS = {"diameter", "bore", "width", "height", "second_moment", "area"}

Values = dict[str, Exact]


def make_model(data: Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Shaft:
    """A shaft from a dictionary with the tables and keys of a model file.

    `overrides` replaces the values of parameters, as `--set` does. A float means the decimal that
    it prints as: 0.1 is one tenth. Raises `InputError`, naming the place and the cause.
    """
    table(data, "top level", TOP_KEYS)
    title = data.get("title", "Shaft")
    if not isinstance(title, str):
        raise PlacedError("title: this must be text, in quotes")
    theory = choice(data.get("theory", THEORIES[0]), "theory", THEORIES)
    if theory != "euler-bernoulli":
        raise PlacedError(f'theory: "{theory}" is not implemented; this release has only "euler-bernoulli"')
    overrides = overrides or {}
    scope = Scope(table(data.get("parameters", {}), "parameters", None), overrides)

    def read(where: str, given: Mapping[str, Any], keys: Mapping[str, Key]) -> Values:
        return {key: scope.read(f"{where}, {key}", given[key], keys[key]) for key in given if key in keys}

    material = read("material", table(data.get("material", {}), "material", MATERIAL_KEYS), MATERIAL_KEYS)
    segments = []
    for where, given in tables(data, "segment", SEGMENT_KEYS):
        with place(where):
            segments.append(_segment(read(where, given, SEGMENT_KEYS), material, scope))
    if not segments:
        raise PlacedError("the model has no [[segment]]; a shaft needs at least one")

    length = sum((segment.length for segment in segments), ZERO)
    stations = []
    for name, keys, extra in (("support", SUPPORT_KEYS, ["type"]), ("disk", DISK_KEYS, [])):
        for where, given in tables(data, name, [*keys, *extra]):
            values = read(where, given, keys)
            with place(where):
                _need(values, "at")
                stations.append(_support(where, given, values) if name == "support" else _disk(values))
            with place(f"{where}, at", given["at"]):
                _check_on_shaft(values["at"], length, scope.values)

    origin = Origin(copy.deepcopy(data), overrides={name: str(value) for name, value in overrides.items()})
    parameters, conditions = tuple(scope.parameters.values()), tuple(scope.conditions)
    shaft = Shaft(title, theory, parameters, tuple(segments), tuple(stations), conditions, origin)
    check_can_vibrate(shaft)
    return shaft


def _need(values: Values, key: str, hint: str = "") -> Exact:
    if key not in values:
        raise InputError(f'"{key}" is missing{hint}')
    return values[key]


def _segment(own: Values, material: Values, scope: Scope) -> Segment:
    values = material | own
    length = _need(values, "length")
    modulus = _need(values, "E", "; give it here or under [material]")
    if values.get("axial_force"):
        raise InputError("axial_force is not implemented in this release")
    second_moments, area = _section(own, scope)
    if "mass_per_length" in values:
        mu = values["mass_per_length"]
        if "density" in own and "mass_per_length" not in own:
            warn("a segment's density has no effect, because mass_per_length under [material] overrides it")
    else:
        density = _need(values, "density", "; give it, or mass_per_length (0 makes the segment massless)")
        if density and area is None:
            raise InputError('"area" is missing; density needs it (or give mass_per_length)')
        mu = density * (area or ZERO)
    return Segment(length, {plane: Section(modulus * second_moments[plane], mu) for plane in PLANES})


def _section(values: Values, scope: Scope) -> tuple[dict[Plane, Exact], Exact | None]:
    """The second moment for deflection along each axis, and the area."""
    given = _SECTION_KEYS & values.keys()
    if given - {"bore"} == {"diameter"}:
        outer, inner = values["diameter"], values.get("bore", ZERO)
        scope.require(Condition(outer - inner, False), "the bore must be smaller than the diameter")
        return dict.fromkeys(PLANES, PI * (outer**4 - inner**4) / 64), PI * (outer**2 - inner**2) / 4
    if given == {"width", "height"}:
        width, height = values["width"], values["height"]
        return {"x": height * width**3 / 12, "y": width * height**3 / 12}, width * height
    if given - {"area"} == {"second_moment"}:
        return dict.fromkeys(PLANES, values["second_moment"]), values.get("area")
    raise InputError(
        "give one section: diameter (and bore), or width and height, or second_moment (and area); "
        f"found {', '.join(sorted(given)) or 'none'}"
    )


def _support(where: str, given: Mapping[str, Any], values: Values) -> Station:
    kind = choice(given.get("type", "pinned"), f"{where}, type", SUPPORT_TYPES)
    if "stiffness" in values and values.keys() & {"stiffness_x", "stiffness_y"}:
        raise InputError("give stiffness, or stiffness_x and stiffness_y, but not both")
    if kind != "pinned" and "rotational_stiffness" in values:
        warn(f"{where}: rotational_stiffness has no effect, because a {kind} support holds the slope")
    points = {}
    for plane in PLANES:
        stiffness = values.get(f"stiffness_{plane}", values.get("stiffness"))
        points[plane] = Point(
            stiffness=stiffness or ZERO,
            mass=values.get("mass", ZERO),
            rotational_stiffness=values.get("rotational_stiffness", ZERO),
            holds_deflection=stiffness is None and kind != "guided",
            holds_slope=kind != "pinned",
        )
    return Station(kind, values["at"], points)


def _disk(values: Values) -> Station:
    if values.keys() == {"at"}:
        raise InputError("give the disk a mass, a diametral_inertia or a polar_inertia")
    point = Point(mass=values.get("mass", ZERO), inertia=values.get("diametral_inertia", ZERO))
    return Station("disk", values["at"], dict.fromkeys(PLANES, point), values.get("polar_inertia", ZERO))


def _check_on_shaft(at: Exact, length: Exact, values: Mapping[str, Fraction]) -> None:
    for excess, side in ((-at, "before its left"), (at - length, "past its right")):
        if (metres := excess.at(values)) > 0:
            raise InputError(
                f"this is off the shaft, {float(metres):.6g} m {side} end "
                f"(the shaft is {float(length.at(values)):.12g} m long)"
            )
