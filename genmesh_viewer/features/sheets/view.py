"""The Sheets view: the classes of parallel edges, and the Möbius ones that cannot be directed."""

from genmesh_viewer.features.sheets import settings as sheets
from genmesh_viewer.features.sheets.marks import PERIOD
from genmesh_viewer.features.sheets.panel import controls
from genmesh_viewer.features.sheets.picture import draw, is_animated
from genmesh_viewer.picture.view import View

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
