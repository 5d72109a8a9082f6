"""`regfreq fit`: one site at a time."""
