"""Opening a file: the archive that it is in, its kind and its encoding."""
