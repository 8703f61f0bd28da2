"""Frozen values: a line, its plans, and a project."""
