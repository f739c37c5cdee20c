"""What may be wrong with a mesh or its fracture. `survey.findings` looks for all of it."""
