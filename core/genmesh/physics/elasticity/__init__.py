"""Linear elasticity on the split mesh: stress, vibration, intensity factors and growth."""
