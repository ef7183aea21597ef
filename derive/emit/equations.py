"""A frequency equation with its legend, as text and as the pieces that LaTeX templates set."""

import re
from typing import Any

import sympy as sp

from derive.emit.mathematics import (
    as_latex,
    as_text,
    latex_matrix,
    latex_name,
    latex_unit,
    leading_positive,
    readable,
)
from derive.symbolic import minors
from derive.symbolic.elements import by_name
from derive.symbolic.equation import FrequencyEquation
from derive.symbolic.exponential import WAVES, as_functions
from derive.symbolic.legend import Definition
from derive.symbolic.product import Factor

_MOST_DIGITS_IN_A_LINE = 60
_WIDTH = 100
_SHORT = {"length": sp.Symbol("l")}


def side(expression: sp.Expr) -> sp.Expr:
    """The left side of `expression` = 0, with each factor starting on a positive term."""
    if expression.is_Add:
        return leading_positive(expression)
    return expression.as_coeff_Mul()[1]


def numerical_polynomial(equation: FrequencyEquation) -> sp.Expr:
    omega = sp.Symbol("omega")
    others = equation.coefficients[1:]
    return sp.Add(omega ** (2 * len(others)), *(c * omega ** (2 * n) for n, c in enumerate(reversed(others))))


def abbreviated(matrix: sp.Matrix) -> sp.Matrix:
    """With c, s, C and S for cos, sin, cosh and sinh of beta, so that a 5x5 matrix fits on a page."""
    letters = {as_functions(wave): sp.Symbol(letter) for wave, letter in zip(WAVES, "csCS", strict=True)}
    return by_name(matrix.xreplace(letters), _SHORT)


def _chain_of(definition: Definition, equation: FrequencyEquation, write: Any) -> list[str]:
    """Symbol, formula and value, without those that would say nothing."""
    formula = [] if definition.formula.is_number else [readable(definition.formula)]
    value = [equation.present[definition.symbol]] if definition.symbol in equation.present else []
    return [write(part) for part in (definition.symbol, *formula, *value)]


def _wrapped(text: str) -> str:
    """Broken between the outermost terms, and inside one only if it is longer than a line."""
    terms, depth = [""], 0
    for piece in re.split(r" (?=[-+] )", text):
        terms[-1] += f" {piece}"
        depth += piece.count("(") - piece.count(")")
        terms += [""] * (depth == 0)
    lines = ["   "]
    for term in terms:
        for piece in re.split(r"(?= [-+] )", term) if len(term) > _WIDTH - 5 else [term]:
            if len(lines[-1] + piece) > _WIDTH and lines[-1].strip() and piece:
                lines.append("     ")
            lines[-1] += piece
    return "\n".join(lines)


def _text_side(expression: sp.Expr) -> str:
    return "    (none)" if expression.is_number else _wrapped(f"{as_text(side(expression), side=True)} = 0")


def _factor_text(factor: Factor) -> str:
    values = ", ".join(f"{_SHORT.get(name, name)} = {as_text(v)}" for name, v in factor.values.items())
    return f"{factor.matrix}({values})" if values else factor.matrix


def equation_text(equation: FrequencyEquation) -> str:
    name = "Characteristic polynomial" if equation.coefficients else "Frequency equation"
    lines = [f"{name}{f' in plane {equation.plane}' if equation.plane else ''}:"]
    if product := equation.product:
        total = len(product.factors)
        lines.append(f"    {list(minors.FREE_END)} * T_{total} * ... * T_1 * {list(minors.FREE_START)}' = 0")
        lines.append("It is too large to expand. From left to right, the matrices are")
        lines += [f"    T_{n} = {_factor_text(factor)}" for n, factor in enumerate(product.factors, 1)]
        lines.append("with c, s, C, S for cos, sin, cosh, sinh of beta, and")
        for name, matrix in product.matrices.items():
            lines += [f"    {name} ="] + [
                f"      [{', '.join(map(as_text, row))}]" for row in abbreviated(matrix).tolist()
            ]
    else:
        lines.append(_text_side(equation.expression))
    for name, half in equation.halves.items():
        lines += [f"{name.capitalize()} modes:", _text_side(half)]
    lines += ["where"] * bool(equation.legend)
    for definition in equation.legend:
        formula = f"{' = '.join(_chain_of(definition, equation, as_text))} {definition.unit}"
        lines.append(f"    {formula:<50}  {definition.meaning}")
    if len(equation.coefficients) > 1:
        lines += ["With the model's values, for omega in rad/s:", _text_side(numerical_polynomial(equation))]
    return "\n".join([*lines, *equation.notes])


def latex_side(expression: sp.Expr, *, breakable: bool = False) -> str:
    return f"{as_latex(side(expression), side=True, breakable=breakable)} = 0"


def latex_product(equation: FrequencyEquation) -> str:
    assert equation.product
    start, end = (r"\,".join(map(str, vector)) for vector in (minors.FREE_START, minors.FREE_END))
    total = len(equation.product.factors)
    return rf"[\,{end}\,]\; T_{{{total}}} \cdots T_{{1}} \;[\,{start}\,]^{{\mathsf T}} = 0"


def _factor_latex(factor: Factor) -> str:
    return latex_name(factor.matrix) + (
        f"({', '.join(map(as_latex, factor.values.values()))})" if factor.values else ""
    )


def _fits_a_line(expression: sp.Expr) -> sp.Expr:
    """Exact, unless a single number would run off the page."""
    too_long = any(len(str(n)) > _MOST_DIGITS_IN_A_LINE for n in expression.atoms(sp.Rational))
    return readable(expression) if too_long else expression


def equation_latex(equation: FrequencyEquation) -> dict[str, Any]:
    """The context of `templates/latex/equation.tex.j2`."""

    def set_(expression: sp.Expr) -> str | None:
        return None if expression.is_number else latex_side(_fits_a_line(expression), breakable=True)

    product = equation.product
    return {
        "plane": equation.plane,
        "side": latex_product(equation) if product else set_(equation.expression),
        "factors": [_factor_latex(factor) for factor in product.factors] if product else [],
        "matrices": {latex_name(n): latex_matrix(abbreviated(m)) for n, m in product.matrices.items()}
        if product
        else {},
        "halves": {name: set_(half) for name, half in equation.halves.items()},
        "legend": [
            (" = ".join(_chain_of(d, equation, as_latex)) + rf"\;{latex_unit(d.unit)}", d.meaning)
            for d in equation.legend
        ],
        "numerical": set_(numerical_polynomial(equation)) if equation.coefficients else None,
        "notes": equation.notes,
    }
