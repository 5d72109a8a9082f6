"""Regional frequency analysis by L-moments."""

__version__ = "0.1.0"
