"""Rules drawn from a hidden plan, and the fronts of lines that are small enough to enumerate."""

import itertools
import random
from dataclasses import replace

import moocore
import numpy as np

from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.problem.rules import rule_breaks


def hidden_assignment(line, rng):
    """Any feasible assignment, for a line whose predecessors come earlier in the table."""
    places = []
    for index, task in enumerate(line.tasks):
        near = index * len(line.stations) // len(line.tasks) + rng.randint(-2, 1)
        earliest = max((places[line.task_index[before]] for before in task.predecessors), default=0)
        places.append(min(max(near, earliest), len(line.stations) - 1))
    return places


def with_rules(line, seed, today=False):
    """The line with rules that a hidden plan keeps, and how many moves that plan is from today's line."""
    rng = random.Random(seed)
    hidden, current, tasks = hidden_assignment(line, rng), hidden_assignment(line, rng), list(line.tasks)
    for index, place in enumerate(hidden):
        if rng.random() < 0.3:
            others = rng.sample(range(len(line.stations)), rng.randrange(len(line.stations)))
            tasks[index] = replace(tasks[index], allowed=tuple(sorted({key + 1 for key in (place, *others)})))
        if rng.random() < 0.15:
            tasks[index] = replace(tasks[index], together=f"T{place}")
        if today and (index == 0 or rng.random() < 0.9):
            tasks[index] = replace(tasks[index], current=rng.choice((place, current[index])) + 1)
    for label in range(rng.randrange(len(tasks))):
        drawn = rng.sample(range(len(tasks)), min(len(tasks), rng.randint(2, 5)))
        for index in {hidden[index]: index for index in drawn}.values():
            tasks[index] = replace(tasks[index], apart=(*tasks[index].apart, f"X{label}"))
    moves = sum(task.current not in (None, place + 1) for task, place in zip(tasks, hidden, strict=True))
    return replace(line, tasks=tuple(tasks)), moves


def all_assignments(line, is_wanted=lambda _: True):
    """That keep the rules. The cheap checks come first."""
    for assignment in itertools.product(range(len(line.stations)), repeat=len(line.tasks)):
        is_in_order = all(assignment[a] <= assignment[b] for a, b in line.arcs)
        if is_in_order and is_wanted(assignment) and not rule_breaks(line, assignment):
            yield assignment


def all_plans(line, max_moves=None):
    units = [model for model, count in enumerate(line.instance.cycle.counts) for _ in range(count)]
    orders = sorted(set(itertools.permutations(units)))
    for assignment in all_assignments(line):
        first = score(line.instance, assignment, orders[0])
        if max_moves is None or len(first.moved_tasks) <= max_moves:
            yield first
            yield from (score_routes(line.instance, first.routes, order) for order in orders[1:])


def best_points(points):
    """Rounded, so that noise does not tell equal points apart."""
    points = np.round(np.array(points, dtype=float) + 1e-8 * np.pi, 6)
    return sorted(map(tuple, points[moocore.is_nondominated(points)].tolist()))


def assert_is_the_whole_curve(front, plans):
    """For each number of moves, the least goal of all these plans, with a hundredth more for each parted pair."""
    ours, all_ = (
        [(len(plan.moved_tasks), plan.goal_value * 1.01 ** len(plan.parted_pairs)) for plan in side]
        for side in (front.by_moves, plans)
    )
    assert best_points(ours) == best_points(all_)
    assert [moves for moves, _ in ours] == [moves for moves, _ in best_points(all_)]
