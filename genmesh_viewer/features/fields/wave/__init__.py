"""A wave, played from a film."""
