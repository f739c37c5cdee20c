"""What the subjects of the Fields view share."""

from genmesh_viewer.model.options import Slider

NAME = "fields"
HEIGHT = Slider("fields.height", "Height", "Draw the field as a height; at zero, from above", 0.4)
