"""Figures for a paper, drawn with Matplotlib: 180 mm wide, as PNG and SVG."""
