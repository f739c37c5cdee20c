"""The `genmesh` and `genmesh-viewer` commands."""
