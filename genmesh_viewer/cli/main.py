"""The `genmesh` command."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence

from genmesh import MeshError
from genmesh_viewer.app.version import add_version
from genmesh_viewer.cli import (
    check,
    examples,
    export,
    grow,
    inflate,
    info,
    modes,
    render,
    scatter,
    sheets,
    solve,
    stress,
)
from genmesh_viewer.cli.verb import Verb, add_source_arguments

VERBS: tuple[Verb, ...] = (
    info.VERB,
    check.VERB,
    inflate.VERB,
    sheets.VERB,
    modes.VERB,
    solve.VERB,
    scatter.VERB,
    stress.VERB,
    grow.VERB,
    export.VERB,
    render.VERB,
    examples.VERB,
)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="genmesh",
        description="Cut fractures into a mesh and report on the result.",
        allow_abbrev=False,
    )
    add_version(parser)
    verbs = parser.add_subparsers(required=True, metavar="VERB")
    for verb in VERBS:
        sub = verbs.add_parser(verb.name, help=verb.help, description=verb.help, allow_abbrev=False)
        if verb.takes_file:
            add_source_arguments(sub)
            sub.add_argument(
                "--refine", metavar="N", type=int, default=0, help="halve every edge N times"
            )
        verb.add_arguments(sub)
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        sub.set_defaults(verb=verb)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    try:
        try:
            return _run(argv)
        finally:
            if sys.stdout:
                sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes once more as it ends. 141 is what a shell reports for such a pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141


def _run(argv: Sequence[str] | None) -> int:
    arguments = make_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A group's name may hold characters that the terminal's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        report = arguments.verb.run(arguments)
    except MeshError as error:
        print(f"genmesh: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("genmesh: there is not enough memory for this.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    print(json.dumps(report.data) if arguments.json else report.text)
    return int(report.status)
