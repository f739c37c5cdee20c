"""Mesh files. `reading` holds the table of formats; each reader fills a `Contents`."""
