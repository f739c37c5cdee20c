"""Boundary elements on the inflation of a screen: flow past it, and waves scattered by it."""
