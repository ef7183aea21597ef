"""Read the keys of one table, so that every complaint names its place."""

import difflib
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from derive import limits
from derive.errors import InputError, ModelWarning
from derive.model.exact import Exact
from derive.model.units import Dimension


@dataclass(frozen=True)
class Key:
    dimension: Dimension
    sign: Literal["positive", "not negative", "any"]
    tapers: bool = False  # whether it may be a pair, for the left and the right end


class PlacedError(InputError):
    """An error that already names its place."""


@contextmanager
def place(where: str, given: object = None) -> Iterator[None]:
    """Put `where`, and the value that stands there, before any complaint."""
    try:
        yield
    except PlacedError:
        raise
    except (InputError, ArithmeticError) as error:
        raise PlacedError(f"{spell(where, given)}: {error}") from None


def spell(where: str, given: object) -> str:
    if given is None:
        return where
    text = str(given) if len(str(given)) <= 60 else f"{str(given)[:57]}..."
    return f'{where} = "{text}"' if isinstance(given, str) else f"{where} = {text}"


def warn(message: str) -> None:
    warnings.warn(message, ModelWarning, stacklevel=2)


def unknown(kind: str, name: object, known: Collection[str]) -> InputError:
    by_lower_case = {choice.lower(): choice for choice in known}
    if close := difflib.get_close_matches(str(name).lower(), by_lower_case, n=1):
        return InputError(f'unknown {kind} "{name}"; did you mean "{by_lower_case[close[0]]}"?')
    hint = f"choose from {', '.join(known)}" if known else "the model has none"
    return InputError(f'unknown {kind} "{name}"; {hint}')


def table(given: Any, where: str, keys: Collection[str] | None) -> Mapping[str, Any]:
    """Check that `given` is a table, with no other keys than `keys`."""
    with place(where):
        if not isinstance(given, Mapping):
            raise InputError("this must be a table of keys and values")
        for key in given:
            if keys is not None and key not in keys:
                error = unknown("key", key, keys)
                may_be_own = "E" in keys and "did you mean" not in str(error)
                raise InputError(f"{error}{'; or give the --theory-file that declares it' * may_be_own}")
    return given


def tables(
    data: Mapping[str, Any], name: str, keys: Collection[str], within: str = ""
) -> list[tuple[str, Mapping[str, Any]]]:
    """The `[[name]]` tables, each with its place. `within` is that of the table that holds them."""
    given, heading = data.get(name, []), ".".join([*within.split()[:1], name])
    name = f"{within}, {name}" if within else name
    if not isinstance(given, list | tuple):
        raise PlacedError(f"{name}: write each one under its own [[{heading}]], in double brackets")
    if len(given) > limits.TABLES:
        raise PlacedError(f"{name}: a model may have at most {limits.TABLES}")
    return [(f"{name} {n}", table(one, f"{name} {n}", keys)) for n, one in enumerate(given, 1)]


def need(values: Mapping[str, Exact], key: str, hint: str = "") -> Exact:
    if key not in values:
        raise InputError(f'"{key}" is missing{hint}')
    return values[key]


def choice(given: Any, where: str, choices: Collection[str]) -> str:
    with place(where):
        if not isinstance(given, str) or given not in choices:
            raise unknown("choice", given, choices)
    return given


def sized(exact: Exact, values: Mapping[str, Fraction]) -> Fraction:
    """The present value of `exact`, which must be of a size that doubles can work with."""
    value = exact.at(values)
    if value and not Fraction(1, 10**limits.MAGNITUDE) <= abs(value) <= 10**limits.MAGNITUDE:
        raise InputError(f"a value must be zero, or from 1e-{limits.MAGNITUDE} to 1e{limits.MAGNITUDE} in SI")
    return value
