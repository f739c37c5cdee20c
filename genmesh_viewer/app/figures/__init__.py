"""A view as a file: PNG, SVG, PDF or GIF."""
