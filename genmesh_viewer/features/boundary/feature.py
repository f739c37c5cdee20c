"""What the Boundary view adds to the application."""

from genmesh_viewer.features import Feature
from genmesh_viewer.features.boundary.steps import Inflate
from genmesh_viewer.features.boundary.view import VIEW

FEATURE = Feature(views=(VIEW,), steps=(Inflate,))
