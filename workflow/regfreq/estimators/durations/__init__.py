"""Several durations together: what each tells of the others, and curves that never cross."""
