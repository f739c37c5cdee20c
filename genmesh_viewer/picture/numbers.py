"""Round numbers for colour bars and rulers, and how they are written."""

import math


def written(value: float, digits: int = 3) -> str:
    """With a true minus, and a short exponent only if it is far from 1."""
    text = f"{float(f'{value:.{digits}g}') + 0.0:.{max(digits, 6)}g}"
    if abs(value) >= 1e6 and "e" in (short := f"{value:.{digits}g}"):
        text = short
    mantissa, _, exponent = text.partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else mantissa).replace("-", "−")


def above_rounding(value: float, size: float) -> float:
    """The value, or 0 if it is only what rounding leaves of numbers of some size."""
    return value if abs(value) > 1e-12 * size else 0.0


def round_below(length: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most a positive length."""
    power = 10.0 ** math.floor(math.log10(length))
    return next((n * power for n in (5, 2) if n * power <= length), power)


def round_between(low: float, high: float) -> list[float]:
    """Up to nine evenly spaced round numbers within a range."""
    step = round_below((high - low) / 3.5)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
