"""Rids a plan of the walks and tool changes that another working order saves at no cost. A light station hardly
changes the goal, so annealing leaves them there."""

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.jit import fill, inline, step
from mmal_desktop.kernels.random_numbers import Stream
from mmal_desktop.solver.scheduled.kernels import moves
from mmal_desktop.solver.scheduled.kernels.gaps import begin_round, go_to, way_back
from mmal_desktop.solver.scheduled.kernels.layout import BETWEEN, GOAL, MOVES, PARTED, Layout, hands_of
from mmal_desktop.solver.scheduled.kernels.moves import AT_RANK, Change
from mmal_desktop.solver.scheduled.kernels.problem import CrewProblem
from mmal_desktop.solver.scheduled.kernels.restoring import unseen_gain
from mmal_desktop.solver.scheduled.kernels.scoring import count_parts
from mmal_desktop.solver.scheduled.kernels.timing import EFFORT
from mmal_desktop.solver.scheduled.kernels.trials import keeps


@inline
def _round_time(problem: CrewProblem, layout: Layout, own: Ints, first: int, last: int, to: int) -> float:
    """Between a worker's tasks, on a unit that needs all, if those from `first` to before `last` stood at `to`."""
    stance, time, length = layout.stances[-1, 0, 0], 0.0, last - first
    begin_round(stance)
    for place in range(len(own)):
        rest = place if place < to else place - length
        at = first + place - to if to <= place < to + length else rest if rest < first else rest + length
        time += go_to(problem.further, stance, own[at])
    layout.load.sizes[EFFORT] += 4 * len(own)
    return time + way_back(problem.further, stance, stance)


@inline
def _run_from(problem: CrewProblem, layout: Layout, own: Ints, first: int) -> int:
    """The end of the run of tasks with no time between them. A task for two is a run of its own."""
    stance, last = layout.stances[-1, 0, 0], first + 1
    begin_round(stance)
    go_to(problem.further, stance, own[first])
    while last < len(own) and not (layout.partners[own[first]] or layout.partners[own[last]]):
        if go_to(problem.further, stance, own[last]) > 0:
            break
        last += 1
    return last


@inline
def _open_places(problem: CrewProblem, change: Change, own: Ints, first: int, last: int) -> tuple[int, int]:
    """The earliest and the latest place of a run, by the precedences among the worker's own tasks."""
    mark, low, high = moves.new_mark(change), first, last
    for at in range(first, last):
        change.marks[own[at]] = mark
    while low and not moves.has_marked(problem.after.start, problem.after.members, own[low - 1], change.marks, mark):
        low -= 1
    while high < len(own) and not moves.has_marked(
        problem.before.start, problem.before.members, own[high], change.marks, mark
    ):
        high += 1
    return low, high - (last - first)


@step
def _is_kept(
    problem: CrewProblem, layout: Layout, change: Change, sequence: Ints, run: Ints, follows: int, rng: Stream
) -> bool:
    """Puts the run after this task, or with -1 first, if that saves time and costs neither relief nor a move."""
    station, rank, mark = layout.stations[run[0]], 0, moves.new_mark(change)
    old, new, weights = layout.parts[station], change.parts[0], change.parts[-1]
    for task in run:
        change.marks[task] = mark
    for task in layout.lists[station, : layout.counts[station] if follows >= 0 else 0]:
        rank += change.marks[task] != mark
        if task == follows:
            break
    moves.begin(change)
    if moves.relocate(problem, layout, change, run, station, layout.seats[run[0]], AT_RANK - rank, rng):
        count_parts(problem, layout, station, sequence, new)
        fill(weights, 0.0)
        weights[GOAL], slack = 1.0, unseen_gain(problem, old[GOAL])
        is_better = (
            new[BETWEEN] < old[BETWEEN] - problem.noise and new[MOVES] <= old[MOVES] and new[PARTED] <= old[PARTED]
        )
        if is_better and keeps(problem, layout, change, sequence, weights, problem.max_moves, slack, np.inf):
            return True
    moves.take_back(problem, layout, change)
    return False


@inline
def _shorten(
    problem: CrewProblem, layout: Layout, change: Change, sequence: Ints, station: int, seat: int, rng: Stream
) -> None:
    """By the first run that it pays to do at another place in the worker's order."""
    count = first = 0
    for task in layout.lists[station, : layout.counts[station]]:
        change.own[count] = task
        count += hands_of(layout, task) >> seat & 1
    own = change.own[:count]
    now = _round_time(problem, layout, own, 0, 0, 0)
    while first < count and now > 0:
        last = _run_from(problem, layout, own, first)
        low, high = _open_places(problem, change, own, first, last)
        for to in range(low, high + 1):
            if to != first and _round_time(problem, layout, own, first, last, to) < now - problem.noise:
                follows = -1 if to == 0 else own[to - 1 if to < first else to - 1 + last - first]
                if _is_kept(problem, layout, change, sequence, own[first:last], follows, rng):
                    return
        first = last


@step
def shorten_gaps(problem: CrewProblem, layout: Layout, change: Change, sequence: Ints, rng: Stream) -> None:
    for station in range(len(layout.counts)):
        while not change.is_shortened[station]:
            change.is_shortened[station] = 1
            for seat in range(problem.seats):
                _shorten(problem, layout, change, sequence, station, seat, rng)
