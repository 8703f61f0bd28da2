"""The compiled local search for a list of orders."""
