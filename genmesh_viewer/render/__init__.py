"""From a picture to pixels or vectors. The only VTK outside `qt/`."""
