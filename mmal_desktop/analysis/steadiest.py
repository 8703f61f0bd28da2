"""The launch order with the least part usage."""

from functools import lru_cache

import numpy as np

LONGEST_EXACT = 400


@lru_cache(maxsize=16)
def steadiest_sequence(counts: tuple[int, ...]) -> tuple[int, ...]:
    """Exact for cycles of up to 400 units. Longer ones launch each copy in the order of its ideal moment."""
    units = sum(counts)
    model = np.repeat(np.arange(len(counts)), counts)
    copy = np.concatenate([np.arange(1, count + 1) for count in counts])
    share = np.array(counts)[model] / units
    if units > LONGEST_EXACT or max(counts) == units:
        return tuple(model[np.argsort((copy - 0.5) / share, kind="stable")].tolist())

    from scipy.optimize import linear_sum_assignment  # Slow to import, and only needed here.

    # A copy launched at s raises its model's count from copy - 1 to copy for all later launches. That cost is
    # convex in the count, so an optimal assignment of copies to launches can keep each model's copies in order.
    launched = np.arange(1, units + 1)
    step = np.abs(copy[:, None] / launched - share[:, None]) - np.abs((copy[:, None] - 1) / launched - share[:, None])
    _, launch = linear_sum_assignment(np.cumsum(step[:, ::-1], axis=1)[:, ::-1])
    return tuple(model[np.argsort(launch)].tolist())
