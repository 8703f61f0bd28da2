"""Putting a list of orders in sequence."""
