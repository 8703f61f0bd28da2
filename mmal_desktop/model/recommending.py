"""Which plan to recommend, in three steps: few moves, then little relief, then the best of the rest."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from mmal_desktop.model.arrays import Flags, Floats, Ints
from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import FIGURE_NOISE, noise_in
from mmal_desktop.model.objectives import DEVIATION, GOAL, USAGE, per_unit
from mmal_desktop.model.trace import Trace

WORTHWHILE_GAIN = 0.9
"""The moves must reach this share of the most that moving tasks can gain."""
MARGIN, LEAST_MARGIN = 0.1, 1e-4
"""Relief is close to the least within this share of it, or within this share of a takt per unit if that is more."""


class Scored(Protocol):
    """What is needed of a `Plan`, which imports this module."""

    @property
    def relief(self) -> float: ...

    @property
    def repeating(self) -> Trace: ...


@dataclass(frozen=True, eq=False)
class Recommendation:
    row: int
    close: Flags
    """The plans that steps 1 and 2 keep."""
    most_moves: int | None
    """What step 1 allows, on a line that runs today."""


def recommend(line: Line, objectives: Floats, moves: Ints, plan_at: Callable[[int], Scored]) -> Recommendation:
    """For plans as rows. `plan_at` is asked only for the few whose cost or room to spare is needed."""
    relief = objectives[:, GOAL] * per_unit(line)
    most_moves = _most_moves(line, relief, moves, plan_at) if line.has_current_line else None
    close = moves <= (np.inf if most_moves is None else most_moves)
    close[close] = close_to_least(line, objectives[close, GOAL])
    others = objectives[:, [DEVIATION, USAGE]]
    span = np.ptp(others, axis=0)
    span[span <= noise_in(others)] = np.inf
    distance = np.where(close, np.linalg.norm((others - others.min(axis=0)) / span, axis=1), np.inf)
    tied = np.flatnonzero(distance <= distance.min() + FIGURE_NOISE).tolist()
    row = max(tied, key=lambda row: plan_at(row).repeating.room.min()) if len(tied) > 1 else tied[0]
    return Recommendation(row, close, most_moves)


def close_to_least(line: Line, goal: Floats) -> Flags:
    """Step 2, for some plans' values of the line's goal."""
    relief, noise = goal * per_unit(line), FIGURE_NOISE * line.launch_interval
    least = float(relief.min())
    return np.asarray(relief <= least + (0.0 if least <= noise else _margin(line, least)) + noise)


def _margin(line: Line, least: float) -> float:
    return max(MARGIN * least, LEAST_MARGIN * line.launch_interval)


def _most_moves(line: Line, relief: Floats, moves: Ints, plan_at: Callable[[int], Scored]) -> int:
    costs, order = line.costs, np.lexsort((relief, moves))
    rows = order[np.unique(moves[order], return_index=True)[1]]
    if costs.wage is not None and costs.per_move is not None:
        # What is paid for is true relief, whatever the goal. It is priced for the best plan with each number of moves.
        yearly = np.array([line.yearly_relief_cost(plan_at(row).relief) for row in rows.tolist()])
        total = moves[rows] * costs.per_move + yearly * costs.months / 12
        return int(moves[rows][total <= total.min() * (1 + FIGURE_NOISE)].min())
    # A new launch order moves no task, so what it gains is no reason to move any.
    unmoved, least = relief[moves == moves.min()].min(), relief.min()
    gain = unmoved - least
    if gain <= _margin(line, least):
        return int(moves.min())
    enough = rows[unmoved - relief[rows] >= WORTHWHILE_GAIN * gain * (1 - FIGURE_NOISE)].tolist()
    # Where a closed station or a limit forces moves, the plan with the fewest may be so bad that a tenth of the gain
    # still leaves a worker behind.
    holding = (row for row in enough if moves.min() > 0 and not plan_at(row).repeating.overflow.any())
    return int(moves[next(holding, enough[0])])
