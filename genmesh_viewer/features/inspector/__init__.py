"""The Adjacency view, and the inspector: finding a selection, explaining it and drawing it."""
