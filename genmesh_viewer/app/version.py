"""The version of the program."""


def version() -> str:
    from importlib import metadata

    try:
        return metadata.version("genmesh-viewer")
    except metadata.PackageNotFoundError:
        return "(not installed)"
