"""The mmal command."""
