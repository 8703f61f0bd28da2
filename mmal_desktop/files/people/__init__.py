"""Reads the skill matrix that a plant keeps."""
