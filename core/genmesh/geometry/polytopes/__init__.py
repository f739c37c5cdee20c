"""Geometry, quadrature and polynomials on cells of any shape."""
