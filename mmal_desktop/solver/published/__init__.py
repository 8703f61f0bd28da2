"""MNSEA, MSEA and NSGA-II, as published."""
