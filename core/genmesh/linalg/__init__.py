"""Linear algebra that knows nothing of meshes: matrices in, vectors out."""
