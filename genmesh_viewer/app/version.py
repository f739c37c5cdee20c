"""The version of the program."""

from argparse import SUPPRESS, Action, ArgumentParser
from typing import Any


def version() -> str:
    from importlib import metadata

    try:
        return metadata.version("genmesh-viewer")
    except metadata.PackageNotFoundError:
        return "(not installed)"


class _ShowVersion(Action):
    def __call__(self, parser: ArgumentParser, *unused: Any, **more: Any) -> None:
        print(parser.prog, version())
        parser.exit()


def add_version(parser: ArgumentParser) -> None:
    """As argparse's own, except that the slow look-up waits until it is asked for."""
    tip = "print the version and exit"
    parser.add_argument("--version", action=_ShowVersion, nargs=0, default=SUPPRESS, help=tip)
