"""A plan's timing is kept through the edits that change no figure, and through no other."""

from dataclasses import replace

from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.scoring import rescored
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
