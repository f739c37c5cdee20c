"""Whitney forms (Section 5 of "Fractured meshes") and their derivatives."""
