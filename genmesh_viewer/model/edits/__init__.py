"""Changing a document: taking and replacing steps, undo and redo."""
