"""The compiled loops, and the only place that imports numba. No kernel allocates: callers pass the arrays in."""
