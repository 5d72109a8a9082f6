"""Floods that change: trends and flood-rich decades that sites share, and the years ahead."""
