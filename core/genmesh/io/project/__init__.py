"""The `.genmesh` format."""
