"""Flow and waves round a screen, by boundary elements."""
