"""Dynamic programming along a line through a map-like piece, keeping undominated states only.

A piece goes in, and an optimal set comes out. This reaches widths far beyond those of elimination,
but gives no tolerances.
"""
