"""The application without its window: the registry, opening, saving, export, figures, lessons."""
