"""Compiling the kernels once, and keeping the result."""
