"""Lagrange elements of any order, with an unknown for each side of each node."""
