"""The Modes view."""
