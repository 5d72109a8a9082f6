"""One module for each family of distributions. `regfreq.distributions.registry` lists them."""
