"""`regfreq run`: a whole study."""
