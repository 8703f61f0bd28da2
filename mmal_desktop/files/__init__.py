"""Importers and the project file."""
