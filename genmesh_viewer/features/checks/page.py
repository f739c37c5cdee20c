"""The Problems tab of the left dock."""

from dataclasses import replace

from genmesh import Mesh
from genmesh.base.caching import derived
from genmesh.checks.finding import Finding
from genmesh.geometry.measures import lengths
from genmesh_viewer.features.checks import findings as problems
from genmesh_viewer.features.checks.findings import FINDING, PLACE
from genmesh_viewer.features.checks.steps import recovering, welding
from genmesh_viewer.model.controls import Button, Control, Heading, Histogram, Note, Table
from genmesh_viewer.model.edits.refinement import REFINE, can_refine
from genmesh_viewer.model.frame import frame_of
from genmesh_viewer.model.state import State
from genmesh_viewer.picture.view import Page

_MOST_LISTED = 500
_CLOSEST = 1e5
"""The zoom beyond which float32 has nothing left to show."""

REMEDIES: dict[str, tuple[Button, ...]] = {
    "unopened_facets": (REFINE,),
    "coincident_points": (
        Button(
            "Recover the fracture",
            "Merge the points, and cut the facets along which the mesh was split",
            recovering,
        ),
        Button("Weld", "Merge the points, so that the cells join there", welding),
    ),
}
"""The buttons under each kind of finding."""


def controls(state: State) -> list[Control]:
    result = state.results.get(problems.NAME)
    waiting = PAGE.outstanding_job(state) is not None
    if result and result.error and not waiting:
        again = Button("Check again", "Look for problems once more", _forgetting)
        return [Heading("Not checked"), Note(result.error), again]
    found, bands = problems.known(state).findings, problems.known(state).bands
    finding, place = problems.chosen(state)
    shown: list[Control] = [
        Heading("Checking…" if waiting else "Problems" if found else "No problems")
    ]
    if found:
        kinds = Table(
            FINDING.key,
            "Click a finding to see all its places",
            ("Finding", "Places"),
            [(each.title, len(each)) for each in found],
            found.index(finding) if finding is not None and finding in found else None,
            lambda state, row: _showing(state, found[row], None),
            row_tips=[each.meaning for each in found],
        )
        shown.append(kinds)
    elif result and result.value:
        shown.append(Note("The adjacency, cells, points and cuts are sound."))
    if finding is not None and finding in found:
        shown += _explanation(state, finding, place)
    if bands:
        band = next((band for band in bands if band.worst is finding), None)
        histogram = Histogram(
            "problems.quality",
            "Click a bar to see its cells, the worst first",
            [band.count for band in bands],
            bands.index(band) if band else None,
            lambda state, bar: _showing(state, bands[bar].worst, None),
        )
        worst = next(band for band in bands if band.count)
        button = Button(
            f"Go to the worst cell ({worst.qualities[0]:.2g})",
            "Zoom to the cell of the lowest quality",
            lambda state: _showing(state, worst.worst, 0),
        )
        shown += [Heading("Cell quality"), histogram, button]
        if band:
            shown += _explanation(state, band.worst, place, band.qualities)
    return shown


def _explanation(
    state: State, finding: Finding, place: int | None, qualities: tuple[float, ...] = ()
) -> list[Control]:
    rows = _rows(finding, state.document.base)
    heading = "Place" if len(finding) <= _MOST_LISTED else f"First {_MOST_LISTED} places"
    places = Table(
        PLACE.key,
        "Click a place to zoom to it",
        (heading, "Quality") if qualities else (heading,),
        [(*row, f"{q:.3g}") for row, q in zip(rows, qualities, strict=True)] if qualities else rows,
        place if place is not None and place < _MOST_LISTED else None,
        lambda state, row: _showing(state, finding, row),
        visible_rows=6,
    )
    remedies = REMEDIES.get(finding.kind, ())
    return [
        Heading(finding.title),
        Note(finding.meaning),
        *(each for each in remedies if each is not REFINE or can_refine(state.document.base)),
        places,
    ]


def _forgetting(state: State) -> State:
    return replace(state, results={k: v for k, v in state.results.items() if k != problems.NAME})


@derived
def _rows(finding: Finding, base: Mesh) -> list[tuple[str]]:
    listed = range(min(len(finding), _MOST_LISTED))
    return [(problems.place_name(base, finding, index),) for index in listed]


def _showing(state: State, finding: Finding, place: int | None) -> State:
    """Zoomed to one place of a finding, or to all, with the cells round them."""
    base, frame = state.document.base, frame_of(state.mesh)
    members = finding.members if place is None else finding.place(place)
    vertices = problems.vertices_of(base, finding, members)
    points = base.points[problems.surroundings(base, vertices)]
    # A place in the middle of the picture is found at once, however lopsided its surroundings.
    middle = (base.points[vertices].min(axis=0) + base.points[vertices].max(axis=0)) / 2
    reach = float(lengths(points - middle).max()) / frame.radius
    x, y, z = frame.to_display(middle).tolist()
    fit = 0.7 / reach if reach else 1.0
    zoom = min(fit if finding.kind == "unused_points" else max(fit, 1.0), _CLOSEST)
    state = state.set(FINDING, finding.kind).set(PLACE, -1 if place is None else place)
    camera = replace(state.camera, focus=(x, y, z), zoom=zoom)
    # What the inspector draws for a selection would hide the place.
    return replace(state, camera=camera, selection=None)


PAGE = Page(
    problems.NAME,
    "Problems",
    "What is wrong with the mesh or its fracture",
    controls,
    problems.job,
    badge=problems.badge,
)
