"""Records that look wrong. They are named, and never dropped or mended."""
