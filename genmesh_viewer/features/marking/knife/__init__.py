"""The exact forms of the Segment, Path, Disc and network tools, which change the mesh."""
