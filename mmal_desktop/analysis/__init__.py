"""What a plan does on a line."""
