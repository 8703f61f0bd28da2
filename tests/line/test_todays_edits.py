import random
from dataclasses import replace

from hypothesis import given, settings

from mmal_desktop.charts.diagram.lanes import todays_lanes
from mmal_desktop.line.line import Line
from mmal_desktop.line.todays_edits import placed_today
from mmal_desktop.problem.tasks import Task
from tests.lines import seeds


@settings(max_examples=40)
@given(seeds)
def test_each_of_many_moves_puts_its_task_in_its_place_and_changes_no_other(seed):
    rng = random.Random(seed)
    line = Line(tasks=tuple(Task(str(row), "", (1.0,)) for row in range(7))).with_station_count(3)
    line = replace(line, tasks=tuple(replace(task, current=rng.randint(1, 3)) for task in line.tasks))
    lists = {key: [row for row, task in enumerate(line.tasks) if task.current == key] for key in (1, 2, 3)}
    for _ in range(12):
        task, key = rng.randrange(7), rng.choice([1, 2, 3, None])
        lists = {own: [other for other in tasks if other != task] for own, tasks in lists.items()}
        own = lists.get(key, [])
        step = rng.randint(0, len(own))
        line = placed_today(line, [task], key, "", next(iter(own[step:]), None))
        own.insert(step, task)
        assert {lane.station: lane.tasks for lane in todays_lanes(line, is_sound=False) if lane.station} == lists
