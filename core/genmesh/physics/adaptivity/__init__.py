"""Estimated errors, and refinement where they are."""
