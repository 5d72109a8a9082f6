"""Forming regions and pooling groups from the characteristics of sites."""
