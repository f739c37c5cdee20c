"""The `genmesh-viewer` command."""

import argparse
import signal
import sys
from collections.abc import Sequence

from genmesh_viewer.cli.verb import add_source_arguments
from genmesh_viewer.qt.startup import CannotStart, run_window


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="genmesh-viewer",
        description="Mark a fracture in a mesh and watch it open and ring.",
        allow_abbrev=False,
    )
    add_source_arguments(parser, optional=True)
    arguments = parser.parse_args(argv)
    if not arguments.file and (arguments.fracture or arguments.all_fractures):
        parser.error("a fracture needs a FILE")
    # Qt's event loop would otherwise swallow Ctrl+C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        run_window(
            name=arguments.file, groups=arguments.fracture, all_groups=arguments.all_fractures
        )
    except CannotStart as error:
        print(f"genmesh-viewer: {error}", file=sys.stderr)
        return 2
    return 0
