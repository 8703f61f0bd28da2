"""The manager's pages and the sheets claim no more than the plan gives."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.report import write_report
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Option
from mmal_desktop.line.pace import Conveyor, ShiftCalendar, Takt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.answer import caveats, launch_order_gain
from mmal_desktop.wording.explain import explain
from tests.export.test_report import needs_poppler, pages

pytestmark = [pytest.mark.usefixtures("qapp"), needs_poppler]

TASKS = tuple(Task(str(n), times=(40.0, 40.0), current=1 + n // 3, group="Frame") for n in range(4))
LINE = Line("", ("A", "B"), TASKS, (160, 80), unit="s", period="shift", takt=Takt("typed", 125.0)).with_station_count(2)


def moved(line):
    return score(line.instance, [0, 0, 1, 1], [0, 1, 0])


def printed(tmp_path, plan, report="manager"):
    write_report(tmp_path / "x.pdf", plan, None, Progress(), report=report)
    return pages(tmp_path / "x.pdf")


def crew(second, **changes):
    """The right-hand worker waits 30 s for the left-hand one."""
    tasks = (
        Task("1", times=(30.0,), side=("left",), current=1),
        Task("2", "", (second,), ("1",), side=("right",), current=1),
    )
    line = Line("", ("A",), tasks, (1,), unit="s", takt=Takt("typed", 60.0), goal="relief", workers_per_station=2)
    return replace(line, conveyor=Conveyor(station_length=1.0), **changes).with_station_count(1)


def test_a_shortfall_is_asserted_only_for_shifts_that_were_given(tmp_path):
    first, second = printed(tmp_path, moved(replace(LINE, calendar=ShiftCalendar())))
    assert "The takt builds only 216 of the 240 units demanded a shift." in first and "No takt" not in first
    assert "a whole shift of 480 minutes, of which the line runs 450" in first
    assert "The plan separates 1 pair of related tasks, done back to back today: " in second
    assert "(450 running minutes a shift), the takt would build 216 of the 240" in caveats(moved(LINE))[0]
    assert not caveats(moved(replace(LINE, takt=Takt("typed", 112.5))))


def test_an_assumed_takt_is_owned_up_to(tmp_path):
    first, _ = printed(tmp_path, moved(replace(LINE, takt=Takt("efficiency", efficiency=0.9))))
    assert "No takt was given, so it is set for 90% efficiency." in first


def test_the_launch_order_gets_its_share_of_the_gain():
    tasks = tuple(replace(task, times=(55.0, 20.0)) for task in TASKS)
    line = replace(LINE, tasks=tasks, demand=(2, 2), cycle_units=4, goal="relief")
    today, unmoved = (score(line.instance, [0, 0, 0, 1], order) for order in ([0, 0, 1, 1], [0, 1, 0, 1]))
    plan, front = score(line.instance, [0, 0, 1, 1], [0, 1, 0, 1]), SimpleNamespace(by_moves=[unmoved])
    assert "launch order alone and no task moved, relief falls from" in launch_order_gain(plan, today, front)
    assert launch_order_gain(plan, unmoved, front) == ""


def test_spare_time_on_a_line_with_options_is_what_waiting_leaves(tmp_path):
    line = crew(20.0, options=(Option("roof", rate=0.5),))
    line = replace(line, tasks=(*line.tasks, Task("3", "", (20.0,), ("2",), side=("right",), current=1, when="roof")))
    today = as_staffed(line)
    sheet = printed(tmp_path, today, "sheets")[-1]
    assert "40 s and 30 s of waiting, 10 over" in sheet and "spare" not in sheet and "Call for relief" in sheet
    assert "Room before waiting" in printed(tmp_path, today)[1]
    assert "unplanned order" in launch_order_gain(today, today, None)


def test_a_wait_is_blamed_alone_only_if_the_work_would_fit():
    assert "because on A its worker waits 30 s" in explain(as_staffed(crew(50.0)))
    line = crew(65.0, models=("A", "B"), demand=(1, 1))
    line = replace(line, tasks=tuple(replace(task, times=(*task.times, 10.0)) for task in line.tasks))
    assert "takes 65 s but is within reach for only 60 s, and its worker waits 30 s" in explain(as_staffed(line))
