"""Which plan to recommend, in four steps: holding the takt, few moves, little relief, then the best of the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.common.noise import FIGURE_NOISE, noise_in
from mmal_desktop.problem.goals import DEVIATION, GOAL, USAGE
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.moves import priced

WORTHWHILE_GAIN = 0.9
"""The moves must reach this share of the most that moving tasks can gain."""
MARGIN, LEAST_MARGIN = 0.1, 1e-4
"""Relief is close to the least within this share of it, or within this share of a takt per unit if that is more."""
_WORTH_A_MOVE = 1e-3
"""In takts per unit, which is half a minute a shift. No engineer retrains a worker to save less relief."""
_SPARING, _SPARE_MOVES = 1.3, 2
"""A plan that is close to the least relief and walks no more than today may take so many times the moves, and so many
more. Workers feel a longer walk at once, even where their station has the time for it."""


class Scored(Protocol):
    """What is needed of a `Plan`, which imports this module."""

    @property
    def relief(self) -> float: ...

    @property
    def room(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Recommendation:
    row: int
    close: Flags
    """The plans that steps 1 to 3 keep."""
    most_moves: int | None
    """What step 2 allows, on a line that runs today."""
    is_for_holding: bool
    """Whether step 1 has left any plan out."""


def recommend(
    instance: Instance,
    objectives: Floats,
    moves: Ints,
    parted: Ints,
    holds: Flags,
    plan_at: Callable[[int], Scored],
    walks_more: Flags | None = None,
) -> Recommendation:
    """For plans as rows. `plan_at` is asked only for the few whose cost or room to spare is needed."""
    close = holds.copy() if holds.any() else np.ones(len(holds), dtype=bool)
    most_moves, is_for_holding = None, not close.all()
    goal, per_unit = priced(objectives[:, GOAL], parted), instance.goal.per_unit(instance.cycle.units)
    is_sparing = close & (True if walks_more is None else ~walks_more)
    if instance.has_current_line:
        most_moves = _most_moves(instance, goal * per_unit, moves, parted, close, plan_at)
        close &= moves <= most_moves
    least = float(goal[close].min())
    close[close] = close_to_least(instance, goal[close])
    if most_moves is not None and not is_sparing[close].all():
        is_sparing &= close_to_least(instance, goal.clip(min=least)) & (moves <= _SPARING * most_moves + _SPARE_MOVES)
        if is_sparing.any():
            most_moves = max(most_moves, int(moves[is_sparing].min()))
            close = is_sparing & (moves <= most_moves)
    if goal[close].max() * per_unit <= FIGURE_NOISE * instance.launch_interval:  # Parting then costs nothing.
        close &= parted == parted[close].min()
    if most_moves is not None:
        close[close] = ~_is_outdone(moves[close], objectives[close, GOAL])
    others = objectives[:, [DEVIATION] if instance.is_sampled else [DEVIATION, USAGE]]  # A sample has no launch order.
    span = np.ptp(others, axis=0)
    span[span <= noise_in(others)] = np.inf
    distance = np.where(close, np.linalg.norm((others - others.min(axis=0)) / span, axis=1), np.inf)
    is_nearest = distance <= distance.min() + FIGURE_NOISE
    tied = np.flatnonzero(is_nearest & (parted == parted[is_nearest].min())).tolist()
    row = max(tied, key=lambda row: plan_at(row).room.min()) if len(tied) > 1 else tied[0]
    return Recommendation(row, close, most_moves, is_for_holding)


def _is_outdone(moves: Ints, goal: Floats) -> Flags:
    """Whether a plan with fewer moves has no more relief. Even work alone is worth no move."""
    is_outdone = np.zeros(len(moves), dtype=bool)
    for count in np.unique(moves):
        is_outdone |= (moves > count) & (goal >= goal[moves == count].min())
    return is_outdone


def close_to_least(instance: Instance, goal: Floats) -> Flags:
    """Step 3, for some plans' values of the line's goal."""
    relief, noise = goal * instance.goal.per_unit(instance.cycle.units), FIGURE_NOISE * instance.launch_interval
    least = float(relief.min())
    # Where times vary, every plan needs relief some day, and none at all is only a smaller trace than the others'.
    needs_none = least <= noise and not (instance.goal.is_running and instance.times_vary)
    return np.asarray(relief <= least + (0.0 if needs_none else _margin(instance, least)) + noise)


def _margin(instance: Instance, least: float) -> float:
    return max(MARGIN * least, LEAST_MARGIN * instance.launch_interval)


def _most_moves(
    instance: Instance, relief: Floats, moves: Ints, parted: Ints, kept: Flags, plan_at: Callable[[int], Scored]
) -> int:
    """Step 2, by priced relief. One of the kept plans has so many."""
    order = np.lexsort((relief, moves))
    order = order[kept[order]]
    rows = order[np.unique(moves[order], return_index=True)[1]]
    if prices := instance.prices:
        # What is paid for is true relief, whatever the goal. It is priced for the best plan with each number of moves.
        paid = priced(np.array([plan_at(row).relief for row in rows.tolist()]), parted[rows])
        total = moves[rows] * prices.move + prices.relief * paid
        return int(moves[rows][total <= total.min() * (1 + FIGURE_NOISE)].min())
    # A new launch order moves no task, so what it gains is no reason to move any.
    unmoved, least = relief[moves == moves.min()].min(), relief[rows].min()
    gain = unmoved - least
    if gain <= max(_margin(instance, least), _WORTH_A_MOVE * instance.launch_interval):
        return int(moves[rows[0]])
    return int(moves[rows][unmoved - relief[rows] >= WORTHWHILE_GAIN * gain * (1 - FIGURE_NOISE)].min())
