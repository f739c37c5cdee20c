"""Salome's MED format."""
