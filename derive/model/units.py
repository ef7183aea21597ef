"""Units and dimensions: Pint, made to convert without rounding."""

from __future__ import annotations

import re
from dataclasses import astuple, dataclass
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any

from derive.errors import InputError
from derive.model.exact import PI, Exact


@dataclass(frozen=True)
class Dimension:
    kg: Fraction | int = 0
    m: Fraction | int = 0
    s: Fraction | int = 0

    def __mul__(self, other: Dimension) -> Dimension:
        return Dimension(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    def __pow__(self, power: Fraction | int) -> Dimension:
        return Dimension(*(a * power for a in astuple(self)))

    @property
    def unit(self) -> str:
        """The SI unit, as a model file would spell it."""
        powers = [(name, power) for name, power in vars(self).items() if power]
        spelt = "*".join(name if power == 1 else f"{name}^{power}" for name, power in powers)
        return _NAMES[self][1] if self in _NAMES else spelt

    def __str__(self) -> str:
        if self == NUMBER:
            return "a pure number"
        return f"{_NAMES[self][0]} ({self.unit})" if self in _NAMES else f"a quantity in {self.unit}"


NUMBER = Dimension()
LENGTH = Dimension(m=1)
AREA = Dimension(m=2)
SECOND_MOMENT = Dimension(m=4)
MASS = Dimension(kg=1)
MASS_PER_LENGTH = Dimension(kg=1, m=-1)
DENSITY = Dimension(kg=1, m=-3)
INERTIA = Dimension(kg=1, m=2)
FORCE = Dimension(kg=1, m=1, s=-2)
MODULUS = Dimension(kg=1, m=-1, s=-2)
STIFFNESS = Dimension(kg=1, s=-2)
DAMPING = Dimension(kg=1, s=-1)
UNBALANCE = DENSITY * SECOND_MOMENT
ROTATIONAL_STIFFNESS = Dimension(kg=1, m=2, s=-2)

_NAMES = {
    LENGTH: ("a length", "m"),
    AREA: ("an area", "m^2"),
    SECOND_MOMENT: ("a second moment of area", "m^4"),
    MASS: ("a mass", "kg"),
    MASS_PER_LENGTH: ("a mass per length", "kg/m"),
    DENSITY: ("a density", "kg/m^3"),
    INERTIA: ("a moment of inertia", "kg*m^2"),
    FORCE: ("a force", "N"),
    MODULUS: ("a modulus", "Pa"),
    MODULUS * SECOND_MOMENT: ("a rigidity", "N*m^2"),
    DAMPING: ("a damping coefficient", "N*s/m"),
    UNBALANCE: ("a mass times a length", "kg*m"),
    STIFFNESS: ("a stiffness", "N/m"),
    ROTATIONAL_STIFFNESS: ("a rotational stiffness", "N*m/rad"),
}

# Pint evaluates any arithmetic in a unit, so it is given only names with one-digit powers.
_POWER = r"(?:\s*(?:\^|\*\*)\s*-?[1-9]|⁻?[¹²³⁴])?"
_FACTOR = rf"\(?[^\W\d¹²³⁴]+{_POWER}\)?"
_UNIT = re.compile(rf"{_FACTOR}(?:(?:\s*[*/·]\s*|\s+){_FACTOR}){{0,7}}")
_ROOT_UNITS = {"gram", "meter", "second", "radian", "pi"}


@cache
def _registry() -> Any:
    import pint  # slow to load, and a model in bare SI numbers does without it

    registry: Any = pint.UnitRegistry(None, non_int_type=Fraction, on_redefinition="ignore")
    registry.load_definitions(files("pint") / "default_en.txt")
    # Pint's own pi has 50 digits. As a base unit it survives conversion as a symbol.
    registry.define("pi = [pi] = π")
    return registry


@cache
def read_unit(text: str) -> tuple[Exact, Dimension]:
    """The size of one `text` in SI, and its dimension."""
    unknown = InputError(f'"{text}" is not a known unit (write units like mm, lbf/in, kg/m^3 or N*m/rad)')
    if not _UNIT.fullmatch(text):
        raise unknown
    try:
        size = _registry().Quantity(Fraction(1), _registry().parse_units(text)).to_root_units()
    except Exception as error:  # Pint's parser raises half a dozen unrelated types
        raise unknown from error
    powers = dict(size.unit_items())
    if not powers.keys() <= _ROOT_UNITS or isinstance(size.magnitude, float):
        raise InputError(f'"{text}" is not a mechanical unit')
    dimension = Dimension(*(powers.get(root, 0) for root in ("gram", "meter", "second")))
    return PI ** powers.get("pi", 0) * size.magnitude / Exact.of(1000) ** dimension.kg, dimension
