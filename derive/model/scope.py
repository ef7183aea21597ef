"""A model's parameters, and the reading of values that use them."""

import keyword
import re
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from derive import limits
from derive.errors import InputError
from derive.model.exact import Exact
from derive.model.shaft import ALONG, Condition, Parameter
from derive.model.tables import Key, PlacedError, place, sized, spell, unknown, warn
from derive.model.values import Value, read_value

# A parameter becomes an argument of a kernel and a name in SymPy's syntax, where these are taken.
RESERVED = frozenset(
    {"omega", "x", "n_modes", "plane", "spin", "np", "pi", "sqrt", "sin", "cos", "sinh", "cosh"}
)


class Scope:
    """Resolves parameters in the order in which they need each other, and collects sign conditions."""

    def __init__(self, declared: Mapping[str, Any], overrides: Mapping[str, Any]) -> None:
        self.parameters: dict[str, Parameter] = {}
        self.values: dict[str, Fraction] = {}
        self.conditions: dict[Condition, None] = {}  # an ordered set
        self._declared, self._overrides = declared, overrides
        self._as_read: dict[str, Value] = {}
        self._resolving: list[str] = []
        for name in overrides:
            with place(spell(f"--set {name}", overrides[name])):
                if name not in declared:
                    raise unknown("parameter", name, declared)
        for name in declared:
            with place(f"parameter {name}"):
                _check_name(name)
            self._lookup(name)

    def read(self, where: str, given: Any, key: Key) -> Exact:
        """The value `given`, which must be of the dimension and sign that `key` demands."""
        if key.tapers and isinstance(given, list | tuple):
            if len(given) != 2:
                raise PlacedError(f"{where}: a taper is two values, for the left and the right end")
            left, right = (self.read(where, end, replace(key, tapers=False)) for end in given)
            return left + (right - left) * Exact.named(ALONG)
        with place(where, given):
            value = read_value(given, self._lookup)
            if value.dimension not in (None, key.dimension):
                if value.certain:
                    raise InputError(f"this is {value.dimension}, but {key.dimension} is needed")
                warn(
                    f"{spell(where, given)}: its parameters make {value.dimension}, but {key.dimension} "
                    "is needed; the numbers in it are taken to carry the missing SI units"
                )
            present = sized(value.exact, self.values)
            if key.sign != "any":
                now = f", and is {float(present):.6g} {key.dimension.unit}".rstrip()
                complaint = "must be positive" if key.sign == "positive" else "must not be negative"
                self.require(Condition(value.exact, key.sign != "positive"), f"this {complaint}{now}")
        for name, parameter in self.parameters.items():
            if parameter.dimension is None and value.exact == Exact.named(name):
                self.parameters[name] = replace(parameter, dimension=key.dimension)
        return value.exact

    def require(self, condition: Condition, complaint: str) -> None:
        present = condition.value.at(self.values)
        if present < 0 or (present == 0 and not condition.zero_allowed):
            raise InputError(complaint)
        if condition.value.parameters:
            self.conditions[condition] = None

    def _lookup(self, name: str) -> Value:
        if name not in self._declared:
            raise unknown("parameter", name, self._declared)
        if name in self._resolving:
            raise InputError(f"parameters are circular: {' -> '.join([*self._resolving, name])}")
        if name not in self.parameters:
            if len(self._resolving) > limits.NESTING // 5:
                raise InputError("parameters depend too deeply on later ones; declare each before its use")
            self._resolving.append(name)
            self._resolve(name)
            self._resolving.pop()
        return replace(self._as_read[name], exact=Exact.named(name))

    def _resolve(self, name: str) -> None:
        given = self._declared[name]
        with place(f"parameter {name}", given):
            value = read_value(given, self._lookup)
            present = sized(value.exact, self.values)
        if name in self._overrides:
            given = self._overrides[name]
            with place(f"--set {name}", given):
                new = read_value(given, self._lookup)
                if value.certain and new.certain and new.dimension != value.dimension:
                    raise InputError(f"this is {new.dimension}, but {name} is {value.dimension}")
                value = new if new.certain else replace(value, exact=new.exact)
                present = sized(value.exact, self.values)
        self._as_read[name] = value
        self.values[name] = present
        dimension = value.dimension if value.certain else None
        self.parameters[name] = Parameter(name, value.exact, present, dimension, str(given))


def _check_name(name: object) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name):
        raise InputError("a name is an ASCII letter followed by up to 39 letters, digits or underscores")
    if keyword.iskeyword(name) or name in RESERVED:
        raise InputError(f'this name is taken in kernels and equations; rename it, say to "{name}_1"')
