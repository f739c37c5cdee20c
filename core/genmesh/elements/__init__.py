"""Finite elements: from a generalized mesh to matrices."""
