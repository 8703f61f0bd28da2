"""Finds a line in a table of any shape: its header, the roles of its columns, its rows, times, links and rules."""
