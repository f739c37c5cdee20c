"""From a state to a picture. It knows no Qt, and only `stage` and `offscreen` load VTK."""
