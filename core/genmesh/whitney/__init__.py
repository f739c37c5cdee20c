"""Whitney forms (Section 5 of "Fractured meshes"), and the Maxwell modes built on them."""
