"""A model's exact values as Python source. Constants are rounded once, to the nearest double."""

from collections.abc import Callable
from fractions import Fraction

from derive.model.exact import Exact


def python_terms(exact: Exact, name: Callable[[str], str] = str) -> list[str]:
    """The terms of a value, with everything that involves no parameter folded into numbers."""
    folded: dict[tuple[str, ...], Fraction] = {}
    for factors, number in exact.terms:
        variables = []
        for base, exponent in factors:
            power = Exact(((((base, exponent),), Fraction(1)),))
            if not power.parameters:
                number *= power.at({})
                continue
            text = name(base) if isinstance(base, str) else f"({python_value(base, name)})"
            raised = "" if abs(exponent) == 1 else f"**{_exponent(abs(exponent))}"
            variables.append(f"{'*' if exponent > 0 else '/'} {text}{raised}")
        folded[tuple(variables)] = folded.get(tuple(variables), 0) + number
    terms = [" ".join([repr(float(number)), *variables]) for variables, number in folded.items()]
    terms = [term.removeprefix("1.0 * ") for term in terms]
    return [f"-{term.removeprefix('-1.0 * ')}" if term.startswith("-1.0 * ") else term for term in terms]


def python_value(exact: Exact, name: Callable[[str], str] = str) -> str:
    terms = sorted(python_terms(exact, name), key=lambda term: term.startswith("-"))
    return " + ".join(terms).replace("+ -", "- ") or "0.0"


def _exponent(exponent: Fraction) -> str:
    return str(exponent) if exponent.denominator == 1 else f"({exponent})"
