"""A moved task goes where there is room, if that costs only a trace of relief."""

from dataclasses import replace

from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.evening import evened
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.tasks import Task
from mmal_desktop.project.project import Project

WORK = (80.0, 1), (25.0, 1), (65.0, 2), (30.0, 3), (96.0, 4)
TASKS = tuple(Task(str(n), times=(time,), current=at) for n, (time, at) in enumerate(WORK))
LINE = Line(tasks=TASKS, unit="s", takt=Takt("typed", 100.0), goal="relief", variation=0.1).with_station_count(4)


def front_on(line):
    today, tight = (score(line.instance, [0, at, 1, 2, 3], [0]) for at in (0, 1))
    return Front.of(line.instance, [tight], by_moves=(today, tight))


def test_the_moved_task_goes_to_the_emptiest_station_and_stays_there_in_a_saved_project(tmp_path):
    front = evened(front_on(LINE))
    assert front.recommended().assignment == (0, 2, 1, 2, 3)
    save_project(tmp_path / "line.mmal", Project(LINE), front)
    assert read_file(tmp_path / "line.mmal").front.recommended().assignment == (0, 2, 1, 2, 3)


def test_no_link_is_broken_for_it():
    line = replace(LINE, tasks=(*TASKS[:2], replace(TASKS[2], predecessors=("1",)), *TASKS[3:]))
    assert evened(front_on(line)).recommended().assignment == (0, 1, 1, 2, 3)
