"""What a cut makes: sides, fronts, counts, the inflation, and named fractures."""
