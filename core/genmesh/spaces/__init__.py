"""Unknowns on a mesh and their matrices, and the functions that they stand for."""
