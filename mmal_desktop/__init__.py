"""Balance and sequence a mixed-model assembly line."""
