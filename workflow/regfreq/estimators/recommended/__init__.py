"""The recommended estimate."""
