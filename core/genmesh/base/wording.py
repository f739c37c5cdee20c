"""Counts as they read in a message."""


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun: "1 facet", "1,200 facets"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def capitalised(text: str) -> str:
    """With a capital first letter. Unlike `str.capitalize`, it leaves the rest alone."""
    return text[:1].upper() + text[1:]
