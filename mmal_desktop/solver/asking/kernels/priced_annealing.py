"""Annealing that may go against today's order, at a price for each pair of tasks that it turns round.

It takes every worker's time as a sum, so it only suggests. Plans come from the searches.
"""

from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Flags, Floats, Ints
from mmal_desktop.kernels.jit import copy, fill, inline, kernel, step
from mmal_desktop.kernels.random_numbers import Stream, below, exponential
from mmal_desktop.solver.additive.kernels.annealing import fits, keeps_limits
from mmal_desktop.solver.kernels.cost import least_goal
from mmal_desktop.solver.kernels.drift import Loads, new_loads, simulate, simulation_effort
from mmal_desktop.solver.kernels.problem import Problem, Rules

_NEXT_DOOR, _SWAP, _KINDS = 1, 2, 5
"""Of five steps, one shifts a task to the next worker, one to another task's, and three swap it with that task."""
STEPS_AT_ONCE = 16
"""Their loads fill the widest vector that is simulated. Few steps are taken, so few make another one stale."""
_DRAWS_A_STEP = 50
_ONE, _TWO, _ORIGIN, _TARGET = range(4)


class Posts(NamedTuple):
    """Where the workers stand, along the line."""

    place: Ints
    share: Floats
    """Of the units, which is less than all at a station with copies."""
    allowed: Flags
    """Tasks × posts."""


class Stretch(NamedTuple):
    """The part of the line that may change."""

    tasks: Ints
    """In about today's order. They are its members, and are numbered by their place here."""
    prices: Ints
    """Members × members: for putting the first on a later station than the second."""
    turned: Ints
    """The same, transposed."""


class Run(NamedTuple):
    first_post: int
    last_post: int
    first_member: int
    last_member: int
    reach: int
    """The members of a swap are at most so far apart."""
    price: float
    """What a price of 1 costs, in the goal."""
    overload: float
    """What work beyond the takt costs, beside its relief."""
    temperature: float
    effort: int


class Balance(NamedTuple):
    post: Ints
    """Each task's."""
    place: Ints
    loads: Loads
    """Each post's. Their `goal` has the cost of overload too."""
    sums: Floats
    """The rows of `Scarcity` × posts."""
    tolls: Ints
    """Places × members: the prices that it would pay there."""


class Steps(NamedTuple):
    """Those that are being tried. A shift has the same member twice."""

    ends: Ints
    """Steps × two members, the first one's post, and its target."""
    luck: Floats
    """By how much each may raise the cost."""
    loads: Loads
    """The origin's and the target's, for each."""


def new_steps(problem: Problem) -> Steps:
    ends = np.zeros((STEPS_AT_ONCE, 4), dtype=np.int64)
    return Steps(ends, np.zeros(STEPS_AT_ONCE), new_loads(problem, 2 * STEPS_AT_ONCE))


@step
def _load(problem: Problem, rules: Rules, posts: Posts, balance: Balance, sequence: Ints, overload: float) -> int:
    """Works out all that follows from each task's post, but the tolls. Returns the moves."""
    loads, moves = balance.loads, 0
    fill(loads.work, 0.0)
    for row in range(len(problem.times)):
        fill(loads.times[row], 0.0)
    for row in range(len(balance.sums)):
        fill(balance.sums[row], 0.0)
    for task in range(len(balance.post)):
        post = balance.post[task]
        balance.place[task] = posts.place[post]
        moves += rules.moves[task, posts.place[post]]
        loads.work[post] += problem.work[task] * posts.share[post]
        for row in range(len(problem.times)):
            loads.times[row, post] += problem.times[row, task] * _share(problem, posts, row, post)
        for row in range(len(balance.sums)):
            balance.sums[row, post] += rules.scarcity.amounts[row, task]
    simulate(problem, sequence, loads, len(posts.place))
    for post in range(len(posts.place)):
        loads.goal[post] += overload * least_goal(problem, loads.work[post])
    return moves


@inline
def _share(problem: Problem, posts: Posts, row: int, post: int) -> float:
    return float(posts.share[post] if row < len(problem.counts) else posts.share[post] ** 2)


@inline
def _add_tolls(stretch: Stretch, run: Run, tolls: Ints, member: int, origin: int, target: int) -> None:
    """For the others, once this member has gone from one place to another."""
    sign = 1 if target > origin else -1
    passed, passing = stretch.prices[member], stretch.turned[member]
    for place in range(min(origin, target), max(origin, target)):
        here, next_one = tolls[place], tolls[place + 1]
        for other in range(run.first_member, run.last_member + 1):
            here[other] += sign * passed[other]
            next_one[other] -= sign * passing[other]


@step
def _set_tolls(posts: Posts, stretch: Stretch, run: Run, balance: Balance) -> None:
    first, last = posts.place[run.first_post], posts.place[run.last_post]
    for member in range(run.first_member, run.last_member + 1):
        owed = 0
        for other in range(run.first_member, run.last_member + 1):
            owed += stretch.prices[member, other]
        balance.tolls[first, member] = 0
        for place in range(first + 1, last + 1):
            balance.tolls[place, member] = owed
    for member in range(run.first_member, run.last_member + 1):  # They start at the first place, and go to their own.
        place = min(max(int(balance.place[stretch.tasks[member]]), first), last)
        _add_tolls(stretch, run, balance.tolls, member, first, place)


@inline
def _toll(stretch: Stretch, tolls: Ints, one: int, two: int, here: int, there: int) -> int:
    """What the prices rise by."""
    toll = int(tolls[there, one] - tolls[here, one])
    if one != two and here != there:
        toll += tolls[here, two] - tolls[there, two] + stretch.prices[one, two] + stretch.prices[two, one]
    return toll


@step
def _propose(
    problem: Problem, posts: Posts, stretch: Stretch, run: Run, balance: Balance, steps: Steps, heat: float, rng: Stream
) -> tuple[int, int]:
    """Draws steps that a bound does not rule out, with their loads. Returns their number, and the effort."""
    members, crew = run.last_member - run.first_member + 1, -(-len(posts.place) // len(problem.spans))
    loads, tried, count, spent = balance.loads, steps.loads, 0, 0
    for _ in range(_DRAWS_A_STEP * STEPS_AT_ONCE):
        spent += 20
        one = two = run.first_member + below(rng, members)
        task = other = stretch.tasks[one]
        origin = balance.post[task]
        kind, way = below(rng, _KINDS), 2 * below(rng, 2) - 1
        if kind < _NEXT_DOOR:
            target = origin + way * (1 + below(rng, crew))
        else:
            far = one + way * (1 + below(rng, 1 + below(rng, run.reach)))
            if not run.first_member <= far <= run.last_member:
                continue
            target = balance.post[stretch.tasks[far]]
            if kind >= _SWAP:
                two, other = far, stretch.tasks[far]
        if origin == target or min(origin, target) < run.first_post or max(origin, target) > run.last_post:
            continue
        toll = _toll(stretch, balance.tolls, one, two, posts.place[origin], posts.place[target])
        luck, swaps, at = run.temperature * heat * heat * exponential(rng), one != two, 2 * count
        work = problem.work[task] - swaps * problem.work[other]
        tried.work[at] = loads.work[origin] - work * posts.share[origin]
        tried.work[at + 1] = loads.work[target] + work * posts.share[target]
        least = (1 + run.overload) * (least_goal(problem, tried.work[at]) + least_goal(problem, tried.work[at + 1]))
        if least + run.price * toll > loads.goal[origin] + loads.goal[target] + luck:
            continue
        if not posts.allowed[task, target] or (swaps and not posts.allowed[other, origin]):
            continue
        for row in range(len(problem.times)):
            time = problem.times[row, task] - swaps * problem.times[row, other]
            tried.times[row, at] = loads.times[row, origin] - time * _share(problem, posts, row, origin)
            tried.times[row, at + 1] = loads.times[row, target] + time * _share(problem, posts, row, target)
        tried.spans[at], tried.spans[at + 1], steps.luck[count] = loads.spans[origin], loads.spans[target], luck
        ends = steps.ends[count]
        ends[_ONE], ends[_TWO], ends[_ORIGIN], ends[_TARGET] = one, two, origin, target
        count, spent = count + 1, spent + 30 + 3 * len(problem.times)
        if count == STEPS_AT_ONCE:
            break
    return count, spent


@inline
def _take(
    problem: Problem, rules: Rules, balance: Balance, tried: Loads, at: int, task: int, other: int, target: int
) -> None:
    """The task goes to the target, and the other, unless it is the same, comes from there."""
    loads, sums, origin = balance.loads, balance.sums, balance.post[task]
    balance.post[other], balance.post[task] = origin, target
    for side, post in enumerate((origin, target)):
        loads.work[post], loads.goal[post] = tried.work[at + side], tried.goal[at + side]
        for row in range(len(problem.times)):
            loads.times[row, post] = tried.times[row, at + side]
    for row in range(len(sums)):
        amount = rules.scarcity.amounts[row, task] - (other != task) * rules.scarcity.amounts[row, other]
        sums[row, origin], sums[row, target] = sums[row, origin] - amount, sums[row, target] + amount


@kernel
def anneal(
    problem: Problem,
    rules: Rules,
    posts: Posts,
    stretch: Stretch,
    run: Run,
    balance: Balance,
    steps: Steps,
    sequence: Ints,
    best: Ints,
    rng: Stream,
) -> None:
    """Cools from the balance in `best`, and leaves the cheapest that it has passed there and in `balance`."""
    post, place, loads, sums, tolls = balance
    copy(post, best)
    moves, tried = _load(problem, rules, posts, balance, sequence, run.overload), steps.loads
    _set_tolls(posts, stretch, run, balance)
    spent, cost, least = 0, 0.0, 0.0
    while spent < run.effort:
        count, effort = _propose(problem, posts, stretch, run, balance, steps, 1 - spent / run.effort, rng)
        simulate(problem, sequence, tried, 2 * count)
        spent += effort + simulation_effort(problem, 2 * count)
        changed = 0
        for number in range(count):
            ends, at = steps.ends[number], 2 * number
            one, two, origin, target = ends[_ONE], ends[_TWO], ends[_ORIGIN], ends[_TARGET]
            both = 1 << origin % 63 | 1 << target % 63  # Posts that share a bit only lose a step.
            if changed & both:
                continue
            tried.goal[at] += run.overload * least_goal(problem, tried.work[at])
            tried.goal[at + 1] += run.overload * least_goal(problem, tried.work[at + 1])
            here, there = posts.place[origin], posts.place[target]
            rise = tried.goal[at] + tried.goal[at + 1] - loads.goal[origin] - loads.goal[target]
            rise += run.price * _toll(stretch, tolls, one, two, here, there)
            if rise > steps.luck[number]:
                continue
            task, other = stretch.tasks[one], stretch.tasks[two]
            more = rules.moves[task, there] - rules.moves[task, here]
            more += (one != two) * (rules.moves[other, here] - rules.moves[other, there])
            place[other], place[task] = here, there
            is_allowed = (more <= 0 or moves + more <= rules.max_moves) and fits(problem, rules, place, task)
            is_allowed = is_allowed and fits(problem, rules, place, other)
            if not (is_allowed and keeps_limits(rules.scarcity, sums, task, other, origin, target)):
                place[other], place[task] = there, here
                continue
            _take(problem, rules, balance, tried, at, task, other, target)
            _add_tolls(stretch, run, tolls, one, here, there)
            if one != two:
                _add_tolls(stretch, run, tolls, two, there, here)
            moves += more
            cost += rise
            changed |= both
            spent += 60 + 2 * (run.last_member - run.first_member)
            if cost < least - problem.noise:
                least = cost
                copy(best, post)
    copy(post, best)
    _load(problem, rules, posts, balance, sequence, run.overload)
