"""What the checks add to the application."""

from genmesh_viewer.features import Feature
from genmesh_viewer.features.checks.marks import with_problems
from genmesh_viewer.features.checks.page import PAGE
from genmesh_viewer.features.checks.steps import Recover, Weld

FEATURE = Feature(pages=(PAGE,), overlays=(with_problems,), steps=(Weld, Recover))
