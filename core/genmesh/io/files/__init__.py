"""Bytes, text, XML and HDF5: what the formats share below the level of meshes."""
