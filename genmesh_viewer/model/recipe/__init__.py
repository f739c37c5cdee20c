"""Steps, and what relates one mesh of a document to the next."""
