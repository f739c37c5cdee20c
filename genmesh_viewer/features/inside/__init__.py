"""Hiding cells, to see and reach the inside."""
