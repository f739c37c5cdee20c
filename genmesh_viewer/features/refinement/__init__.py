"""Local refinement, at the fronts or under a brush."""
