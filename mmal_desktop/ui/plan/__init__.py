"""The views of one plan."""
