"""Reading lists of orders."""
