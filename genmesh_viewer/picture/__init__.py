"""What features draw with: plain arrays, and no VTK."""
