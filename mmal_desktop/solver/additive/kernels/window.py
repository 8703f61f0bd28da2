"""A window: some neighbouring stations and their tasks, seen from the end at which its search starts.

Its stations have the places 0, 1, 2 … and cut c lies before place c. So the first and the last cut are fixed.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import inline, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform
from mmal_desktop.solver.additive.kernels.context import Context
from mmal_desktop.solver.additive.tuning import MOST_STATIONS, SIDE, WindowTuning
from mmal_desktop.solver.engine.ranges import Range
from mmal_desktop.solver.kernels.problem import Problem
from mmal_desktop.solver.kernels.sorting import SortSpace, sort_by, sort_space


class WindowSettings(NamedTuple):
    start: int
    direction: int
    """1 to go down the line from the station `start`, -1 to go up it."""
    stations: int
    cuts: int
    """How many candidates to list for each cut."""
    beam_width: int
    lookahead: int
    """Over how many stations a path's estimate spreads the work that is left."""
    shuffle: float
    """The tasks are ordered by their stations in the guide, but shuffled by about this many stations."""
    heaviest_set: float
    """The most work that crosses a cut either way, in mean loads."""
    tasks_a_set: int
    """How many tasks are chosen to cross a cut either way. The precedences may force more along."""
    lightest_task: float
    """Tasks with less work, in tolerances, cross a cut only when forced along."""
    tolerance: float
    """How far a cut's work may be from its target, as a multiple of how far the window's loads are off."""
    widest_tolerance: float
    """In mean loads."""
    levelling: float
    """Where that target is, from 0 at the present cut to 1 at an even spread of the window's work."""
    temperature: float


class Window(NamedTuple):
    size: Ints
    """One entry: the number of its tasks."""
    order: Ints
    """The window's tasks, in an order that keeps the precedences. Those nearest to a cut in it are tried first."""
    place: Ints
    """Of each task's station; below 0 before the window."""
    earliest: Ints
    """The first place that the rules leave each task."""
    latest: Ints
    movable: Ints
    """Cuts × bits: the task that a bit stands for, or -1."""
    bit: Ints
    """Cuts × tasks: the reverse."""
    keys: Floats
    sorting: SortSpace


def new_window(problem: Problem) -> Window:
    tasks = len(problem.work)
    places = np.zeros(tasks, np.int64), np.zeros(tasks, np.int64), np.zeros(tasks, np.int64)
    bits = np.full((MOST_STATIONS + 1, 2 * SIDE), -1, np.int64), np.full((MOST_STATIONS + 1, tasks), -1, np.int8)
    return Window(np.zeros(1, np.int64), np.zeros(tasks, np.uint32), *places, *bits, np.zeros(tasks), sort_space(tasks))


@inline
def station_at(settings: WindowSettings, place: int) -> int:
    return settings.start + place * settings.direction


@inline
def _log_uniform(rng: Stream, span: Range) -> float:
    return float(span.low * (span.high / span.low) ** uniform(rng))


@inline
def _between(rng: Stream, span: Range) -> float:
    return span.low + (span.high - span.low) * uniform(rng)


@step
def draw_window(
    tuning: WindowTuning, region: tuple[int, int], temperature: float, borrows: bool, rng: Stream
) -> WindowSettings:
    stations = region[1] - region[0] + 1
    size = min(int(_log_uniform(rng, tuning.borrowing_stations if borrows else tuning.stations)), stations)
    first = region[0] + min(max(0, below(rng, stations) - size // 2), stations - size)
    direction = 2 * below(rng, 2) - 1
    return WindowSettings(
        start=first if direction > 0 else first + size - 1,
        direction=direction,
        stations=size,
        cuts=int(_log_uniform(rng, tuning.cuts)),
        beam_width=int(_log_uniform(rng, tuning.beam_width)),
        lookahead=int(_log_uniform(rng, tuning.lookahead)),
        shuffle=tuning.borrowing_shuffle if borrows else _log_uniform(rng, tuning.shuffle),
        heaviest_set=_log_uniform(rng, tuning.heaviest_set),
        tasks_a_set=int(_between(rng, tuning.tasks_a_set)),
        lightest_task=tuning.lightest_task * uniform(rng) ** 2,
        tolerance=_log_uniform(rng, tuning.tolerance),
        widest_tolerance=tuning.widest_tolerance,
        levelling=max(0.0, _between(rng, tuning.levelling)),
        temperature=temperature,
    )


@step
def open_window(context: Context, settings: WindowSettings, guide: Ints, window: Window) -> None:
    """Fill in the tasks' places and their order.

    The order follows the guide. That is the assignment itself, or another plan's, whose cuts then become candidates.
    """
    problem, rules, assignment, rng = context.problem, context.rules, context.solution.assignment, context.rng
    keys, direction, tasks = window.keys, settings.direction, 0
    start = problem.predecessor_start if direction > 0 else problem.successor_start
    earlier = problem.predecessors if direction > 0 else problem.successors
    for index in range(len(assignment)):
        task = index if direction > 0 else len(assignment) - 1 - index
        place = window.place[task] = (assignment[task] - settings.start) * direction
        keys[task] = -np.inf
        if 0 <= place < settings.stations:
            first, last = rules.earliest[task] - settings.start, rules.latest[task] - settings.start
            window.earliest[task], window.latest[task] = (first, last) if direction > 0 else (-last, -first)
            key = guide[task] * direction + settings.shuffle * (uniform(rng) + uniform(rng))
            for arc in range(start[task], start[task + 1]):
                key = max(key, keys[earlier[arc]])
            keys[task], window.order[tasks] = key, task
            tasks += 1
    sort_by(keys, window.order, tasks, window.sorting)
    window.size[0] = tasks


@inline
def close_window(window: Window, cuts: int) -> None:
    """Take back the bits that the first `cuts` cuts gave out."""
    for cut in range(1, cuts):
        for bit in range(2 * SIDE):
            if window.movable[cut, bit] >= 0:
                window.bit[cut, window.movable[cut, bit]], window.movable[cut, bit] = -1, -1
