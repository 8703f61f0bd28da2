from dataclasses import replace

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st

from mmal_desktop.analysis.choices import Choices
from mmal_desktop.analysis.differences import differing_tasks
from mmal_desktop.analysis.measures import SHIFT_RELIEF
from mmal_desktop.analysis.progress import progress
from mmal_desktop.line.station_edits import adopt, close_station, insert_station
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.goals import GOAL, PART_USAGE, UTILITY_WORK
from mmal_desktop.wording.picks import why_picked
from tests.lines import random_line, random_plan, seeds

LINE = random_line(3)


def front_of(*figures, **run):
    plans = [random_plan(LINE, seed) for seed in range(len(figures))]
    values = np.array(figures, dtype=float)
    return replace(Front.of(LINE.instance, plans, **run), objectives=values, utility_work=values[:, GOAL])


@given(st.floats(-1e10, 1e10))
@example(12.345)
@example(1.0005)
@example(999.95)
@example(1e-9)
def test_limits_see_a_figure_as_it_is_printed(value):
    for measure in (UTILITY_WORK, PART_USAGE, SHIFT_RELIEF):
        printed = measure.figure(value)
        assert abs(measure.as_shown(value) - float("0" if "under" in printed else printed.replace(",", ""))) <= 1e-9


@given(seeds)
def test_moves_are_counted_as_a_plan_counts_them_with_new_tasks_and_a_closed_station(seed):
    line = close_station(adopt(LINE, random_plan(LINE, seed)), 1)
    line = replace(line, tasks=(replace(line.tasks[0], current=None), *line.tasks[1:]))
    plans = [random_plan(line, seed + n) for n in range(4)]
    choices = Choices(Front.of(line.instance, plans), todays_plan(line.instance))
    assert choices.value("moves", 2) == len(plans[2].moved_tasks)
    assert list(choices["moves"]) == [len(plan.moved_tasks) for plan in plans]


def test_each_pick_has_its_reason():
    assert "Of the 2 plans close to" in why_picked(front_of((9, 100, 9), (5, 110, 5), (1, 111, 1)), "recommended")
    assert "the only plan close to" in why_picked(front_of((9, 10, 9), (1, 50, 1)), "recommended")
    assert "50 s per cycle above the least" in why_picked(front_of((9, 0, 9), (1, 50, 1)), "even")


def test_an_inserted_station_makes_no_task_differ():
    plan = random_plan(LINE, 1)
    longer = score(insert_station(LINE, 0).instance, [place + 1 for place in plan.assignment], plan.sequence)
    assert differing_tasks([plan, longer]) == []


def test_the_verdict_looks_at_the_last_third_of_the_search():
    def verdict(*figures):
        return progress(
            [front_of(*own, seconds=seconds) for seconds, own in zip((1, 6, 9), figures, strict=True)]
        ).verdict

    poor, good = [(5, 200, 5)], [(5, 100, 5)]
    assert verdict(poor, poor, good) == "Still gaining: the least utility work fell by 50.0% in the last 3 s."
    assert verdict(poor, good, good).startswith("Levelled off")
    assert "the plans as a whole" in verdict(poor, good, [*good, (1, 120, 5)])
    assert verdict(poor, [(0, 0, 0)], [(0, 0, 0)]).startswith("Levelled off")
