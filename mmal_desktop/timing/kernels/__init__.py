"""The quick forms of the timing that are compiled."""
