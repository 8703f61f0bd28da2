import itertools
import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from mmal_desktop import InputError, solve
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.line import edits
from mmal_desktop.line.faults import faults, sound_instance
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.rules import rule_breaks
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.project.project import Project
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.scheduled.kernels import layout
from mmal_desktop.solver.teams.attempts import TeamAttempts, placed_on
from mmal_desktop.solver.teams.tuning import TeamTuning
from mmal_desktop.staffing.laying_out import solve_line
from mmal_desktop.staffing.seeking import shortest_takt
from tests.crews import crew_line, crew_plan
from tests.further_times import further_line, further_lines
from tests.lines import assert_sound_front, random_line, seeds
from tests.people import all_team_plans, with_people
from tests.solver.scheduled.test_crews import kernel_totals
from tests.solver.small_lines import with_rules

CASES = int(os.environ.get("MMAL_FUZZ", "12"))


def two_tasks(*persons, **more):
    tasks = Task("wire", times=(40.0,), group="Electrics"), Task("pack", times=(20.0,), predecessors=("wire",))
    return Line(tasks=tasks, takt=Takt("typed", 60.0), people=People(persons, **more)).with_station_count(2)


def test_a_task_takes_the_time_of_the_person_who_suits_it():
    line = two_tasks(Person("Ana", (("pack", 1.25),)), Person("Bo", (("wire", 0.8), ("pack", 2.0))))
    plan = score(line.instance, [0, 1], [0])
    assert ([worker.people for worker in plan.workers], plan.mean_loads.tolist()) == ([("Bo",), ("Ana",)], [50, 16])
    swapped = score_routes(line.instance, plan.routes, [0], {"Ana": (0, 0)})
    assert swapped != plan
    assert [fault.message for fault in plan_breaks(swapped)] == ["Ana, at station 1, is not trained for task wire."]
    assert edits.change_ids(line, {"wire": "W"}).people.persons[1].paces[0] == ("W", 0.8)


def test_skills_may_go_by_a_column_and_a_blank_there_takes_none():
    line = two_tasks(Person("Ana"), Person("Bo", (("electrics", 0.5),)), skills_by="group")
    assert line.instance.slowness.tolist() == [[np.inf, 1], [2, 1]]


def test_a_task_that_no_one_here_can_do_is_named_with_those_who_could():
    line = two_tasks(Person("Ana", (("pack", 1.0),)), Person("Bo", (("wire", 1.0),), is_here=False))
    assert faults(line)[0].message == "No one who is here is trained for task wire. Trained, but not here: Bo."
    with pytest.raises(InputError, match="only 1 of the people"):
        sound_instance(two_tasks(Person("Ana", (("pack", 1.0), ("wire", 1.0)))))


def test_of_those_who_take_turns_in_a_stations_copies_the_slower_counts():
    persons = (Person(name, (("wire", pace), ("pack", 1.0))) for name, pace in (("Ana", 1.0), ("Bo", 0.5)))
    plan = score(replace(two_tasks(*persons), stations=(Station(1, copies=2),)).instance, [0, 0], [0])
    assert (plan.workers[0].people, plan.mean_loads.tolist()) == (("Ana", "Bo"), [100])


@given(further_lines, seeds)
def test_the_kernels_give_the_plain_figures(line, seed):
    plan = crew_plan(with_people(line, seed, spare=seed % 2), seed)
    totals = kernel_totals(plan)
    assert totals[: layout.MOVES] == pytest.approx(plan.objectives, abs=1e-7)
    assert totals[layout.BREAKS] or not any(fault.field == "people" for fault in plan_breaks(plan))


def small_team(seed):
    line = replace(crew_line(seed, 4, 2, 2, copies=False), demand=(1, 1), workers_per_station=1 + seed % 2)
    line = replace(line, stations=(Station(1), Station(2)), workers=3 if seed % 2 else None)
    return with_people(with_rules(line, seed, today=False)[0] if seed % 3 == 0 else line, seed, spare=seed % 4 == 0)


@pytest.mark.parametrize("seed", range(CASES))
def test_the_least_goal_is_that_of_all_plans_and_all_teams(seed):
    if plans := list(all_team_plans(line := small_team(seed))):
        front = solve_line(line, Settings(generations=4))
        assert front.least_goal == pytest.approx(min(plan.goal_value for plan in plans), abs=1e-7)


@pytest.mark.parametrize("seed", [2, 3, 10])
def test_too_few_people_build_within_2_percent_of_the_most_of_all_plans_and_all_teams(seed):
    line = small_team(seed)
    assert line.instance.is_overloaded
    found = min(map(shortest_takt, solve(line, generations=4)))
    assert min(shortest_takt(plan, below=found) for plan in all_team_plans(line)) >= found / 1.02


@pytest.mark.parametrize("seed", range(CASES))
def test_no_one_gets_work_without_training_and_the_plans_are_saved_with_their_people(seed):
    line, _ = with_rules(further_line(seed, 20, 2, 4), seed, today=seed % 2)
    line = with_people(replace(line, variation=0.1 if seed % 3 == 0 else 0.0), seed, spare=seed % 3)
    front = solve(line, generations=1)
    assert_sound_front(front)
    for plan in [*front, *front.by_moves]:
        names = [name for worker in plan.workers for name in worker.people]
        assert not plan_breaks(plan) and len(names) == len(set(names)) == line.worker_count
    assert front.holds.tolist() == [plan.holds for plan in front]
    assert list(decode_project(encode_project(Project(line), front).decode(), pytest.fail)[1]) == list(front)


@pytest.mark.parametrize("seed", range(2 * CASES))
def test_the_beam_finds_the_shortest_longest_load_of_all(seed):
    line = random_line(seed, 6, 2, 3)
    line = with_people(with_rules(line, seed, today=False)[0] if seed % 2 else line, seed, spare=seed % 3 == 0)
    instance = line.instance
    times = np.where(np.isinf(instance.slowness), 1e9, instance.slowness.clip(0, 9) * instance.mean_times)
    balances = [own for own in itertools.product(range(3), repeat=6) if not rule_breaks(line, own)]
    least = min(
        np.bincount(own, times[np.take(team, own), range(6)]).max()
        for own in balances
        for team in itertools.permutations(range(len(times)), 3)
    )
    encoding = Encoding(instance)
    attempts = TeamAttempts(encoding, pack_rules(encoding, None), seed, TeamTuning(), 1e5)
    while attempts.vain < 30 and not attempts.is_settled:
        attempts.run(job := attempts.next_job(), Stop())
        attempts.take_back(job)
    routes, team = placed_on(encoding, attempts.best)
    plan = score_routes(instance, routes, encoding.models[encoding.steadiest].tolist(), team)
    assert not plan_breaks(plan)
    assert attempts.least <= least * (1 + 1e-9) and plan.mean_loads.max() == pytest.approx(least)
