"""Knowing where one is: axes, coordinates and measuring."""
