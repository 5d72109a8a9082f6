"""Opening a file: its kind and its encoding."""
