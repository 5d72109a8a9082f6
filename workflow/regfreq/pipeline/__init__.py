"""What the Snakefile needs to know of a configuration. It imports nothing heavy, as every start runs it."""
