import itertools
from dataclasses import replace

import pytest

from mmal_desktop import solve, staff
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.people_edits import with_people, with_presence
from mmal_desktop.line.station_edits import with_worker_count
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Task
from mmal_desktop.staffing.sentences import headline
from mmal_desktop.staffing.sweep import sweep
from tests import people as invented
from tests.lines import random_line


def chain(*paces, fixed=()):
    """Six tasks of 20 s on four stations, and a person for each pace."""
    tasks = [Task(str(n), "", (20.0,), (str(n - 1),) if n else (), allowed=dict(fixed).get(n, ())) for n in range(6)]
    persons = (Person(f"P{n}", tuple((task.id, pace) for task in tasks)) for n, pace in enumerate(paces))
    line = Line(tasks=tuple(tasks), takt=Takt("typed", 50.0), goal="relief", unit="s").with_station_count(4)
    return with_people(line, People(tuple(persons)), keeps_ticks=False)


@pytest.mark.parametrize("fixed", [(), ((1, (2,)), (5, (4,)))])
def test_a_line_has_as_many_workers_as_are_here(fixed):
    line = chain(1.0, 1.0, 1.0, 1.0, 1.0, fixed=fixed)
    for absent in ((), ("P0", "P3")):
        plan = solve(with_presence(line, absent, is_here=False), generations=2).recommended()
        names = sorted(name for worker in plan.workers for name in worker.people)
        assert names == sorted({f"P{n}" for n in range(5)} - set(absent)) and plan.holds and not plan_breaks(plan)


def test_the_count_chooses_the_quickest_people():
    answer = staff(chain(0.5, 1.25, 0.5, 1.25, 0.8), generations=2)
    assert sorted(worker.people for worker in answer.holding.plan.workers) == [("P1",), ("P3",)]
    assert headline(answer) == "2 workers, and no plan has fewer."


def test_the_count_says_when_all_who_are_here_are_too_few():
    answer = staff(chain(0.5, 0.5, 0.5), generations=2)
    assert headline(answer) == "No plan with up to 3 workers was found to hold the takt."


@pytest.mark.parametrize("seed", range(8))
def test_each_row_has_the_shortest_takt_of_all_plans_and_teams(seed):
    line = replace(random_line(seed, 6, 1, 3), takt=Takt(), variation=0.0)
    if seed % 2:  # Two tasks are fixed to the ends of three stations, which two people must cover.
        first, *rest, last = line.tasks
        line = replace(line, tasks=(replace(first, allowed=(1,)), *rest, replace(last, allowed=(3,))))
    line = invented.with_people(line, seed)
    paces, times = line.people.paces(line.people.present, line.tasks), line.mean_times
    *_, table = sweep(line, [2, 3], Settings(generations=6), None)
    for row in table.rows:
        loose = with_worker_count(
            replace(line, tasks=tuple(task.without("allowed") for task in line.tasks)), row.workers
        )
        balances = (own for own in itertools.product(range(row.workers), repeat=6) if not rule_breaks(loose, own))
        least = min(
            max(sum(times[t] / paces[who, t] for t in range(6) if own[t] == at) for at, who in enumerate(team))
            for own in balances
            for team in itertools.permutations(range(3), row.workers)
            if all(paces[team[at], task] for task, at in enumerate(own)) and (seed % 2 == 0 or own[0] <= own[-1])
        )
        assert row.fastest.line.launch_interval == pytest.approx(least) and not plan_breaks(row.fastest)
