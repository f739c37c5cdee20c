"""The settings of the Modes view."""

from genmesh.spaces.lagrange.space import HIGHEST_ORDER
from genmesh_viewer.model.edits.adaptation import tolerance_option
from genmesh_viewer.model.estimates import error_toggle
from genmesh_viewer.model.options import (
    Choice,
    Count,
    Slider,
    Toggle,
    condition_choices,
    method_choice,
)

NAME = "modes"
PERIOD = 2.0
"""Seconds per swing, the same for every mode."""

_WALLS = (("dirichlet", "Conducting"), ("neumann", "Magnetic wall"))

PROBLEM = Choice(
    "modes.problem",
    "Problem",
    "Laplace: −Δu = λu for a scalar. Maxwell: curl curl E = λE for a vector, with edge elements. "
    "Elastic: the vibration of a plate or a solid",
    "laplace",
    (("laplace", "Laplace"), ("maxwell", "Maxwell"), ("elastic", "Elastic")),
)
COUNT = Count("modes.count", "Modes", "How many of the lowest modes to find", 10, 1, 200)
ORDER = Count("modes.order", "Order", "The polynomial degree in each cell", 1, 1, HIGHEST_ORDER)
METHOD = method_choice("modes.method")
BOUNDARY, FRACTURE = condition_choices("modes")
MAXWELL_BOUNDARY = Choice(
    "modes.maxwell_boundary",
    "Boundary",
    "E is normal to a conducting boundary, and runs along a magnetic wall",
    "dirichlet",
    _WALLS,
)
MAXWELL_FRACTURE = Choice(
    "modes.maxwell_fracture",
    "Fracture",
    "E is normal to a conducting fracture, and runs along a magnetic wall",
    "dirichlet",
    _WALLS,
)
TOLERANCE = tolerance_option("modes.tolerance", "of every eigenvalue", 1e-3)
SHOW_ERROR = error_toggle("modes.error")
CHOSEN = Count(
    "modes.chosen", "Mode", "The mode shown; -1 for the first that is not constant", -1, -1
)
HEIGHT = Slider("modes.height", "Height", "Draw the mode as a height; at zero, from above", 0.4)
SHOW_EDGES = Toggle("modes.edges", "Edges", "Draw the edges of the mesh", True)
