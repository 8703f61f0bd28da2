"""Figures, bounds and changes for a list of orders."""
