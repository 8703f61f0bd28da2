"""Invented lines and plans for tests."""

import random

import moocore
import numpy as np
from hypothesis import strategies as st

from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.problem.tasks import Task


def figure_1_plan():
    """The worked example of the paper's Figure 1: one station, takt 60, length 90, A C B A A C."""
    line = Line(
        models=("A", "B", "C"),
        tasks=(Task("1", "Fit", (80.0, 35.0, 45.0)),),
        demand=(3, 1, 2),
        unit="s",
        takt=Takt("typed", 60.0),
    ).with_station_count(1)
    return score(line.instance, [0], [0, 2, 1, 0, 0, 2])


def random_line(seed, tasks=12, models=3, stations=4):
    """Predecessors always come earlier in the table."""
    rng = random.Random(seed)
    rows = []
    for index in range(tasks):
        before = rng.sample(range(max(0, index - 8), index), min(index, rng.choice((0, 1, 1, 2))))
        times = tuple(float(rng.randint(5, 60)) if rng.random() < 0.85 else 0.0 for _ in range(models))
        rows.append(Task(str(index + 1), f"Task {index + 1}", times, tuple(str(b + 1) for b in before)))
    names = tuple(chr(ord("A") + m) for m in range(models))
    demand = tuple(rng.randint(1, 4) for _ in names)
    return Line("Invented", names, tuple(rows), demand, unit="s").with_station_count(stations)


def random_plan(line, seed):
    """A feasible plan for a line whose predecessors come earlier in the table."""
    rng = random.Random(seed)
    sequence = [model for model, count in enumerate(line.instance.cycle.counts) for _ in range(count)]
    rng.shuffle(sequence)
    return score(line.instance, sorted(rng.randrange(len(line.stations)) for _ in line.tasks), sequence)


seeds = st.integers(0, 10**6)
lines = st.builds(random_line, seeds, st.integers(1, 25), st.integers(1, 4), st.integers(1, 7))


def assert_sound_front(front):
    """Every plan is feasible and rightly scored, and none equals or beats another."""
    instance = front.instance
    assert len(front) > 0
    for plan in [*front, *front.by_moves]:
        assert all(0 <= place < len(instance.stations) for place in plan.assignment)
        assert all(plan.assignment[before] <= plan.assignment[after] for before, after in instance.arcs)
        assert tuple(plan.sequence.count(model) for model in range(len(instance.models))) == instance.cycle.counts
        exact = score_routes(instance, plan.routes, plan.sequence, plan.instance.team).objectives
        assert np.allclose(plan.objectives, exact, rtol=1e-9, atol=1e-9 * instance.launch_interval + 1e-9)
    assert moocore.is_nondominated(front.objectives).all()
