"""A plan's timing is kept through the edits that change no figure, and through no other."""

from dataclasses import replace
from functools import partial

import pytest

from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.problem.instance import WorkKey
from mmal_desktop.timing.forms import timing_of
from mmal_desktop.timing.memory import Shelf
from mmal_desktop.timing.schedule import _TIMED
from tests.crews import crew_plan
from tests.further_times import further_line
from tests.lines import random_line, random_plan

LINE = replace(random_line(1), goal="relief", variation=0.1)


def test_a_renamed_line_times_nothing_again():
    plan = random_plan(LINE, 1)
    running = plan.running
    assert rescored(plan, replace(LINE, name="Another").instance).running is running


def test_whatever_changes_a_figure_is_timed_afresh():
    plan = random_plan(LINE, 1)
    changes = {"variation": 0.3}, {"takt": Takt("typed", 0.9 * LINE.launch_interval)}
    others = [rescored(plan, replace(LINE, **change).instance) for change in changes] + [random_plan(LINE, 2)]
    for other in others:
        assert other.relief == other.timing.running(other.sequence).relief.sum() != plan.relief


@pytest.mark.parametrize("seed", range(6))
def test_what_is_remembered_of_a_crew_changes_no_figure_on_another_version_of_the_line(seed):
    line = replace(further_line(seed), goal="relief", variation=0.1)
    plan = crew_plan(line, seed)
    faster = replace(line, takt=Takt("typed", 0.8 * line.launch_interval))
    assert faster.instance.work_key is line.instance.work_key
    versions = line, faster, replace(line, variation=0.3), replace(line, between=line.between.changed(lambda t: 2 * t))

    def figures(version, *, afresh):
        instance = replace(version).instance
        if afresh:
            vars(instance)["work_key"] = WorkKey()
        timing = timing_of(instance, plan.workers)
        return timing.running(plan.sequence).relief.tolist(), timing.repeating(plan.sequence).end.tolist()

    assert [figures(own, afresh=False) for own in versions] == [figures(own, afresh=True) for own in versions]


def test_the_versions_of_a_line_that_undo_keeps_hold_no_timing():
    line = replace(further_line(1), goal="relief")
    versions = [replace(line, variation=0.1 + step / 100) for step in range(12)]
    for version in versions:
        assert crew_plan(version, 1).relief >= 0
    first, last = versions[0].instance.work_key, versions[-1].instance.work_key
    assert _TIMED.of(last) and not _TIMED.of(first)


def test_a_shelf_keeps_its_results_until_it_is_full():
    shelf, work = Shelf(3), WorkKey()
    assert [shelf.find(work, key, partial(int, turn)) for turn, key in enumerate("abacda")] == [0, 1, 0, 3, 4, 5]
