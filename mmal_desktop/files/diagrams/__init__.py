"""Precedence diagrams from other programs: DOT, GraphML and draw.io."""
