"""One view for the scalar problems and the elastic one, which share the name of their result."""

from dataclasses import replace

from genmesh_viewer.features.modes import vibration
from genmesh_viewer.features.modes.request import ModesRequest, modes_request
from genmesh_viewer.features.modes.settings import NAME, PROBLEM
from genmesh_viewer.features.modes.view import VIEW as _SCALAR
from genmesh_viewer.model.elasticity.requests import VibrationRequest
from genmesh_viewer.model.request import request_of
from genmesh_viewer.model.state import Result, State
from genmesh_viewer.picture.view import View

_ELASTIC = replace(
    _SCALAR,
    controls=vibration.controls,
    draw=vibration.draw,
    job=lambda state: vibration.vibration_request(state).job(state.mesh),
    script=lambda state: vibration.vibration_request(state).script(None),
    adopt=vibration.adopted,
    has_gap=lambda state: True,
)


def shown_request(state: State) -> ModesRequest | VibrationRequest:
    """What the Modes view is set up for."""
    return vibration.vibration_request(state) if _view(state) is _ELASTIC else modes_request(state)


def _view(state: State) -> View:
    return _ELASTIC if state[PROBLEM] == "elastic" else _SCALAR


def _view_of(result: Result) -> View:
    return _ELASTIC if isinstance(request_of(result.job), VibrationRequest) else _SCALAR


def _own(state: State) -> State:
    """Without a result of the other kind."""
    if NAME not in state.results or _view_of(state.results[NAME]) is _view(state):
        return state
    return replace(state, results={k: r for k, r in state.results.items() if k != NAME})


def _adopted(state: State, result: Result, earlier: Result | None) -> tuple[State, Result]:
    view = _view_of(result)
    assert view.adopt
    return view.adopt(state, result, earlier if earlier and _view_of(earlier) is view else None)


VIEW = replace(
    _SCALAR,
    controls=lambda state: _view(state).controls(_own(state)),
    draw=lambda state: _view(state).draw(_own(state)),
    job=lambda state: _view(state).job(state),
    script=lambda state: _view(state).script(state),
    has_gap=lambda state: _view(state).has_gap(state),
    adopt=_adopted,
)
