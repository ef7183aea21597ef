"""The same model asked for again: in torsion, or with other values."""

import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from derive.errors import InputError, ModelWarning
from derive.model.chain import check_can_vibrate, marks
from derive.model.lump import lump
from derive.model.physics import TORSION, Physics
from derive.model.read import read_shaft
from derive.model.scope import Scope
from derive.model.shaft import PLANES, Origin, Shaft
from derive.model.tables import choice

MOTIONS = ("lateral", "torsion")


def read_motion(given: str) -> str:
    return choice(given, "motion", MOTIONS)


def in_motion(shaft: Shaft, motion: str) -> Shaft:
    """The shaft as one kind of motion sees it. In torsion, the twist takes the place of the slope."""
    if not isinstance(shaft, Shaft):
        raise InputError("the shaft must come from load_model or make_model")
    prefix = f"{shaft.origin.file_name}: " if shaft.origin.file_name else ""
    if read_motion(motion) == "lateral":
        if shaft.cannot_bend:
            hint = " (or, for a torsional model, use --motion torsion)" * (
                '"E" is missing' in shaft.cannot_bend
            )
            raise InputError(f"{prefix}{shaft.cannot_bend}{hint}")
        return shaft
    try:
        return _again(shaft, shaft.origin, TORSION)
    except InputError as error:
        raise InputError(f"{prefix}for torsion, {error}") from None


def with_values(shaft: Shaft, overrides: Mapping[str, Any]) -> Shaft:
    """With more `--set` options."""
    overrides = {**shaft.origin.overrides, **{name: str(value) for name, value in overrides.items()}}
    origin = replace(shaft.origin, overrides=overrides)
    with suppress(InputError, ArithmeticError):
        if variant := _revalued(shaft, origin):
            return variant
    return _again(shaft, origin, shaft.physics)  # which names the place of any fault


def _revalued(shaft: Shaft, origin: Origin) -> Shaft | None:
    """Segments and stations are in terms of the parameters, so they need not be read again."""
    known = {parameter.name: parameter.dimension for parameter in shaft.parameters if parameter.dimension}
    scope = Scope(origin.data.get("parameters", {}), origin.overrides, known.items())
    for condition in shaft.conditions:
        scope.require(condition, "")
    parameters = tuple(
        replace(p, dimension=known.get(p.name, p.dimension)) for p in scope.parameters.values()
    )
    variant = replace(shaft, parameters=parameters, origin=origin)
    if any(p.dimension not in (None, known.get(p.name, p.dimension)) for p in scope.parameters.values()):
        return None
    if not all(0 <= variant.value_of(s.at) <= variant.value_of(shaft.length) for s in shaft.stations):
        return None
    if not any(
        place.parameters for place in (*(s.at for s in shaft.stations), *(s.length for s in shaft.segments))
    ):
        variant.known_marks.update({plane: marks(shaft, plane) for plane in PLANES})
    check_can_vibrate(variant)
    return variant


def with_tables(shaft: Shaft, data: Mapping[str, Any]) -> Shaft:
    """From a changed copy of `origin.data`. The parameters' units keep the meanings that they had."""
    return _again(shaft, replace(shaft.origin, data=data), shaft.physics)


def with_common_stiffness(shaft: Shaft) -> tuple[Shaft, str]:
    """With one new parameter as the stiffness of every bearing; and that parameter's name."""
    data, name = shaft.origin.data, "stiffness"
    while name in shaft.values:
        name += "_"
    supports = []
    for support in data.get("support", []):
        others = {key: value for key, value in support.items() if not key.startswith("stiffness")}
        is_bearing = support.get("type") != "guided" or others != support
        supports.append(others | {"stiffness": name} if is_bearing else support)
    if shaft.physics is TORSION or not any("stiffness" in support for support in supports):
        raise InputError("no bearing acts on this motion; name a parameter to vary")
    data = {**data, "parameters": {**data.get("parameters", {}), name: "1 N/m"}, "support": supports}
    return with_tables(shaft, data), name


def _again(earlier: Shaft, origin: Origin, physics: Physics) -> Shaft:
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # they were given on loading
        shaft, _ = read_shaft(replace(origin, lump=None), origin.overrides, physics, earlier.parameters)
    return lump(shaft, origin.lump) if origin.lump else shaft
