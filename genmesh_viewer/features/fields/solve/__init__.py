"""A boundary value problem."""
