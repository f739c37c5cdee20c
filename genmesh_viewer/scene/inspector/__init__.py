"""The inspector: finding a selection, explaining it in the dock, and drawing it over a view."""
