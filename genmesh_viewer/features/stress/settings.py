"""The settings of the Stress view. Those of the body are in `model/elasticity/body.py`."""

from genmesh.physics.elasticity.recovery import COMPONENTS
from genmesh_viewer.model.options import Choice, Count, Number, Toggle

NAME = "stress"

COLOUR = Choice(
    "stress.colour",
    "Colour",
    "What the body is coloured by. On the sides of a 3D crack, stress next to a front is averaged",
    "von_mises",
    (
        ("von_mises", "Von Mises"),
        ("principal", "Greatest principal"),
        *((name, f"σ{name}") for name in COMPONENTS),
        ("displacement", "Displacement"),
    ),
)
FACTOR = Choice(
    "stress.factor",
    "Front",
    "The intensity factor that the fronts are coloured by",
    "I",
    (("I", "K_I: opening"), ("II", "K_II: sliding"), ("III", "K_III: tearing")),
)
FRONT = Count("stress.front", "Front", "The front that is charted", 0)
TRUE_SCALE = Toggle(
    "stress.true_scale",
    "True scale",
    "Draw the displacements at their own size. Otherwise the Gap slider magnifies them",
    False,
)
EDGES = Toggle("stress.edges", "Edges", "Draw the edges of the mesh that was solved on", False)
REFINE = Toggle(
    "stress.refine", "Solve finer at the fronts", "On a graded copy. The mesh stays as it is", True
)
SHOW_BODY = Toggle("stress.body", "Material and loads", "Show their fields, to type in", False)
SHOW_LAW = Toggle("stress.law", "Steps and Paris's law", "Show their fields, to type in", False)
STEPS = Count("growth.steps", "Steps", "How many steps Grow takes", 10, 1, 200)
STEP = Number(
    "growth.step", "Length", "Of a step of the fastest point", 0.0, 0.0, blank="1/50 of the body"
)
EXPONENT = Number("growth.exponent", "Paris's m", "The m of da/dN = C ΔK^m", 3.0, 0.0)
COEFFICIENT = Number(
    "growth.coefficient", "Paris's C", "The C of da/dN = C ΔK^m", 0.0, 0.0, blank="Count no cycles"
)
