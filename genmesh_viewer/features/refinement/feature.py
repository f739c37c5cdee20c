"""What local refinement adds to the application."""

from genmesh_viewer.features import Feature
from genmesh_viewer.features.refinement.brush import RefiningBrush
from genmesh_viewer.features.refinement.steps import RefineCells, RefineFronts

FEATURE = Feature(tools=(RefiningBrush(),), steps=(RefineFronts, RefineCells))
