"""The hybrid high-order method, whose unknowns live on cells and generalized facets."""
