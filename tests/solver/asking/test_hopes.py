from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given

from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.line.line import by_links_alone
from mmal_desktop.line.order_edits import answered
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.asking.hopes import Rebalancing
from mmal_desktop.solver.asking.knowledge import Beliefs, Known
from mmal_desktop.solver.asking.tuning import AskingTuning
from mmal_desktop.solver.engine.stop import Stop
from tests.hidden import after_random_answers, closure_of, without_diagram
from tests.lines import lines, random_line, random_plan, seeds

QUICK = AskingTuning(effort=2_000_000, effort_a_task=2_000, diagrams=32)


def beliefs_of(line, tuning=QUICK):
    order = line.todays_order
    return Beliefs(Known(order.tasks, order.linked, order.free), 0, len(order.tasks) - 1, tuning, stream(1))


@given(lines, seeds)
def test_the_annealing_keeps_what_is_known_and_its_costs_are_the_schedules(whole, seed):
    line = after_random_answers(without_diagram(whole), closure_of(whole), 8, seed)
    start = random_plan(line, seed)
    rebalancing = Rebalancing(start, Settings(threads=1), 0.0, QUICK, Random(seed))
    rebalancing.settle(beliefs := beliefs_of(line), stations := range(len(line.stations)), Stop())
    settled = score(by_links_alone(line).instance, rebalancing.places.tolist(), start.sequence)
    assert not rule_breaks(line, settled.assignment)
    assert rebalancing.station_costs.sum() == pytest.approx(settled.utility_work, abs=1e-6)
    assert settled.utility_work <= start.utility_work + 1e-6
    for hope in rebalancing.hopes(beliefs, stations, 1.0, Stop()):
        assert 0 < hope.gain <= settled.utility_work + 1e-6 and beliefs.is_open[hope.earlier, hope.later].all()


def test_the_chances_follow_from_the_answers():
    line, tuning = without_diagram(random_line(1, tasks=20)), replace(QUICK, diagrams=400)
    pair = np.array([4]), np.array([10])
    unasked = beliefs_of(line, tuning).chance(*pair)
    assert 0.2 < unasked < 0.9
    # Task 10 is free of 2, so it cannot need 4 if that needs 2. If it needs 7, which needs 4, it must.
    assert beliefs_of(answered(answered(line, 4, [2], [2]), 10, [2], []), tuning).chance(*pair) == 1
    assert beliefs_of(answered(answered(line, 7, [4], [4]), 10, [7], [7]), tuning).chance(*pair) == 0
    assert beliefs_of(answered(line, 10, range(5, 10), []), tuning).chance(*pair) > unasked + 0.1
