"""The Sheets view: the classes of parallel edges, and the Möbius ones that cannot be directed."""

from genmesh_viewer.model import sheets
from genmesh_viewer.scene.view import View
from genmesh_viewer.scene.views.sheets.drawing import draw, is_animated
from genmesh_viewer.scene.views.sheets.marks import PERIOD
from genmesh_viewer.scene.views.sheets.panel import controls

VIEW = View(
    sheets.NAME,
    "Sheets",
    "The sheets of parallel edges, and whether the edges can be oriented",
    controls,
    draw=draw,
    job=sheets.job,
    animated=is_animated,
    period=lambda state: PERIOD,
)
