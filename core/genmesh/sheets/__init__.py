"""Sheets of parallel edges, after "On orienting edges" by Agelek, Anderson, Bangerth and Barth."""

from genmesh.sheets.classes import Sheets, find
from genmesh.sheets.convention import is_consistent
from genmesh.sheets.extrusion import extrude
from genmesh.sheets.moebius_repair import repair
from genmesh.sheets.orientation import orient
from genmesh.sheets.subdivision import subdivide

__all__ = ["Sheets", "extrude", "find", "is_consistent", "orient", "repair", "subdivide"]
