"""Which plan to recommend, in three steps: few moves, then little relief, then the best of the rest."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mmal_desktop.model.arrays import Flags, Floats
from mmal_desktop.model.line import Line
from mmal_desktop.model.noise import FIGURE_NOISE, noise_in
from mmal_desktop.model.objectives import DEVIATION, GOAL, USAGE, per_unit

WORTHWHILE_GAIN = 0.9
"""The moves must reach this share of the most that moving tasks can gain."""
MARGIN, LEAST_MARGIN = 0.1, 1e-4
"""Relief is close to the least within this share of it, or within this share of a takt per unit if that is more."""


@dataclass(frozen=True, eq=False)
class Recommendation:
    row: int
    close: Flags
    """The plans that steps 1 and 2 keep."""
    most_moves: int | None
    """What step 1 allows, on a line that runs today."""


def recommend(line: Line, objectives: Floats, moves: Floats, room: Callable[[int], float]) -> Recommendation:
    """For plans as rows. `room` gives a row's room to spare at its tightest station, and is asked only in a tie."""
    relief = objectives[:, GOAL] * per_unit(line)
    most_moves = _most_moves(line, relief, moves) if line.has_current_line else None
    close = moves <= (np.inf if most_moves is None else most_moves)
    close[close] = close_to_least(line, objectives[close, GOAL])
    others = objectives[:, [DEVIATION, USAGE]]
    span = np.ptp(others, axis=0)
    span[span <= noise_in(others)] = np.inf
    distance = np.where(close, np.linalg.norm((others - others.min(axis=0)) / span, axis=1), np.inf)
    tied = np.flatnonzero(distance <= distance.min() + FIGURE_NOISE).tolist()
    return Recommendation(max(tied, key=room) if len(tied) > 1 else tied[0], close, most_moves)


def close_to_least(line: Line, goal: Floats) -> Flags:
    """Step 2, for some plans' values of the line's goal."""
    relief, noise = goal * per_unit(line), FIGURE_NOISE * line.launch_interval
    least = float(relief.min())
    # Where times vary, every plan needs some relief, though it may be too little to count.
    needs_none = least <= noise and not (line.goal == "relief" and line.times_vary)
    return np.asarray(relief <= least + (0.0 if needs_none else _margin(line, least)) + noise)


def _margin(line: Line, least: float) -> float:
    return max(MARGIN * least, LEAST_MARGIN * line.launch_interval)


def _most_moves(line: Line, relief: Floats, moves: Floats) -> int:
    costs = line.costs
    if costs.wage is not None and costs.per_move is not None:
        total = moves * costs.per_move + relief * line.yearly_relief_cost(1.0) * costs.months / 12
        return int(moves[total <= total.min() * (1 + FIGURE_NOISE)].min())
    # A new launch order moves no task, so what it gains is no reason to move any.
    unmoved, least = relief[moves == moves.min()].min(), relief.min()
    gain = unmoved - least
    if gain <= _margin(line, least):
        return int(moves.min())
    return int(moves[unmoved - relief >= WORTHWHILE_GAIN * gain * (1 - FIGURE_NOISE)].min())
