"""One equation to a folder."""
