"""The boundary value problem -div(A∇u) + cu = f."""
