"""What the sheets add to the application."""

from genmesh_viewer.features import Feature
from genmesh_viewer.features.sheets.steps import Orient, Repair, Subdivide
from genmesh_viewer.features.sheets.tool import Sheet
from genmesh_viewer.features.sheets.view import VIEW

FEATURE = Feature(views=(VIEW,), tools=(Sheet(),), steps=(Repair, Subdivide, Orient))
