"""What the subjects of the Fields view share."""

from genmesh_viewer.model.options import Slider, Toggle

NAME = "fields"
HEIGHT = Slider("fields.height", "Height", "Draw the field as a height; at zero, from above", 0.4)
CONTOURS = Toggle("fields.contours", "Contour lines", "Draw lines of equal value", True)
EDGES = Toggle("fields.edges", "Edges", "Draw the edges of the mesh", False)
PROBE_TOOL = "probe"
