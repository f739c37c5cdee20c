"""Counts and sizes as they read in a message."""


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun: "1 facet", "1,200 facets"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def figure(value: float, digits: int = 5) -> str:
    """A length or an area, rounded: "0.12566", "701,310,000", "2.5e-07"."""
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.12g}" if abs(rounded) < 1e12 else f"{rounded:.{digits}g}"


def capitalised(text: str) -> str:
    """With a capital first letter. Unlike `str.capitalize`, it leaves the rest alone."""
    return text[:1].upper() + text[1:]
