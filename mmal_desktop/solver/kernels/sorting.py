"""Sorting in a kernel. numpy's sorts allocate, and take seconds to compile."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import step

_RUN = 64


class SortSpace(NamedTuple):
    rows: Ints
    run: Floats


def sort_space(rows: int) -> SortSpace:
    return SortSpace(np.zeros(rows, dtype=np.uint32), np.zeros(_RUN))


@step
def sort_by(keys: Floats, rows: Ints, count: int, spare: SortSpace) -> None:
    """Stable merge sort of the first `count` rows by their keys. The first runs are sorted by counting, in vectors."""
    run = spare.run
    for low in range(0, count, _RUN):
        size = min(_RUN, count - low)
        for index in range(_RUN):
            run[index] = keys[rows[np.uint64(low + index)]] if index < size else np.inf
        for index in range(size):
            place, key = low, run[index]
            for rival in range(_RUN):
                place += (run[rival] < key) | ((run[rival] == key) & (rival < index))
            spare.rows[np.uint64(place)] = rows[np.uint64(low + index)]
    source, target, width, swapped = spare.rows, rows, _RUN, True
    while width < count:
        for low in range(0, count, 2 * width):
            middle, high = min(low + width, count), min(low + 2 * width, count)
            left, right = low, middle
            while left < middle and right < high:
                one, other = source[np.uint64(left)], source[np.uint64(right)]
                from_right = keys[other] < keys[one]
                target[np.uint64(left + right - middle)] = other if from_right else one
                left, right = left + 1 - from_right, right + from_right
            while left < middle:
                target[left + right - middle] = source[left]
                left += 1
            while right < high:
                target[right] = source[right]
                right += 1
        source, target, width, swapped = target, source, 2 * width, not swapped
    if swapped:
        for index in range(count):
            rows[index] = spare.rows[index]
