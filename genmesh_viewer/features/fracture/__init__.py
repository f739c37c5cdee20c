"""The Fracture view, and the Mesh tab with its fractures and groups."""
