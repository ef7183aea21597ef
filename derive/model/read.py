"""From the tables of a model to a validated `Shaft`."""

import copy
import warnings
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from derive.errors import InputError, ModelWarning
from derive.model.chain import check_can_vibrate
from derive.model.exact import ZERO, Exact
from derive.model.physics import BENDING, TORSION, Physics
from derive.model.scope import Scope
from derive.model.segments import LAYER_KEYS, MATERIAL_KEYS, SEGMENT_KEYS, make_segment
from derive.model.shaft import Origin, Segment, Shaft, Station
from derive.model.stations import (
    DISK_KEYS,
    SUPPORT_CHOICES,
    SUPPORT_KEYS,
    UNBALANCE_KEYS,
    make_disk,
    make_support,
    make_unbalance,
)
from derive.model.tables import Key, PlacedError, choice, need, place, table, tables, warn

TOP_KEYS = ("title", "theory", "parameters", "material", "segment", "support", "disk", "unbalance")

Values = dict[str, Exact]


def make_model(
    data: Mapping[str, Any], overrides: Mapping[str, Any] | None = None, *, theory: Physics | None = None
) -> Shaft:
    """A shaft from a dictionary with the tables and keys of a model file.

    `overrides` replaces the values of parameters, as `--set` does, and `theory`, from `load_theory`,
    replaces the model's own. A float means the decimal that it prints as: 0.1 is one tenth. Raises
    `InputError`, naming the place and the cause.
    """
    if isinstance(data, Mapping) and any(
        str(key).startswith(("ross_version", "ShaftElement")) for key in data
    ):
        raise InputError("this is a ROSS rotor; `derive import` turns it into a model file")
    table(data, "top level", TOP_KEYS)
    if theory is None:
        theory = BENDING[choice(data.get("theory", "euler-bernoulli"), "theory", BENDING)]
    elif not isinstance(theory, Physics):
        raise InputError(
            "theory must come from load_theory or bending_theory; a built-in one is named in the model"
        )
    elif isinstance(data.get("theory"), str) and data["theory"] in BENDING:
        warn(f'the theory "{theory.name}" replaces the model\'s own, "{data["theory"]}"')
    overrides = overrides or {}
    origin = Origin(copy.deepcopy(data), theory, overrides={n: str(value) for n, value in overrides.items()})
    try:
        return read_shaft(origin, overrides, theory)
    except InputError as lateral:
        try:  # a model for torsion alone lacks what bending needs
            with warnings.catch_warnings(action="ignore", category=ModelWarning):
                shaft = read_shaft(origin, overrides, TORSION)
        except InputError:
            if "'torsional_stiffness'" in repr(data.get("segment")):
                raise
            raise lateral from None
        return replace(shaft, theory=theory.name, cannot_bend=str(lateral))


def read_shaft(origin: Origin, overrides: Mapping[str, Any], physics: Physics) -> Shaft:
    """The model as `physics` sees it: that of `origin`, or torsion."""
    data = origin.data
    title = data.get("title", "Shaft")
    if not isinstance(title, str):
        raise PlacedError("title: this must be text, in quotes")
    scope = Scope(table(data.get("parameters", {}), "parameters", None), overrides)
    new_keys = {key: Key(dimension, "any", tapers=True) for key, dimension in origin.physics.new_keys.items()}
    given = {
        **origin.physics.defaults,
        **table(data.get("material", {}), "material", MATERIAL_KEYS | new_keys),
    }
    material = _values("material", given, MATERIAL_KEYS | new_keys, scope)
    segments = _segments(data, SEGMENT_KEYS | new_keys, material, physics, scope)
    length = sum((segment.length for segment in segments), ZERO)
    stations = _stations(data, length, material, physics is TORSION, scope)
    parameters, conditions = tuple(scope.parameters.values()), tuple(scope.conditions)
    shaft = Shaft(title, physics.name, parameters, segments, stations, conditions, origin, physics)
    check_can_vibrate(shaft)
    return shaft


def _values(where: str, given: Mapping[str, Any], keys: Mapping[str, Key], scope: Scope) -> Values:
    return {key: scope.read(f"{where}, {key}", given[key], keys[key]) for key in given if key in keys}


def _segments(
    data: Mapping[str, Any], keys: Mapping[str, Key], material: Values, physics: Physics, scope: Scope
) -> tuple[Segment, ...]:
    segments = []
    for where, given in tables(data, "segment", [*keys, "layer"]):
        own = _values(where, given, keys, scope)
        layers = {
            at: _values(at, one, LAYER_KEYS, scope) for at, one in tables(given, "layer", LAYER_KEYS, where)
        }
        with place(where):
            segments.append(make_segment(own, layers, material, physics, scope))
    if not segments:
        raise PlacedError("the model has no [[segment]]; a shaft needs at least one")
    return tuple(segments)


def _stations(
    data: Mapping[str, Any], length: Exact, material: Values, twist: bool, scope: Scope
) -> tuple[Station, ...]:
    stations = []
    for name, keys, extra in (
        ("support", SUPPORT_KEYS, SUPPORT_CHOICES),
        ("disk", DISK_KEYS, ()),
        ("unbalance", UNBALANCE_KEYS, ()),
    ):
        for where, given in tables(data, name, [*keys, *extra]):
            values = _values(where, given, keys, scope)
            with place(where):
                need(values, "at")
                if name == "support":
                    stations.append(make_support(where, given, values, scope, twist))
                elif name == "disk":
                    stations.append(make_disk(values, material, scope, twist))
                else:
                    stations.append(make_unbalance(values))
            with place(f"{where}, at", given["at"]):
                _check_on_shaft(values["at"], length, scope.values)
    return tuple(stations)


def _check_on_shaft(at: Exact, length: Exact, values: Mapping[str, Fraction]) -> None:
    for excess, side in ((-at, "before its left"), (at - length, "past its right")):
        if (metres := excess.at(values)) > 0:
            raise InputError(
                f"this is off the shaft, {float(metres):.6g} m {side} end "
                f"(the shaft is {float(length.at(values)):.12g} m long)"
            )
