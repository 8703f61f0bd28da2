"""What users read of a plan: one figure for relief, and on a line with options none that says nothing."""

from dataclasses import replace

import pytest

from mmal_desktop.analysis.choices import Choices
from mmal_desktop.analysis.measures import BUNCHING, SHIFT_RELIEF, value_of
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Option
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.figures import figure_rows
from mmal_desktop.wording.picks import picks_of
from tests.lines import random_line, random_plan

ASKED_FOR = {"utility_work", "repeating_overflow", "lead_or_lag"}


@pytest.mark.parametrize(
    ("minutes", "text"),
    [(0, "0"), (1e-12, "under 0.01"), (0.004, "under 0.01"), (0.084, "0.08"), (4.63, "4.6"), (1402.4, "1,402")],
)
def test_relief_reads_in_minutes_with_the_digits_that_mean_something(minutes, text):
    assert SHIFT_RELIEF.figure(minutes) == text


def test_the_papers_figures_wait_to_be_asked_for_unless_they_are_the_goal():
    def keys(goal, **options):
        return {row.key for row in figure_rows(random_plan(replace(random_line(3), goal=goal), 1), **options)}

    assert not keys("relief") & ASKED_FOR and "shift_relief" in keys("relief")
    assert keys("relief", in_full=True) & keys("utility") >= ASKED_FOR


def test_options_are_measured_by_how_far_they_bunch():
    tasks = Task("1", "Base", (30.0,)), Task("2", "Fit roof", (20.0,), when="sunroof")
    line = Line("Car", tasks=tasks, options=(Option("sunroof", rate=0.5),), cycle_units=8).with_station_count(1)
    launches = [unit for unit, count in enumerate(line.sample.counts) for _ in range(count)]
    launches.sort(key=lambda unit: len(line.sample.variants[unit].options))
    plain, roofed = launches[:4], launches[4:]
    by_turns = score(line.instance, [0, 0], [unit for pair in zip(plain, roofed, strict=True) for unit in pair])
    in_a_row = score(line.instance, [0, 0], roofed + plain)
    assert [value_of(plan, BUNCHING, 8) for plan in (by_turns, in_a_row)] == [0.5, 2]
    texts = {row.key: row.text for row in figure_rows(in_a_row, in_full=True)}
    assert texts["option_bunching"] == "2 units, for sunroof" and "part_usage" not in texts
    front = Front.of(line.instance, [by_turns, in_a_row])
    assert "part_usage" not in Choices(front).measures and "steady" not in picks_of(front)
    assert Choices(front)["option_bunching"].tolist() == [value_of(plan, BUNCHING, 8) for plan in front]
