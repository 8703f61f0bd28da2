"""How far plans are from today's line: the tasks that they move, and the related tasks that they part.

Plans are rows, with the `Columns` of their routes. Without seats and steps, each station has one worker who takes the
usual order. That keeps today's order, and is taken to have related tasks next to each other. It has, unless a link
puts a new task between them.
"""

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.problem.instance import Instance

PARTING = 1.01
"""A parted pair makes a plan count as if it had so many times the relief. It changes no figure that is shown."""


def moved(instance: Instance, stations: Ints, seats: Ints | None = None, steps: Ints | None = None) -> Flags:
    """Whether each task has another worker than today, or another place among those that stay. No new task has."""
    today = np.array(instance.current_places, dtype=float)
    if seats is None or steps is None:
        return np.asarray(((stations != today) & ~np.isnan(today)) | (np.array(instance.current_seats) == -1))
    hands, seated = instance.hands, np.array(instance.current_hands, dtype=float)
    stations, today = stations[:, hands], today[hands]
    has_left = ((stations != today) & ~np.isnan(today)) | ((seats != seated) & ~np.isnan(seated))
    has_left = _by_task(instance, has_left)[:, hands]
    plans, tasks = np.nonzero(~has_left & ~np.isnan(today))
    if len(tasks):
        posts = (plans * len(instance.stations) + stations[plans, tasks]) * len(instance.crewing.seats)
        _, routes = np.unique(posts + seats[plans, tasks], return_inverse=True)
        ranks = np.full((routes.max() + 1, steps.max() + 1), -1)
        ranks[routes, steps[plans, tasks]] = np.array(instance.todays_ranks)[hands[tasks]]
        has_left[plans, tasks] = ~_longest_rise(ranks)[routes, steps[plans, tasks]]
    return _by_task(instance, has_left)


def _by_task(instance: Instance, by_hands: Flags) -> Flags:
    """A task for two has moved if either worker's part in it has."""
    by_task = by_hands[:, : len(instance.tasks)].copy()
    by_task[:, list(instance.pairs)] |= by_hands[:, len(instance.tasks) :]
    return by_task


def _longest_rise(ranks: Ints) -> Flags:
    """In each row, the most entries that rise from left to right. -1 is a gap. All rows go side by side."""
    (count, width), above = ranks.shape, int(ranks.max()) + 1
    # For each length, the least rank that ends a rise so long. Each row is lifted above the last, so one search serves.
    lift, first = np.arange(count) * (above + 1), np.arange(count) * width
    tails, lengths = np.repeat(lift + above, width), np.zeros_like(ranks)
    for step in range(width):
        rows = np.flatnonzero(ranks[:, step] >= 0)
        places = np.searchsorted(tails, lifted := lift[rows] + ranks[rows, step])
        tails[places], lengths[rows, step] = lifted, places - first[rows] + 1
    wanted, kept = lengths.max(axis=1), np.zeros(ranks.shape, dtype=bool)
    for step in reversed(range(width)):
        kept[:, step] = (lengths[:, step] == wanted) & (wanted > 0)
        wanted -= kept[:, step]
    return kept


def parted(instance: Instance, stations: Ints, seats: Ints | None = None, steps: Ints | None = None) -> Flags:
    """For each of the instance's related pairs, whether the one no longer directly follows the other."""
    first, second = np.array(instance.related, dtype=int).reshape(-1, 2).T
    is_apart = stations[:, first] != stations[:, second]
    if seats is not None and steps is not None:
        is_apart |= (seats[:, first] != seats[:, second]) | (steps[:, first] + 1 != steps[:, second])
    return np.asarray(is_apart)


def priced(goal: Floats, parted_pairs: Ints | Floats) -> Floats:
    """What plans' values of the goal count as, in the search and in the recommendation."""
    return np.asarray(goal * PARTING**parted_pairs)
