"""Works out what a change costs, and keeps it if that is little enough."""

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import copy, inline, step
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.solver.scheduled.kernels import moves
from mmal_desktop.solver.scheduled.kernels.estimate import estimate_relief, keep_slot
from mmal_desktop.solver.scheduled.kernels.layout import (
    BETWEEN,
    BREAKS,
    CUTS,
    DELAY,
    DEVIATION,
    GOAL,
    MOVES,
    OVERLOADED,
    PARTED,
    USAGE,
    WAITING,
    Layout,
)
from mmal_desktop.solver.scheduled.kernels.moves import Change
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem
from mmal_desktop.solver.scheduled.kernels.scoring import (
    add_up,
    add_up_work,
    count_cuts,
    count_parts,
    deviation_of,
    summarise_parts,
    time_parts,
    tool_breaks,
    usage_of,
    weigh_loads,
)
from mmal_desktop.solver.scheduled.kernels.timing import EFFORT

_EFFORT_A_STATION = 100


@inline
def _estimate(problem: CrewProblem, layout: Layout, sequence: Ints, first: int, parts: Floats, is_rough: bool) -> float:
    """Fills in the goal for the slots from `first` on, and returns the sum."""
    estimate, goal = layout.estimate, 0.0
    layout.load.sizes[EFFORT] += estimate_relief(problem, estimate, sequence, first, first + len(parts), is_rough)
    for row in range(len(parts)):
        parts[row, GOAL] = estimate.relief[first + row]
        goal += parts[row, GOAL]
    return goal


@inline
def _usage(problem: CrewProblem, layout: Layout, sequence: Ints) -> float:
    layout.load.sizes[EFFORT] += len(sequence) * len(problem.counts)
    return usage_of(problem, layout, sequence)


@step
def _cost_of_ways_back(problem: CrewProblem, layout: Layout, sequence: Ints, weights: Floats, parts: Floats) -> float:
    """They depend on which unit comes next. Fills in every station's loads for this launch order."""
    cost = 0.0
    for station in range(len(parts)):
        weigh_loads(problem, layout, station, station, sequence, parts[station])
        for part in OVERLOADED, BETWEEN:
            cost += weights[part] * (parts[station, part] - layout.parts[station, part])
    return float(cost + weights[DEVIATION] * (deviation_of(problem, parts) - layout.totals[DEVIATION]))


@step
def _changed_deviation(problem: CrewProblem, layout: Layout, change: Change) -> float:
    for station in range(len(layout.counts)):
        copy(change.line_parts[station], layout.parts[station])
    for which in range(moves.touched_count(change)):
        copy(change.line_parts[moves.touched(change, which)], change.parts[which])
    layout.load.sizes[EFFORT] += 10 * len(layout.counts)
    return deviation_of(problem, change.line_parts)


@step
def try_launches(
    problem: CrewProblem, layout: Layout, change: Change, sequence: Ints, weights: Floats, slack: float, rng: Stream
) -> bool:
    """Keeps a change of the launch order if it costs no more than `slack`."""
    copy(change.sequence, sequence)
    moves.move_launch(change.sequence, rng)
    usage = _usage(problem, layout, change.sequence) if weights[USAGE] else 0.0
    parts = change.parts[: len(layout.counts)]
    for station in range(len(parts)):
        copy(parts[station], layout.parts[station])
    if problem.further.has_gaps:
        slack -= _cost_of_ways_back(problem, layout, change.sequence, weights, parts)
    left = layout.totals[GOAL] + (slack - weights[USAGE] * (usage - layout.totals[USAGE])) / weights[GOAL]
    if problem.varies and left >= 0:
        left -= _estimate(problem, layout, change.sequence, 0, parts, False)
    for station in range(len(parts)):
        if left < 0:
            return False
        if problem.varies:
            count_cuts(problem, layout, station, change.sequence, parts[station])
        else:
            time_parts(problem, layout, station, change.sequence, left, parts[station])
            left -= parts[station, GOAL]
        if left < 0 or parts[station, CUTS]:
            return False
    for station in range(len(parts)):
        copy(layout.parts[station], parts[station])
    copy(sequence, change.sequence)
    add_up(problem, layout, usage if weights[USAGE] else _usage(problem, layout, sequence))
    return True


@inline
def _is_timed_within(
    problem: CrewProblem, layout: Layout, change: Change, sequence: Ints, weights: Floats, slack: float, price: float
) -> bool:
    """Fills in the touched stations' goal, waiting and cuts, unless they cost more than `slack`."""
    count, spare, least = moves.touched_count(change), len(layout.counts), 0.0
    for which in range(count - 1, -1, -1):  # The station that gains a task is the likelier to refuse.
        if slack < weights[GOAL] * least:
            return False
        station, new = moves.touched(change, which), change.parts[which]
        if problem.varies:
            summarise_parts(problem, layout, station, spare + which, new)
            count_cuts(problem, layout, station, sequence, new)
        else:
            time_parts(problem, layout, station, sequence, slack / weights[GOAL] - least, new)
        slack, least = slack - weights[WAITING] * new[WAITING], least + new[GOAL]
        if new[CUTS]:
            slack -= price * new[CUTS]
    for is_rough in True, False:
        if problem.varies and slack >= weights[GOAL] * least:
            least = _estimate(problem, layout, sequence, spare, change.parts[:count], is_rough)
    return bool(slack >= weights[GOAL] * least)


@step
def keeps(
    problem: CrewProblem,
    layout: Layout,
    change: Change,
    sequence: Ints,
    weights: Floats,
    most_moves: int,
    slack: float,
    price: float,
) -> bool:
    """Keeps the change if it costs no more than `slack`, with this price on a break. Cheap parts are counted first."""
    count = moves.touched_count(change)
    breaks, moved = -max(0.0, layout.totals[MOVES] - most_moves), layout.totals[MOVES]
    for which in range(count):
        old, new = layout.parts[moves.touched(change, which)], change.parts[which]
        count_parts(problem, layout, moves.touched(change, which), sequence, new)
        breaks, moved = breaks + new[BREAKS] - old[BREAKS] - old[CUTS], moved + new[MOVES] - old[MOVES]
        for part in DEVIATION, MOVES, PARTED, OVERLOADED, BETWEEN, DELAY:
            slack -= weights[part] * (new[part] - old[part])
        slack += weights[GOAL] * old[GOAL] + weights[WAITING] * old[WAITING]
    layout.load.sizes[EFFORT] += _EFFORT_A_STATION * count
    if problem.further.has_own_mean:
        slack -= weights[DEVIATION] * (_changed_deviation(problem, layout, change) - layout.totals[DEVIATION])
    breaks += max(0.0, moved - most_moves)
    if count > 1 and len(problem.scarcity.amounts) > problem.scarcity.limits:
        breaks += tool_breaks(problem, layout) - layout.totals[BREAKS] + layout.totals[CUTS]
        for station in range(len(layout.counts)):
            breaks += layout.parts[station, BREAKS]
    if breaks:  # The price may be infinite.
        slack -= price * breaks
    if not _is_timed_within(problem, layout, change, sequence, weights, slack, price):
        return False
    for which in range(count):
        station = moves.touched(change, which)
        copy(layout.parts[station], change.parts[which])
        add_up_work(problem, layout, station, station)
        change.is_restored[station] = change.is_shortened[station] = 0
        if problem.varies:
            keep_slot(layout.estimate, len(layout.counts) + which)
    copy(change.posts, layout.posts)
    add_up(problem, layout, layout.totals[USAGE])
    return True
