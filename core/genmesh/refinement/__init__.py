"""Splitting cells into smaller ones, keeping adjacency, cuts and groups."""
