"""The precedence diagram."""
