"""The worker and its process."""
