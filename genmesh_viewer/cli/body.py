"""The flags that describe an elastic body."""

import re
import shlex
from argparse import ArgumentParser, Namespace
from dataclasses import replace

from genmesh import MeshError
from genmesh.physics.elasticity.materials import MODELS
from genmesh_viewer.cli.verb import positive, warn
from genmesh_viewer.model.elasticity.body import BY_PLACE, LOADS, OPTIONS, Body, body_of, deck_notes
from genmesh_viewer.model.state import State


def add_body(parser: ArgumentParser) -> None:
    """The materials and the supports."""
    add = parser.add_argument
    add("--young", metavar="E", type=float, help="Young's modulus (default: 1)")
    add("--poisson", metavar="NU", type=float, help="Poisson's ratio (default: 0.3)")
    add("--density", metavar="RHO", type=float, help="the density (default: 1)")
    add(
        "--material",
        metavar="REGION=E,NU,RHO",
        action="append",
        help="the material of one group of cells; may be repeated",
    )
    add("--model", choices=MODELS, help="in 2D (default: plane-strain)")
    add(
        "--fix",
        metavar="PLACE[=AXES]",
        action="append",
        help="hold a group, boundary, fracture, xmin, ..., x>5, a point x,y,z or face:x,y,z, "
        "perhaps only along some axes such as x,z; may be repeated",
    )


def add_loads(parser: ArgumentParser) -> None:
    add = parser.add_argument
    for flag, value, what in (
        ("--displacement", "UX,UY,UZ", "a prescribed motion; a component may be 'free'"),
        ("--traction", "TX,TY,TZ", "a force per area"),
        ("--pressure", "P", "a pressure; on the fracture it opens it"),
        ("--force", "FX,FY,FZ", "a total force, shared over the place"),
    ):
        add(flag, metavar=f"PLACE={value}", action="append", help=f"{what}; may be repeated")
    add("--gravity", metavar="GX,GY,GZ", help="an acceleration")
    add("--order", metavar="P", type=positive, help="the degree of the elements (default: 2)")


def typed(arguments: Namespace) -> dict[str, object]:
    """The fields of `Body` that flags give."""
    given = {name: vars(arguments).get(name) for name in OPTIONS}
    return {k: tuple(x) if isinstance(x, list) else x for k, x in given.items() if x is not None}


def body_from(arguments: Namespace, state: State) -> Body:
    """The flags over a project, a deck or an example. Any support or load replaces all."""
    stored, given = body_of(state), typed(arguments)
    warn(deck_notes(state))
    if given.keys() & LOADS:
        stored = replace(stored, **{kind: getattr(Body(), kind) for kind in LOADS})
    elif stored.loads() != Body().loads():
        warn([f"No support or load is given, so its own are used: {_flags(stored)}"])
    return replace(stored, **given)  # type: ignore[arg-type]


def _flags(body: Body) -> str:
    """The supports and loads as they would be typed."""
    entries = [(kind, entry) for kind in BY_PLACE for entry in getattr(body, kind)]
    entries += [("gravity", body.gravity)] * bool(body.gravity.strip())
    words = []
    for kind, entry in entries:
        value = re.sub(r"\s*([=,])\s*", r"\1", entry.strip())
        words += [f"--{kind}={value}"] if value.startswith("-") else [f"--{kind}", value]
    return shlex.join(words)


def loaded_body(arguments: Namespace, state: State) -> Body:
    body = body_from(arguments, state)
    if not body.loads().acts:
        raise MeshError(
            "Nothing loads the body. Give --traction, --pressure, --force, --displacement or "
            "--gravity, as in --fix ymin --traction ymax=0,1."
        )
    return body
