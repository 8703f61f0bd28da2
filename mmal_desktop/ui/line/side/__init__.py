"""The settings beside the diagram."""
