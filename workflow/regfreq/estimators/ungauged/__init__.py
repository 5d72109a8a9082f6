"""Floods at sites with no gauge, from their features."""
