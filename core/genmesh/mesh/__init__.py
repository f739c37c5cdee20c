"""What a generalized mesh is: cells, their pairing, groups, data, and the map to another mesh."""
