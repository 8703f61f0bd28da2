from dataclasses import replace

import pytest

from mmal_desktop import solve
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import with_worker_count
from mmal_desktop.problem.people import People, Person
from mmal_desktop.staffing.team_answer import as_run
from tests.lines import assert_sound_front
from tests.people import lamp_line


def test_too_few_people_share_the_work_evenly_although_that_saves_no_relief():
    people = People(tuple(Person(name, (("Body", 1.0), ("Electrics", 1.0))) for name in "AB"), "group")
    line = with_worker_count(replace(lamp_line(), people=people, takt=Takt("typed", 30.0), allowance=0.0), 2)
    front = solve(line, generations=1, threads=1)
    assert_sound_front(front)
    plan = front.recommended()
    assert plan.mean_loads.tolist() == [60, 60] and len(plan.moved_tasks) == 1
    assert plan.line.launch_interval == 30 and plan.relief == pytest.approx(60)
    assert as_run(plan).line.launch_interval == 60 and as_run(plan).holds
