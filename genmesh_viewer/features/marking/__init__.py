"""The tools that mark a fracture."""
