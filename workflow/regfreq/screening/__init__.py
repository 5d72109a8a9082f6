"""Checks of each record before it is pooled."""
