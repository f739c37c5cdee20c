"""What the user is working on, as immutable values. It knows neither Qt nor VTK."""
