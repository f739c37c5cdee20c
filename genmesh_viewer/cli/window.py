"""The `genmesh-viewer` command."""

import argparse
import signal
import sys
from collections.abc import Callable, Sequence

from genmesh_viewer.app.cuts import NO_CUTS
from genmesh_viewer.app.version import add_version
from genmesh_viewer.cli.verb import add_source_arguments, cuts_of
from genmesh_viewer.qt.startup import CannotStart, run_window


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="genmesh-viewer",
        description="Mark a fracture in a mesh and watch it open and ring.",
        allow_abbrev=False,
    )
    add_version(parser)
    add_source_arguments(parser, optional=True)
    return parser


def main(argv: Sequence[str] | None = None, on_shown: Callable[[], None] = lambda: None) -> int:
    parser = make_parser()
    arguments = parser.parse_args(argv)
    if not arguments.file and cuts_of(arguments) != NO_CUTS:
        parser.error("a fracture needs a FILE")
    # Ctrl+C then ends the command with no traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        run_window(None, arguments.file, cuts_of(arguments), on_shown)
    except CannotStart as error:
        print(f"genmesh-viewer: {error}", file=sys.stderr)
        return 2
    return 0
