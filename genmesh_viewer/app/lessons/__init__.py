"""Guided lessons: their files, their scenes, and the tab that plays them."""
