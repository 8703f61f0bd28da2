"""The quick form for workers who never wait gives what the schedule does."""

from dataclasses import fields, replace

import pytest
from hypothesis import given, settings

from mmal_desktop.timing.forms import AdditiveTiming, Timing
from mmal_desktop.timing.relief import SIMULATION_ACCURACY
from mmal_desktop.timing.trace import Trace
from tests.lines import lines, random_plan, seeds


def both(plan):
    assert isinstance(plan.timing, AdditiveTiming)
    return plan.timing, Timing(plan.instance, plan.workers)


@given(lines, seeds)
def test_at_standard_times_every_part_of_the_trace_is_the_same(line, seed):
    plan = random_plan(line, seed)
    quick, plain = both(plan)
    first = quick.trace(plan.sequence).onward
    for ask in (lambda form: form.trace(plan.sequence * 2, first), lambda form: form.repeating(plan.sequence)):
        for part in fields(Trace):
            assert getattr(ask(quick), part.name) == pytest.approx(getattr(ask(plain), part.name), abs=1e-6), part.name


@settings(max_examples=10)
@given(lines, seeds)
def test_where_times_vary_the_chain_and_the_simulation_give_the_same_relief(line, seed):
    plan = random_plan(replace(line, variation=0.1), seed)
    close = {"rel": SIMULATION_ACCURACY, "abs": 1e-3 * line.launch_interval}
    quick, plain = (form.running(plan.sequence).relief.sum() for form in both(plan))
    assert quick == pytest.approx(plain, **close)
    quick, plain = (form.relief_in_random_order(plan.sequence).sum() for form in both(plan))
    assert quick == pytest.approx(plain, **close)
