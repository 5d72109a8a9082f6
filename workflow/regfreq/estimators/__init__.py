"""Design floods and their bounds: by index flood, at one site, and at ungauged sites."""
