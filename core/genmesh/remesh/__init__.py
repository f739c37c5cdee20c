"""Whatever gives a new mesh, with the map from the old one."""
