"""A module or folder for each method of estimates.csv. `registry.py` lists them."""
