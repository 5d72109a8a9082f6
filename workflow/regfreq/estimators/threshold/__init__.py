"""Regional peaks over a threshold: design floods from every large flood of a daily or finer series."""
