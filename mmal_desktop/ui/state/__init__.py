"""The open document, undo and the running search."""
