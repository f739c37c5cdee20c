"""Typed formulas. They travel in project files, so they are parsed here and never run as Python."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, NoReturn

import numpy as np

from genmesh.base.arrays import FloatArray
from genmesh.base.wording import counted
from genmesh.errors import MeshError

VARIABLES = ("x", "y", "z", "r", "theta")
CONSTANTS = {"pi": np.pi, "π": np.pi, "e": np.e}
_PLAIN = "sin cos tan sinh cosh tanh exp log log10 sqrt abs sign floor ceil"
FUNCTIONS: dict[str, tuple[Callable[..., Any], int]] = {
    **{name: (getattr(np, name), 1) for name in _PLAIN.split()},
    **{f"a{name}": (getattr(np, f"arc{name}"), 1) for name in ("sin", "cos", "tan")},
    "atan2": (np.arctan2, 2),
    "hypot": (np.hypot, 2),
    "min": (np.minimum, 2),
    "max": (np.maximum, 2),
    "mod": (np.mod, 2),
    "if": (np.where, 3),
}
_OPERATORS: dict[str, tuple[Callable[..., Any], int]] = {
    "<": (np.less, 1),
    "<=": (np.less_equal, 1),
    ">": (np.greater, 1),
    ">=": (np.greater_equal, 1),
    "+": (np.add, 2),
    "-": (np.subtract, 2),
    "*": (np.multiply, 3),
    "/": (np.divide, 3),
    "^": (np.power, 5),
    "**": (np.power, 5),
}
_COMPARISON, _SIGN, _POWER = 1, 4, 5
_DEEPEST = 60
_TOKEN = re.compile(r"(?P<number>(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)|[^\W\d]\w*|\*\*|[<>]=|\S")

_Step = float | str | tuple[Callable[..., Any], int]


@dataclass(frozen=True)
class Formula:
    text: str
    steps: tuple[_Step, ...]
    """In postfix order: numbers, variables, and functions with their number of arguments."""

    @property
    def is_constant(self) -> bool:
        return not any(isinstance(step, str) for step in self.steps)

    def __call__(self, points: FloatArray) -> FloatArray:
        """The values at points (n, 3), shape (n,). They may be infinite or not a number."""
        x, y, z = points.T
        known: Mapping[str, Callable[[], FloatArray]] = {
            "x": lambda: x,
            "y": lambda: y,
            "z": lambda: z,
            "r": lambda: np.sqrt(x * x + y * y + z * z),
            "theta": lambda: np.mod(np.arctan2(y, x), 2 * np.pi),
        }
        stack: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, tuple):
                    function, count = step
                    stack[-count:] = [np.asarray(function(*stack[-count:]), np.float64)]
                else:
                    stack.append(known[step]() if isinstance(step, str) else step)
        return np.broadcast_to(stack[0], len(points))


def parse(text: str, subject: str = "The formula") -> Formula:
    """A formula, or a `MeshError` that points at the first mistake."""
    parser = _Parser(text, subject)
    parser.expression(0, 0)
    if parser.token:
        parser.unexpected("an operator")
    return Formula(text, tuple(parser.steps))


class _Parser:
    def __init__(self, text: str, subject: str) -> None:
        self.steps: list[_Step] = []
        self._text, self._subject = text, subject
        self._matches = _TOKEN.finditer(text.replace("−", "-"))
        self._advance()

    def expression(self, weakest: int, depth: int) -> None:
        """Read as far as the first operator that binds no more tightly than `weakest`."""
        if depth > _DEEPEST:
            self._refuse("it is nested too deeply")
        self._operand(depth + 1)
        compared = False
        while self.token in _OPERATORS and _OPERATORS[self.token][1] > weakest:
            function, strength = _OPERATORS[self.token]
            if compared:
                self._refuse("comparisons do not chain; multiply them, as in (0 < x)*(x < 1)")
            compared = strength == _COMPARISON
            self._advance()
            self.expression(_SIGN if strength == _POWER else strength, depth + 1)
            self.steps.append((function, 2))

    def unexpected(self, wanted: str) -> NoReturn:
        if self.token == ")" and wanted == "an operator":
            self._refuse("this bracket was never opened")
        if self.token == "," and re.fullmatch(r"\d,\d", self._text[self._at - 1 : self._at + 2]):
            self._refuse("write decimals with a point, since a comma parts arguments")
        found = f"not '{self.token}'" if self.token else "but the formula ends"
        product = wanted != "a value" and (self._is_number or re.match(r"[\w(]", self.token))
        self._refuse(f"{wanted} is needed, {found}" + ("; write a product with *" * bool(product)))

    def _operand(self, depth: int) -> None:
        token = self.token
        if token in ("+", "-"):
            self._advance()
            self.expression(_SIGN, depth)
            self.steps += [(np.negative, 1)] * (token == "-")
        elif token == "(":
            self._advance()
            self.expression(0, depth)
            self._expect(")", "a closing bracket")
        elif token in FUNCTIONS:
            self._call(depth)
        elif self._is_number or token in CONSTANTS or token in VARIABLES:
            self.steps.append(float(token) if self._is_number else CONSTANTS.get(token, token))
            self._advance()
        elif token.isidentifier():
            near = get_close_matches(token.lower(), [*VARIABLES, *CONSTANTS, *FUNCTIONS], 1)
            advice = f"did you mean {near[0]}?" if near else f"use {', '.join(VARIABLES)}"
            self._refuse(f"'{token}' is not known; {advice}")
        else:
            self.unexpected("a value")

    def _call(self, depth: int) -> None:
        name, (function, count) = self.token, FUNCTIONS[self.token]
        self._advance()
        self._expect("(", f"a bracket after {name}")
        for closing in "," * (count - 1) + ")":
            self.expression(0, depth)
            if self.token in (",", ")") and self.token != closing:
                self._refuse(f"{name} takes {counted(count, 'argument')}")
            self._expect(closing, "a comma" if closing == "," else "a closing bracket")
        self.steps.append((function, count))

    def _expect(self, token: str, wanted: str) -> None:
        if self.token != token:
            self.unexpected(wanted)
        self._advance()

    def _advance(self) -> None:
        match = next(self._matches, None)
        self.token = match[0] if match else ""
        self._is_number = bool(match and match["number"])
        self._at = match.start() if match else len(self._text)

    def _refuse(self, reason: str) -> NoReturn:
        before, after = self._text[: self._at], self._text[self._at :]
        before = before if len(before) <= 30 else "…" + before[-30:]
        after = after if len(after) <= 30 else after[:30] + "…"
        raise MeshError(
            f"{self._subject} has a mistake at character {self._at + 1}, “{before}▸{after}”: "
            f"{reason}{'' if reason.endswith('?') else '.'}"
        )
