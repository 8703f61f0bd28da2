"""The compiled parts of the published algorithms."""
