"""The public calls, members and flags, which are supported for ever.

A line may be added here, or gain an option with a default. Any other change breaks scripts.
"""

import argparse
import inspect
import json
import re
from pathlib import Path

import pytest

import genmesh
import genmesh_viewer
from genmesh import cracks, elasticity, facets, sheets
from genmesh.progress import silent
from genmesh_viewer.cli import main, window

DOCS = Path(__file__).parents[1] / "docs"

CALLS = {
    genmesh_viewer: ["show(mesh, *, block=None)"],
    genmesh: [
        "Interpolant(space, *, naive=False)",
        "LagrangeSpace(mesh, *, order=1)",
        "Mesh",
        "MeshError",
        "Modes",
        "Refinement",
        "Scattering",
        "Solution",
        "Wave(mesh, *, time_step, order=1, method='auto', boundary='neumann', fracture='neumann')",
        "WhitneyForms(mesh, degree)",
        "betti_numbers(mesh, *, progress=silent)",
        "cracks",
        "eigenmodes(mesh, count=10, *, order=1, method='auto', boundary='neumann', "
        "fracture='neumann', tolerance=None, budget=200000, progress=silent)",
        "elasticity",
        "example(name, **options)",
        "facets",
        "hypersingular_matrix(mesh, *, wavenumber=0.0, progress=silent)",
        "inflate(mesh, *, extrinsic=False)",
        "is_orientable(mesh)",
        "jump_norm(mesh, values, *, progress=silent)",
        "knife(mesh, cracks, *, front_size=None, merge=False, progress=silent)",
        "mass_matrix(mesh)",
        "maxwell_modes(mesh, count=10, *, boundary='dirichlet', fracture='dirichlet', "
        "progress=silent)",
        "orient(mesh)",
        "read(path, *, progress=silent)",
        "refine(mesh, times=1, *, where=None, progress=silent)",
        "scatter(mesh, *, direction=None, wavenumber=0.0, tolerance=None, naive=False, "
        "progress=silent)",
        "sheets",
        "solve(mesh, *, order=1, method='auto', coefficient=1.0, reaction=0.0, source=0.0, "
        "dirichlet=None, neumann=None, jump=None, jump_of=None, tolerance=None, "
        "budget=200000, progress=silent)",
        "stiffness_matrix(mesh)",
        "weld(mesh, *, recover=False, progress=silent)",
        "write(path, mesh, *, content=None, cohesive=False, flip=False, point_data=None, "
        "msh_version='4.1', progress=silent, every_vertex=False, solver=None)",
    ],
    elasticity: [
        "Loads(*, fix=(), displacement=(), traction=(), pressure=(), force=(), gravity=())",
        "Material(young=1.0, poisson=0.3, density=1.0)",
        "grow(mesh, material, loads, cracks=None, *, steps, step, exponent=3.0, coefficient=None, "
        "model='plane-strain', order=2, progress=silent)",
        "stress(mesh, material, loads, *, model='plane-strain', order=2, refine=True, "
        "progress=silent)",
        "vibrate(mesh, material, loads=None, count=10, *, model='plane-strain', order=2, "
        "progress=silent)",
    ],
    cracks: [
        "Arc(start, middle, end)",
        "Disc(centre, normal, radius)",
        "Ellipse(centre, normal, radii, major)",
        "Plane(point, normal)",
        "Polygon(points)",
        "Polyline(points)",
        "Segment(start, end)",
        "Surface(mesh)",
    ],
    facets: [
        "behind_front(mesh)",
        "beyond_front(mesh)",
        "disc(mesh, *, centre, normal, radius)",
        "fill(mesh, facet, *, angle=5.0)",
        "interface(mesh, first=None, second=None)",
        "matching(mesh, other, *, tolerance=0.01)",
        "network(mesh, *, count, size=0.3, seed=0, progress=silent)",
        "path(mesh, vertices)",
        "plane(mesh, *, point, normal)",
        "segment(mesh, start, end)",
    ],
    sheets: [
        "Sheets",
        "extrude(mesh, layers=1, *, height=None)",
        "find(mesh)",
        "is_consistent(mesh)",
        "orient(mesh, *, progress=silent)",
        "repair(mesh, *, progress=silent)",
        "subdivide(mesh, *, progress=silent)",
    ],
}

STRESS = "elasticity.stress(mesh, elasticity.Material(), elasticity.Loads(), refine=False)"
GROWTH = (
    "elasticity.grow(mesh, elasticity.Material(), elasticity.Loads(), steps=1, step=1, order=1)"
)
MEMBERS = {
    GROWTH: "stages; stress; notes",
    f"{GROWTH}.stages[0]": "cracks; fronts; paths; cycles; notes",
    STRESS: "mesh; fronts; displacement; components; von_mises; opening; overlap; notes; method; "
    "unknowns; evaluate(cells, points); csv()",
    f"{STRESS}.fronts[0]": "__len__(); name; points; k; errors; doubts; frames; closed; arcs",
    "elasticity.vibrate(mesh, elasticity.Material(), count=1)": "__len__(); mesh; values; "
    "frequencies; shapes; notes; method; evaluate(cells, points)",
    "mesh": "__len__(); points; dim; cells; groups; cut(facets, *, plus=None); uncut; "
    "subfacets(dim); "
    "boundary(); pieces(); validate(); point_data; cell_data; "
    "from_cells(points, cells, groups=None, *, point_data=None, cell_data=None); "
    "from_adjacency(vtx, elt, nei_elt, nei_fct)",
    "mesh.cells": "__getitem__(cell)",
    "mesh.groups[0]": "name; dim; number; members",
    "mesh.subfacets(0)": "__len__(); parent; vertices; local_to_global; star(index)",
    "mesh.subfacets(1)": "__len__(); parent; vertices; local_to_global; star(index)",
    "knife(mesh, {'c': cracks.Segment((-9, -8), (9, 9))})": "mesh; parents; cracks; deviation; "
    "notes; warnings",
    "knife(mesh, {'c': cracks.Segment((-9, -8), (9, 9))}).cracks['c']": "measure; measure_error; "
    "distance; worst_cell; worst_angle",
    "refine(mesh)": "mesh; parents",
    "weld(Mesh.from_cells([(0, 0), (1, 0), (1, 0), (2, 0)], {'line': [(0, 1), (2, 3)]}))": "mesh; "
    "parents",
    "sheets.find(example('ring-180'))": "__len__(); mesh; moebius; self_crossing; sizes; of_edges; "
    "directed_edges; cells(sheet); loop(sheet)",
    "eigenmodes(mesh, 1)": "__len__(); values; vectors; evaluate(cells, points); errors; mesh; "
    "notes; history",
    "solve(mesh, reaction=1)": "values; coefficients; evaluate(cells, points); energy; notes; "
    "mesh; method; error; history",
    "scatter(mesh)": "added_mass; cross_section; unknowns; error; notes; direction; wavenumber; "
    "mesh; values; evaluate(points, *, scattered=False, progress=silent); far_field(directions)",
    "LagrangeSpace(mesh)": "__len__(); mesh; order; points; nodes; local_to_global; bridges(); "
    "decompose(coefficients); evaluate(coefficients, cells, points); stiffness(); mass()",
    "Interpolant(LagrangeSpace(mesh))": "__call__(data); on_fracture(data); lift(coefficients)",
    "Wave(mesh, time_step=1)": "start(*, displacement=0.0, velocity=0.0); "
    "add_pulse(cell, point, *, width); advance(steps=1, *, progress=silent); time; displacement; "
    "velocity; space; energy(); notes",
    "Wave(mesh, time_step=1, method='hho').space": "__len__(); "
    "evaluate(coefficients, cells, points)",
    "WhitneyForms(mesh, 1)": "__len__(); mesh; degree; vertices; "
    "evaluate(coefficients, cells, at); derivative(); trace(); mass(); stiffness(); "
    "assemble(local)",
}
"""By an expression that makes such an object."""

SOURCE = ["--fracture GROUP...", "--all-fractures"]
SOURCE += ["--between REGION...", "--all-interfaces", "--all-facets"]
SOURCE += ["--crack SHAPE...", "--front-size H", "--merge"]
SHARED = ["FILE", *SOURCE, "--refine N =0", "--json"]
METHOD = "--method auto|lagrange|hho|hho-reduced"
BODY = ["--young E", "--poisson NU", "--density RHO", "--material REGION=E,NU,RHO..."]
BODY += ["--model plane-strain|plane-stress", "--fix PLACE[=AXES]..."]
LOADS = ["--displacement PLACE=UX,UY,UZ...", "--traction PLACE=TX,TY,TZ...", "--order P"]
LOADS += ["--pressure PLACE=P...", "--force PLACE=FX,FY,FZ...", "--gravity GX,GY,GZ"]
GOAL = ["--tolerance T", "--budget N"]
FLAGS = {
    "genmesh-viewer": ["[FILE]", *SOURCE, "--version"],
    "info": SHARED,
    "check": SHARED,
    "inflate": [*SHARED, "--extrinsic"],
    "sheets": [*SHARED, "--subdivide", "--repair", "-o --output OUT"],
    "modes": [
        *SHARED,
        "--count N =10",
        "--order P =1",
        METHOD,
        *GOAL,
        "--problem laplace|maxwell|elastic =laplace",
        *BODY,
        "--boundary neumann|dirichlet",
        "--on-fracture neumann|dirichlet",
    ],
    "solve": [
        *SHARED,
        "--order P",
        METHOD,
        *GOAL,
        "--coefficient A",
        "--reaction C",
        "--source F",
        "--dirichlet PLACE=FORMULA...",
        "--neumann PLACE=FORMULA...",
        "--jump FORMULA",
        "--jump-of FORMULA",
        "-o --output OUT",
    ],
    "scatter": [*SHARED, "--direction DX,DY[,DZ]", "--wavenumber K", "--tolerance T"],
    "stress": [*SHARED, *BODY, *LOADS, "--as-meshed", "--csv OUT", "-o --output OUT"],
    "grow": [
        *SHARED,
        *BODY,
        *LOADS,
        "--steps N =10",
        "--step LENGTH",
        "--exponent M =3.0",
        "--coefficient C",
        "-o --output OUT",
    ],
    "export": [
        *SHARED,
        "-o --output OUT required",
        "--for SOLVER",
        "--content split|unsplit|boundary|stiffness|mass",
        "--cohesive",
        "--flip",
        "--plus FRACTURE=SIDE...",
        "--apart GAP",
        "--every-vertex",
        "--modes N",
        "--msh-version 4.1|2.2 =4.1",
        "--overwrite-input",
    ],
    "render": [
        *SHARED,
        "-o --output OUT required",
        "--view VIEW",
        "--size WxH =1600x1200",
        "--gap G",
        "--mode N",
        "--transparent",
    ],
    "examples": ["--json"],
}
"""Three dots mean that a flag may be repeated, and an equals sign gives the parser's default."""

KEYS = {
    "info": "cells vertices cut_facets generalized_vertices multiplicities boundary_facets pieces "
    "branching_facets groups arrays",
    "check": "problems",
    "inflate": "sides generalized_vertices pieces",
    "sheets --subdivide -o a.msh": "sheets moebius self_crossing cells subdivision loops "
    "one_sided_surface one_sided_fracture output files",
    "modes": "eigenvalues method unknowns errors notes",
    "solve -o a.xdmf": "method unknowns minimum maximum largest_jump energy notes output files "
    "error",
    "scatter": "added_mass unknowns facets direction notes",
    "scatter --wavenumber 2 --tolerance 0.01": "cross_section error unknowns facets direction "
    "notes",
    "modes --problem elastic": "eigenvalues frequencies method unknowns",
    "stress --pressure fracture=1 -o a.vtu --csv k.csv": "method unknowns largest_displacement "
    "largest_opening largest_overlap intensity notes output files",
    "grow --pressure fracture=1 --steps 1": "paths steps cycles history intensity notes",
    "export -o a.vtu": "warnings unopened_facets output files",
    "render -o a.svg": "output files",
}


def name_of(line):
    return line.partition("(")[0]


def spelled(owner, line):
    """What the tables should say today where they say this line."""
    member = getattr(owner, name_of(line))
    if "(" not in line:
        assert not inspect.isroutine(member), line
        return line
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(member).parameters.values()]
    return name_of(line) + str(inspect.Signature(bare)).replace(repr(silent), "silent")


def spelled_flag(action):
    if not action.option_strings:
        return f"[{action.metavar}]" if action.nargs == "?" else action.metavar
    words = list(action.option_strings)
    if action.nargs != 0:
        value = "|".join(action.choices or [action.metavar or action.dest.upper()])
        words.append(value + "..." * isinstance(action, argparse._AppendAction))
        words += [f"={action.default}"] * (action.default not in (None, []))
    return " ".join(words + ["required"] * action.required)


@pytest.mark.parametrize("module", CALLS, ids=lambda module: module.__name__)
def test_modules_export_these_calls(module):
    assert sorted(module.__all__) == sorted(map(name_of, CALLS[module]))
    assert [spelled(module, line) for line in CALLS[module]] == CALLS[module]


@pytest.mark.parametrize("expression", MEMBERS)
def test_objects_have_these_members_and_the_manual_names_them(expression):
    owner = eval(expression, {**vars(genmesh), "mesh": genmesh.example("cross")})
    lines, manual = MEMBERS[expression].split("; "), (DOCS / "python.md").read_text("utf-8")
    assert [spelled(owner, line) for line in lines] == lines
    for name in map(name_of, lines):
        assert name.startswith("__") or re.search(rf"[`.]{name}\b", manual), name


def test_commands_take_these_flags_and_the_manual_names_them():
    (verbs,) = (action for action in main.make_parser()._actions if action.choices)
    parsers = {"genmesh-viewer": window.make_parser(), **verbs.choices}
    assert parsers.keys() == FLAGS.keys()
    shared, *sections = (DOCS / "command-line.md").read_text("utf-8").split("\n## ")
    manual = dict(section.split("\n", 1) for section in sections)
    for name, parser in parsers.items():
        actions = [action for action in parser._actions if action.dest != "help"]
        assert sorted(map(spelled_flag, actions)) == sorted(FLAGS[name]), name
        for flag in (flag for action in actions for flag in action.option_strings):
            assert re.search(rf"`{flag}[ `]", shared + manual.get(name, "")), (name, flag)


@pytest.mark.parametrize("command", KEYS)
def test_verbs_give_these_keys_and_the_manual_names_them(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main.main([*command.split(), "example:cross", "--json"]) == 0
    data, manual = (
        json.loads(capsys.readouterr().out),
        (DOCS / "command-line.md").read_text("utf-8"),
    )
    assert sorted(data) == sorted(KEYS[command].split())
    assert [key for key in data if f"`{key}`" not in manual] == []
    assert sorted(data.get("files", [])) == sorted(file.name for file in tmp_path.iterdir())
