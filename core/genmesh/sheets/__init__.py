"""Sheets of parallel edges, after "On orienting edges" by Agelek, Anderson, Bangerth and Barth."""

from genmesh.sheets.convention import is_consistent
from genmesh.sheets.extruding import extrude
from genmesh.sheets.finding import Sheets, find
from genmesh.sheets.orienting import orient
from genmesh.sheets.repairing import repair
from genmesh.sheets.subdividing import subdivide

__all__ = ["Sheets", "extrude", "find", "is_consistent", "orient", "repair", "subdivide"]
