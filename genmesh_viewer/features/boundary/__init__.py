"""The Boundary view."""
