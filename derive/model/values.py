"""One value of a model: a bare number, a quantity, or arithmetic. It is parsed and never executed."""

import ast
import numbers
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from derive import limits
from derive.errors import InputError
from derive.model.exact import PI, Exact
from derive.model.units import NUMBER, Dimension, read_unit

_NUMBER = r"[+-]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})\s+([^\W\d].*)", re.DOTALL)
_FORMS = 'write a number, a quantity such as "50 mm", or arithmetic on parameters and SI numbers'


@dataclass(frozen=True)
class Value:
    """An exact value in SI, and what is known of its dimension.

    A bare number may stand for any SI quantity, as the 0.12 kg in "0.12/L" does. So a value with no
    parameter in it has no known dimension, and that of a product with a number is not `certain`.
    """

    exact: Exact
    dimension: Dimension | None = None
    certain: bool = False


Lookup = Callable[[str], Value]


def read_value(given: object, lookup: Lookup) -> Value:
    """Read `given`; `lookup` answers for the parameters that it names."""
    if isinstance(given, bool) or not isinstance(given, str | Decimal | numbers.Real):
        raise InputError(f"this is not a value; {_FORMS}")
    if isinstance(given, Fraction):
        return Value(Exact.of(given))
    text = " ".join(str(given).replace("\N{MINUS SIGN}", "-").split())
    if len(text) > limits.VALUE_CHARACTERS:
        raise InputError(f"a value may have at most {limits.VALUE_CHARACTERS} characters")
    if not isinstance(given, str) or re.fullmatch(_NUMBER, text):
        return Value(_number(text))
    if quantity := _QUANTITY.fullmatch(text):
        size, dimension = read_unit(quantity[2])
        return Value(size * _number(quantity[1]), dimension, certain=True)
    return _arithmetic(text.replace("^", "**"), lookup)


def read_constant(given: object) -> Value:
    """A value that names no parameter."""

    def refuse(name: str) -> Value:
        raise InputError(f'"{name}" is not a number')

    return read_value(given, refuse)


def _number(text: str) -> Exact:
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise InputError(f"{text} is not a decimal number") from None
    if not number.is_finite():
        raise InputError("a value must be finite (for a rigid support, leave its stiffness out)")
    if number and abs(number.adjusted()) > 10 * limits.MAGNITUDE:
        raise InputError(f"{text} is out of range")
    return Exact.of(Fraction(number) if number else 0)


def _arithmetic(text: str, lookup: Lookup) -> Value:
    def walk(node: ast.expr, depth: int) -> Value:
        if depth > limits.NESTING:
            raise InputError(f"arithmetic may nest at most {limits.NESTING} deep")
        match node:
            case ast.Constant(value=int() | float()):
                return Value(_number(ast.get_source_segment(text, node) or ""))
            case ast.Name(id="pi"):
                return Value(PI)
            case ast.Name(id=name):
                return lookup(name)
            case ast.UnaryOp(op=ast.UAdd()):
                return walk(node.operand, depth + 1)
            case ast.UnaryOp(op=ast.USub()):
                return _negative(walk(node.operand, depth + 1))
            case ast.Call(func=ast.Name(id="sqrt"), args=[argument], keywords=[]):
                return _power(walk(argument, depth + 1), Value(Exact.of(Fraction(1, 2))))
            case ast.BinOp() if type(node.op) in _OPERATIONS:
                steps = []  # a + b + c + ... leans left, but is not deep
                while isinstance(node, ast.BinOp) and type(node.op) in _OPERATIONS:
                    steps.append((_OPERATIONS[type(node.op)], node.right))
                    node = node.left
                value = walk(node, depth + 1)
                for operation, right in reversed(steps):
                    value = operation(value, walk(right, depth + 1))
                return value
        raise InputError("arithmetic may use only + - * / **, brackets, sqrt(), pi, numbers and parameters")

    if re.search(r"\d,\d", text):
        raise InputError("a comma in a number is ambiguous; use a decimal point and no separator")
    try:
        if re.search(r"[#'\"\\]", text):  # Python would take these for comments and strings
            raise SyntaxError
        tree = ast.parse(text, mode="eval")
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"this cannot be read; {_FORMS}, with a space before a unit") from None
    return walk(tree.body, 0)


def _negative(value: Value) -> Value:
    return Value(-value.exact, value.dimension, value.certain)


def _add(left: Value, right: Value) -> Value:
    if left.certain and right.certain and left.dimension != right.dimension:
        raise InputError(f"it adds {left.dimension} and {right.dimension}")
    known = left if left.certain or right.dimension is None else right
    return Value(left.exact + right.exact, known.dimension, known.certain)


def _multiply(left: Value, right: Value) -> Value:
    product = left.exact * right.exact
    if any(side.dimension is None and side.exact.parameters for side in (left, right)):
        return Value(product)
    if left.dimension is None and right.dimension is None:
        return Value(product)
    return Value(
        product, (left.dimension or NUMBER) * (right.dimension or NUMBER), left.certain and right.certain
    )


def _power(base: Value, exponent: Value) -> Value:
    power = exponent.exact.fraction
    if power is None or abs(power) > limits.POWER or power.denominator > 1000:
        raise InputError(f"an exponent must be a simple number from -{limits.POWER} to {limits.POWER}")
    return Value(base.exact**power, base.dimension and base.dimension**power, base.certain)


_OPERATIONS: dict[type, Callable[[Value, Value], Value]] = {
    ast.Add: _add,
    ast.Sub: lambda left, right: _add(left, _negative(right)),
    ast.Mult: _multiply,
    ast.Div: lambda left, right: _multiply(left, _power(right, Value(Exact.of(-1)))),
    ast.Pow: _power,
}
