"""Where a long diagram breaks into bands, like lines of text. Each link across a break becomes two connectors."""

import itertools
from collections.abc import Collection, Sequence

import numpy as np

from mmal_desktop.charts.diagram.shapes import COLUMN, CONNECTOR_WIDTH, ROW
from mmal_desktop.problem.floor import Arc

VIEW = 940, 400
"""About the room that the diagram has above the table, in a window of 1366 × 768."""
_READABLE = 0.55
"""Names show from about this zoom, so a larger one is worth no break."""
_READABLE_ON_THE_PAGE = 0.36
"""What fits `VIEW` at this zoom shows its names when it has the whole page."""
_FEW_LINKS = 2.0
"""A diagram that will not be readable as a whole is broken only where so few links cross a break."""
_WORTH_IT, _A_CONNECTOR = 1.2, 0.985
"""Breaks must enlarge the diagram by the first factor. Each pair of connectors counts as shrinking it by the second."""
_NARROWEST, _WIDEST, _LEEWAY = 4, 80, 2
"""A band's columns, and how many sooner it may end if fewer links cross there."""
_A_PASSING_LINK, _SLACK = 0.25, 1.2
"""In rows; and how much higher a band comes out than its fullest column."""


def breaks(columns: Sequence[int], links: Sequence[Arc], barred: Collection[int]) -> list[int]:
    """The first column of each band after the first. `columns` has each box's, and no band starts at a barred one."""
    count = max(columns) + 1
    starts, ends = (np.array([columns[link[side]] for link in links], dtype=int) for side in (0, 1))
    arriving = np.bincount(ends, minlength=count + 1)
    crossing = (np.bincount(starts + 1, minlength=count + 1) - np.roll(arriving, 1)).cumsum()[:count]
    rows = np.bincount(columns) + _A_PASSING_LINK * (crossing - arriving[:count])

    def zoom(firsts: list[int]) -> float:
        bands = list(itertools.pairwise([0, *firsts, count]))
        width = max(end - first for first, end in bands) * COLUMN + min(2, len(firsts)) * CONNECTOR_WIDTH
        height = sum(_SLACK * rows[first:end].max() for first, end in bands) * ROW
        return float(min(_READABLE, VIEW[0] / width, VIEW[1] / height))

    def cut_to(width: int) -> list[int]:
        firsts = [0]
        while count - firsts[-1] > width:
            wish = firsts[-1] + width
            near = [first for first in range(wish, wish - _LEEWAY - 1, -1) if first not in barred]
            allowed = near or list(itertools.islice((c for c in range(wish, count) if c not in barred), 1))
            if not allowed:
                break
            firsts.append(min(allowed, key=crossing.__getitem__))
        return firsts[1:]

    def worth(firsts: list[int]) -> float:
        cut, fit = int(crossing[firsts].sum()), zoom(firsts)
        if fit >= _READABLE_ON_THE_PAGE:
            return fit * _A_CONNECTOR**cut
        return fit * _A_CONNECTOR ** min(cut, 10) if cut <= _FEW_LINKS * len(firsts) else 0.0

    best = max([[], *map(cut_to, range(min(count - 1, _WIDEST), _NARROWEST - 1, -1))], key=worth)
    return best if zoom(best) >= _WORTH_IT * zoom([]) else []
