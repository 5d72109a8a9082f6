"""Floods from outside the gauged record."""
