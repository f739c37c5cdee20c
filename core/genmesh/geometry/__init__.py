"""What follows from coordinates: measures, signed volumes, quadrature and orientation."""
