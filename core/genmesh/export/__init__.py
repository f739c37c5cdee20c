"""Writing meshes. `writing` is the way in; `building` makes the `Output` that each writer takes."""
