"""What follows from cells and the pairing of their split facets, with no coordinates."""
