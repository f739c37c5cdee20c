"""Arrays, caches, memory and wording. Nothing here knows of meshes."""
