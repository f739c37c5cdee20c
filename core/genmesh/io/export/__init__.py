"""From a generalized mesh to the ordinary `Output` that each format's writer takes."""
