"""The compiled parts that all searches share."""

import mmal_desktop.kernels  # noqa: F401  (On Windows it lets numba load.)
