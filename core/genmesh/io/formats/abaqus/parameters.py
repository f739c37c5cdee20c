"""The values of `*PARAMETER`. Its lines are Python, which is parsed here and never run."""

import ast
import math
import operator
import re
from collections.abc import Callable
from contextlib import suppress

from genmesh.io.files.access import decoded

Value = float | str

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_MATH = "acos asin atan atan2 cos exp log log10 pow sin sqrt tan"
_FUNCTIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in _MATH.split()},
    **{"abs": abs, "float": float, "int": math.trunc, "max": max, "min": min},
}
_UNUSABLE = SyntaxError, ValueError, TypeError, KeyError, ArithmeticError, RecursionError


def define(values: dict[str, Value], data: bytes) -> None:
    """Add the assignments in some lines. A name given anything but arithmetic has no value."""
    for line in re.split(r"[\n;]", decoded(data).replace("\\\n", " ")):
        name, _, formula = (part.strip() for part in line.partition("="))
        try:
            values[name] = _value(ast.parse(formula, mode="eval").body, values)
        except (*_UNUSABLE, MemoryError):
            values.pop(name, None)


def filled(text: bytes, values: dict[str, Value]) -> bytes:
    """The text with its value in place of each `<name>` that has one."""

    def spelled(match: re.Match[bytes]) -> bytes:
        with suppress(KeyError):
            return str(values[match[1].decode()]).removesuffix(".0").replace("\n", " ").encode()
        return match[0]

    return re.sub(rb"<(\w+)>", spelled, text) if values and b"<" in text else text


def _value(node: ast.expr, values: dict[str, Value]) -> Value:
    def number(node: ast.expr) -> float:
        return float(_value(node, values))

    match node:
        case ast.Constant(str() as text):
            return text
        case ast.Constant(int() | float() as constant):
            return float(constant)
        case ast.Name(name):
            return {"pi": math.pi, **values}[name]
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](number(operand))
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](number(left), number(right))
        case ast.Call(ast.Name(name), arguments, []):
            return float(_FUNCTIONS[name](*map(number, arguments)))
    raise ValueError
