"""Puts cracks of exact shape into a mesh, changing only the cells near them."""
