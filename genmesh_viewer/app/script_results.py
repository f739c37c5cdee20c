"""The end of a script: the lines that compute from `mesh` what a view shows."""

from genmesh_viewer.features.fields.interpolate import interpolation
from genmesh_viewer.features.fields.solve import problem
from genmesh_viewer.features.fields.solve.problem import Setup
from genmesh_viewer.features.fields.wave import films
from genmesh_viewer.features.modes import spectrum
from genmesh_viewer.model.inflation import inflated, inflates
from genmesh_viewer.model.state import Job, State

_COUNTS = 'print(len(mesh), "cells,", len(mesh.subfacets(0)), "generalized vertices")'


def result_lines(state: State, view: str, job: Job | None) -> str:
    """For the name of a view, and the job that it asks for."""
    if view == "boundary" and not inflates(state):
        return 'boundary = mesh.boundary()\nprint(len(boundary), "cells in the boundary")'
    if view in ("boundary", "modes", "fields") and inflates(state):
        if len(state.mesh.cut_facets):
            return f"# No public call inflates a screen that is cut, as this view does.\n{_COUNTS}"
        return "mesh = genmesh.inflate(mesh)\n" + _computing(inflated(state), view, job)
    return _computing(state, view, job)


def _computing(state: State, view: str, job: Job | None) -> str:
    if view == "sheets" and {s.name for s in state.mesh.cells.shapes} & {"quad", "hexahedron"}:
        found = 'print(len(sheets), "sheets,", sheets.moebius.sum(), "of them Möbius")'
        return f"sheets = genmesh.sheets.find(mesh)\n{found}"
    if view == "modes":
        return _modes(state)
    if job and job.function is problem.solve:
        return _solution(problem.setup_of(state)) + "\nprint(solution.energy)"
    if job and job.function is interpolation.interpolate:
        return _interpolant(*job.arguments[1:])
    if job and job.function is films.record:
        return _wave(state, job)
    return _COUNTS


def _call(name: str, function: str, **keywords: object) -> str:
    """Keywords that are None, empty or "auto" are left to their defaults."""
    given = [
        f"{key}={value!r}" for key, value in keywords.items() if value not in (None, {}, "auto")
    ]
    line = f"{name} = genmesh.{function}({', '.join(['mesh', *given])})"
    if len(line) <= 88:
        return line
    return (
        f"{name} = genmesh.{function}(\n" + "".join(f"    {x},\n" for x in ["mesh", *given]) + ")"
    )


def _modes(state: State) -> str:
    boundary, fracture = (state[option] for option in spectrum.conditions(state))
    shared = {"count": state[spectrum.COUNT], "boundary": boundary, "fracture": fracture}
    if state[spectrum.PROBLEM] == "maxwell":
        call = _call("modes", "maxwell_modes", **shared)
    else:
        order, method = state[spectrum.ORDER], state[spectrum.METHOD]
        call = _call("modes", "eigenmodes", **shared, order=order, method=method)
    return f"{call}\nprint(modes.values)"


def _solution(setup: Setup) -> str:
    return _call("solution", "solve", **problem.keywords(setup))


def _interpolant(*arguments: object) -> str:
    source, order, naive = arguments
    lines, data = [_call("space", "LagrangeSpace", order=order)], repr(source)
    if isinstance(source, Setup):
        lines.append(_solution(source))
        data = "lambda points, cells: solution.evaluate(cells, points)"
    lines.append(f"coefficients = genmesh.Interpolant(space, naive={naive})({data})")
    return "\n".join([*lines, "print(coefficients)"])


def _wave(state: State, job: Job) -> str:
    result = state.results.get("fields")
    film: films.Film | None = result.value if result and result.job == job else None
    if film is None or len(film.times) < 2:
        return f"# The wave had not started when this was copied.\n{_COUNTS}"
    cell, *point = films.pulse_of(state)
    call = _call(
        "wave",
        "Wave",
        time_step=float(film.times[1]) / film.steps,
        order=state[problem.ORDER],
        method=state[problem.METHOD],
        boundary=state[films.BOUNDARY],
        fracture=state[films.FRACTURE],
    )
    steps = film.steps * film.frame_at(state.time)
    pulse = f"wave.add_pulse({int(cell)}, {point}, width={film.width!r})"
    return "\n".join([call, pulse, f"wave.advance({steps})", "print(wave.time, wave.energy())"])
