"""Typed formulas mean what they do in mathematics, and nothing else is accepted."""

import math

import numpy as np
import pytest

from genmesh import MeshError
from genmesh.spaces.formulas import parse


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2*x - y/4", 8),
        ("-x^2", -9),
        ("2^-1 * 4", 2),
        ("2**3^2", 512),
        ("8/4/2 − 1 - 1", -1),
        ("1.5e1 + .5 + e", 15.5 + math.e),
        ("r", 13),
        ("theta", 2 * math.pi - math.atan2(4, 3)),
        ("(x > 1) + (y <= 0) - (z < 1 + 1)", 2),
        ("if(y > 0, log(y), max(sin(π/2), 0))", 1),
        ("9^9^9^9", math.inf),
        ("+".join(["x"] * 5000), 15000),
    ],
    ids=lambda value: str(value)[:20],
)
def test_value(text, value):
    assert parse(text)(np.array([[3.0, -4, 12]] * 2)) == pytest.approx([value] * 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2x", "character 2, “2▸x”.*product"),
        ("sinn(x)", "▸sinn.*did you mean sin"),
        ("sin x", "bracket after sin"),
        ("(x + 1", "closing bracket is needed, but the formula ends"),
        ("x)", "never opened"),
        ("atan2(x)", "takes 2 arguments"),
        ("", "a value is needed"),
        ("0 < x < 1", "do not chain"),
        ("x.real", "x▸.real"),
        ("print('x')", "'print' is not known"),
        ("x[0]", r"not '\['"),
        ("(" * 500 + "x", "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_pointed_at(text, words):
    with pytest.raises(MeshError, match=words):
        parse(text)


def test_a_decimal_comma_is_explained():
    with pytest.raises(MeshError, match="decimals with a point"):
        parse("0,5*x")
