"""One stretch of local search: the unit of work that a thread takes."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.model.arrays import Floats, Ints
from mmal_desktop.solver.kernels.annealing import AnnealingSpace, anneal_balance, anneal_sequence, annealing_space
from mmal_desktop.solver.kernels.chance import Stream, below, uniform
from mmal_desktop.solver.kernels.corridor import resolve_window
from mmal_desktop.solver.kernels.cuts import MOST_STATIONS
from mmal_desktop.solver.kernels.jit import copy, inline, kernel, step
from mmal_desktop.solver.kernels.lanes import Lanes, new_lanes, simulate
from mmal_desktop.solver.kernels.paths import CorridorSpace, Sweep, corridor_space
from mmal_desktop.solver.kernels.walker import EFFORT, Aim, Finds, Walker, lane_effort, overload_price, record, rescore
from mmal_desktop.solver.problem import Problem, Rules

WINDOWS, SHIFTS, LAUNCHES = range(3)
_BURST = 30_000


class Course(NamedTuple):
    """The temperatures and the pressure are those at full heat, which falls from `first_heat` to `last_heat`."""

    effort: int
    shares: tuple[float, float, float]
    """Of the effort, for WINDOWS, SHIFTS and LAUNCHES."""
    region: tuple[int, int]
    """The first and the last station whose tasks may move."""
    temperature: float
    launch_temperature: float
    pressure: float
    first_heat: float
    last_heat: float
    borrowing: float
    """The share of windows that take their cuts from another balance."""


class WalkSpace(NamedTuple):
    corridor: CorridorSpace
    annealing: AnnealingSpace
    tasks: Lanes
    """Each task as the only one on a station."""
    alone: Floats
    spent: Floats


def walk_space(problem: Problem) -> WalkSpace:
    count = len(problem.work)
    tasks = new_lanes(problem, count)
    tasks.times[:, :count], tasks.load[:count], tasks.spans[:] = problem.times, problem.work, problem.spans.max()
    return WalkSpace(corridor_space(problem), annealing_space(problem), tasks, np.zeros(count), np.zeros(3))


@inline
def _between(rng: Stream, low: float, high: float) -> float:
    """Even on a logarithmic scale."""
    return float(low * (high / low) ** uniform(rng))


@step
def _draw_sweep(region: tuple[int, int], temperature: float, pressure: float, borrows: bool, rng: Stream) -> Sweep:
    """No one setting suits every line and every stage of a search, so each window draws its own."""
    stations = region[1] - region[0] + 1
    size = min(int(_between(rng, 2.0, MOST_STATIONS if borrows else 14.0)), stations)
    first = region[0] + min(max(0, below(rng, stations) - size // 2), stations - size)
    direction = 2 * below(rng, 2) - 1
    return Sweep(
        start=first if direction > 0 else first + size - 1,
        direction=direction,
        stations=size,
        blur=0.45 if borrows else _between(rng, 1.5, 20.0),
        cuts=int(_between(rng, 60.0, 500.0)),
        beam=int(_between(rng, 5.0, 40.0)),
        horizon=int(_between(rng, 1.5, 9.0)),
        reach=_between(rng, 0.7, 2.0),
        chosen=2 + below(rng, 4),
        lightest=2 * uniform(rng) ** 2,
        tolerance=_between(rng, 0.8, 9.0),
        evening=max(0.0, 1.3 * uniform(rng) - 0.3),
        temperature=temperature,
        pressure=pressure,
    )


@kernel
def walk(
    problem: Problem,
    rules: Rules,
    walker: Walker,
    aim: Aim,
    course: Course,
    guides: Ints,
    space: WalkSpace,
    finds: Finds,
    rng: Stream,
    stop: Ints,
) -> None:
    """Take turns among the three kinds of step while the heat falls. `guides` are balances to borrow cuts from."""
    tally, spent, tasks = walker.tally, space.spent, len(problem.work)
    began = tally[EFFORT]
    rescore(problem, rules, walker)
    record(problem, rules, walker, finds)
    simulate(problem, walker.sequence, space.tasks, tasks)
    tally[EFFORT] += lane_effort(problem, tasks)
    for task in range(tasks):
        overload = max(0.0, problem.work[task] - problem.mean_load)
        space.alone[task] = overload_price(problem, aim) * overload + aim.utility * space.tasks.utility[task]
    burst, began = max(_BURST, 4 * (tally[EFFORT] - began)), tally[EFFORT]
    for kind in range(3):
        spent[kind] = uniform(rng) * burst / course.shares[kind] if course.shares[kind] else np.inf
    while tally[EFFORT] < began + course.effort and not stop[0]:
        before = tally[EFFORT]
        heat = course.first_heat + (before - began) / course.effort * (course.last_heat - course.first_heat)
        temperature, changed = course.temperature * heat**2, True
        if spent[WINDOWS] < min(spent[SHIFTS], spent[LAUNCHES]):
            kind, borrows = WINDOWS, uniform(rng) < course.borrowing
            sweep = _draw_sweep(course.region, temperature, course.pressure * max(0.0, heat - 0.15), borrows, rng)
            guide = guides[below(rng, len(guides))] if borrows else walker.assignment
            changed = resolve_window(problem, rules, walker, aim, sweep, guide, space.alone, space.corridor, rng, stop)
        elif spent[SHIFTS] < spent[LAUNCHES]:
            kind = SHIFTS
            anneal_balance(problem, rules, walker, aim, temperature, burst, course.region, space.annealing, finds, rng)
        else:
            kind, temperature = LAUNCHES, course.launch_temperature * heat**2
            anneal_sequence(problem, rules, walker, aim, temperature, burst, space.annealing, finds, rng)
        if changed:
            rescore(problem, rules, walker)
            record(problem, rules, walker, finds)
        spent[kind] += (tally[EFFORT] - before) / course.shares[kind]


@kernel
def pair(
    problem: Problem, rules: Rules, walker: Walker, assignments: Ints, sequences: Ints, finds: Finds, stop: Ints
) -> None:
    """Record these balances with these launch orders, row by row. The shorter list starts again."""
    for row in range(max(len(assignments), len(sequences))):
        if row and stop[0]:
            return
        copy(walker.assignment, assignments[row % len(assignments)])
        copy(walker.sequence, sequences[row % len(sequences)])
        rescore(problem, rules, walker)
        record(problem, rules, walker, finds)
