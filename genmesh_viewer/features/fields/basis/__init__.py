"""Whitney forms, one at a time."""
