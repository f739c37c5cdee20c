"""Eigenmodes: of Laplace and Maxwell, and those of a mesh that is being edited."""
