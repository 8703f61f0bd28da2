"""Getting a line in: the preview of a table, and the ways that lead to it."""
