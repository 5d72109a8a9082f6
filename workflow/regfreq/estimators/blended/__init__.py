"""Partial pooling: each site's L-moment ratios, drawn toward those of similar sites."""
