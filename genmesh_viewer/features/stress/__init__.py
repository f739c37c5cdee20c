"""The Stress view: supports and loads, intensity factors, and growth."""
