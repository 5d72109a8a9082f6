"""Partial pooling: each site's L-moment ratios, drawn toward those of similar sites as far as the data ask."""
