"""The one error that bad input raises."""


class MeshError(ValueError):
    """A mesh, a file or a request cannot be used. The message names the cause, for people."""
