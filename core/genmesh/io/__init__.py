"""Files. `reader` and `writer` are the ways in, and `formats/` holds each format."""
