"""Counts as they read in a message."""


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun: "1 facet", "1,200 facets"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
