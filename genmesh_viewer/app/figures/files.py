"""A view as the bytes of a file."""

from contextlib import closing
from dataclasses import replace
from io import BytesIO

from genmesh.progress import Progress
from genmesh_viewer.app.compose import compose
from genmesh_viewer.app.figures.gif import record
from genmesh_viewer.app.registry import VIEWS
from genmesh_viewer.model.state import Job, Result, State
from genmesh_viewer.picture.view import View
from genmesh_viewer.render.figure import Figure
from genmesh_viewer.render.offscreen import Studio


def still(state: State, view: View, figure: Figure) -> bytes:
    picture = compose(view, state)
    if figure.kind != "png":
        # Imported here because matplotlib would delay the start.
        from genmesh_viewer.render.vector import vector_drawing

        return vector_drawing(state, picture, figure)
    file = BytesIO()
    with closing(Studio(figure.size, figure.ratio)) as studio:
        studio.image(state, picture, figure.transparent).save(file, "PNG")
    return file.getvalue()


def figure_job(state: State, view: View, figure: Figure) -> Job:
    """The job whose value is the file. Nothing is written, so a cancelled one leaves nothing."""
    result = state.results.get(view.name)
    ready = result and not result.error and view.job(state) and not view.outstanding_job(state)
    results = {view.name: result} if result and ready else {}
    sent = replace(state, document=state.document.without_recipe(), results=results, draft=None)
    label = "Recording" if figure.kind == "gif" else "Drawing the figure"
    return Job(label, _made, (sent, view.name, figure))


def _made(state: State, name: str, figure: Figure, progress: Progress) -> bytes:
    view = VIEWS[name]
    if name in state.results and (job := view.job(state)):
        # A job is known by its mesh, and in this process that is another object.
        state = replace(state, results={name: Result(job, state.results[name].value)})
    progress(0, "")
    state = view.completed(state)
    if figure.kind == "gif":
        return record(state, view, figure, progress)
    return still(state, view, figure)
