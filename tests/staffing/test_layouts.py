"""Any number of workers on the same stations, against the best cut of a chain and against trying every plan."""

import itertools
import json
import random
from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop import InputError, evaluate, solve, staff
from mmal_desktop.analysis.pace_warnings import pace_warnings
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.cli.as_json import placement_json
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.line.faults import faults
from mmal_desktop.line.layouts import Place, laid_out
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.people_edits import add_person, remove_people, with_people
from mmal_desktop.line.station_edits import adopt, close_station, lock, rename_station, with_worker_count
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Station, Task
from mmal_desktop.project.project import Project
from mmal_desktop.project.renewal import is_out_of_date, renewed_plan
from mmal_desktop.staffing.recutting import best_cut
from mmal_desktop.staffing.sweep import sweep
from mmal_desktop.wording.layouts import layout_text
from tests.staffing.test_staff import LENGTH, line_of

QUICK = {"generations": 1, "threads": 1}


def chain(times, takt, stations, **fields):
    return line_of(times, takt, list(itertools.pairwise(range(1, len(times) + 1))), **fields).with_station_count(
        stations
    )


def running(times=(4,) * 8, takt=16, **fields):
    """Two tasks on each station."""
    today = {task: (task + 1) // 2 for task in range(1, len(times) + 1)}
    return chain(times, takt, len(times) // 2, current=today, **fields)


def shortest_takts(line, counts):
    *_, table = sweep(line, counts, Settings(**QUICK), None)
    assert all(row.holds and not plan_breaks(row.best) for row in table.rows if row.best)
    return [row.fastest and row.fastest.line.launch_interval for row in table.rows]


@pytest.mark.parametrize("seed", range(2 * LENGTH))
def test_on_a_chain_with_fixed_tasks_every_count_gets_the_best_cut(seed):
    rng = random.Random(seed)
    times, fixed = [rng.randint(2, 19) for _ in range(11)], sorted(rng.sample(range(1, 12), 3))
    line = chain(times, 50, 5, allowed=dict(zip(fixed, zip(sorted(rng.sample(range(1, 6), 3))), strict=True)))

    def best_cut(count):
        cuts = ((0, *inner, 11) for inner in itertools.combinations(range(1, 11), count - 1))
        return min(max(sum(times[a:b]) for a, b in itertools.pairwise(cut)) for cut in cuts)

    assert shortest_takts(line, range(1, 9)) == [best_cut(count) for count in range(1, 9)]


def every_takt(line, count):
    """Each station goes to a place, in their order, and so does each task."""
    tasks, times = range(len(line.tasks)), line.mean_times.tolist()
    for at in itertools.product(range(count), repeat=len(tasks)):
        shares = [(a, b) for a, b in itertools.combinations(tasks, 2) if at[a] == at[b]]
        if any(at[a] > at[b] for a, b in line.arcs) or any(
            line.tasks[a].apart and line.tasks[b].apart for a, b in shares
        ):
            continue
        homes = itertools.combinations_with_replacement(range(count), len(line.stations))
        ruled = [(at[row], task.allowed) for row, task in enumerate(line.tasks) if task.allowed]
        if any(all(any(home[key - 1] == place for key in keys) for place, keys in ruled) for home in homes):
            yield max(sum(times[task] for task in tasks if at[task] == place) for place in range(count))


@pytest.mark.parametrize("seed", range(6 * LENGTH))
def test_small_lines_with_rules_have_the_enumerated_takts(seed):
    rng = random.Random(seed)
    today = sorted(rng.choices((1, 2, 3), k=5))
    arcs = [pair for pair in itertools.combinations(range(1, 6), 2) if rng.random() < 0.35]
    allowed = {n: tuple({today[n - 1], rng.randint(1, 3)}) for n in range(1, 6) if rng.random() < 0.6}
    apart = dict.fromkeys((today.index(today[0]) + 1, 5), ("X",)) if today[0] < today[4] and seed % 2 else {}
    line = line_of([rng.randint(2, 12) for _ in today], 20, arcs, allowed=allowed, apart=apart).with_station_count(3)
    assert shortest_takts(line, range(1, 5)) == [min(every_takt(line, count), default=None) for count in range(1, 5)]


def test_a_task_that_stays_at_its_station_is_no_move_and_nothing_is_renumbered():
    line = rename_station(running(allowed={3: (2,), 8: (4,)}), 1, "Paint")
    plan = solve(with_worker_count(line, 2), **QUICK).recommended()
    assert (plan.holds, plan.moved_tasks) == (True, [])
    assert [worker.label for worker in plan.workers] == ["Station 1+2 (Paint)", "Station 3+4"]
    assert [worker["stations"] for worker in placement_json(plan)["workers"]] == [["1", "Paint"], ["3", "4"]]
    assert layout_text(plan.line) == "One worker covers stations 1 and 2, another 3 and 4."


def test_a_station_is_inserted_where_it_helps():
    line = rename_station(running((3, 3, 6, 6, 3, 3), 6, allowed={3: (2,), 5: (3,)}), 1, "OP20")
    plan = solve(with_worker_count(line, 4), **QUICK).recommended()
    assert [worker.label for worker in plan.workers] == [
        "Station 1",
        "Station OP20",
        "Station OP20.1 (new)",
        "Station 3",
    ]
    assert (plan.holds, plan.moved_tasks, layout_text(plan.line)) == (True, [3], "A station is inserted after OP20.")
    answer = staff(line, **QUICK)
    assert (answer.workers, answer.proven, answer.plan.moved_tasks) == (4, True, [3])


def test_an_inserted_station_makes_room_for_tasks_that_must_be_apart():
    line = chain([2, 2, 2], 10, 2, allowed={1: (1,), 3: (2,)}, apart=dict.fromkeys((1, 2, 3), ("X",)))
    assert faults(line) and "must be apart" in faults(with_worker_count(line, 2))[0].message
    assert solve(with_worker_count(line, 3), **QUICK).recommended().assignment == (0, 1, 2)
    assert staff(line, **QUICK).workers == 3


@pytest.mark.parametrize(
    ("allowed", "walk"), [({1: (1,), 3: (2,)}, 4), ({1: (1,), 2: (2,), 3: (3,)}, 6), ({1: (1,), 3: (4,)}, 8)]
)
def test_each_step_between_covered_stations_and_the_way_back_take_the_walk_time(allowed, walk):
    line = replace(chain([5, 5, 5], 30, 4, allowed=allowed), between=Between(walk_time=2))
    assert shortest_takts(line, [1]) == [15 + walk]
    assert solve(with_worker_count(line, 1), **QUICK).recommended().between.tolist() == [[walk, 0]]


def test_with_a_walk_time_stations_are_covered_only_if_the_takt_has_room_for_it():
    line = with_worker_count(replace(running(takt=20), between=Between(walk_time=2)), 2)
    covering = solve(line, **QUICK).recommended()
    assert (covering.mean_loads.tolist(), covering.moved_tasks) == ([20, 20], [])
    moving = solve(replace(line, between=Between(walk_time=3)), **QUICK).recommended()
    assert (moving.mean_loads.tolist(), len(moving.moved_tasks), moving.holds) == ([16, 16], 4, True)


def test_a_station_that_is_there_for_a_cure_needs_no_worker():
    line = chain([9, 9], 10, 3, current={1: 1, 2: 3}, cure_time={1: 10.0})
    answer = staff(line, **QUICK)
    assert (answer.workers, answer.proven, layout_text(answer.line)) == (2, True, "Station 2 stays empty.")
    assert as_staffed(line).holds and not as_staffed(close_station(line, 1)).holds


def test_stations_that_are_inserted_for_a_cure_need_no_workers():
    line = running(cure_time={3: 80.0}, allowed={1: (1,)})
    answer = staff(line, **QUICK)
    assert (answer.workers, answer.lower_bound, answer.plan.holds) == (3, 2, True)
    assert "5 empty stations are inserted before" in layout_text(answer.line) and not plan_breaks(answer.plan)
    line = with_worker_count(line, 3)
    plan = solve(line, **QUICK).recommended()
    assert (plan.headcount, plan.holds, plan_breaks(plan)) == (3, True, [])
    assert not [fault for fault in pace_warnings(line) if fault.field == "cure_time"]

    project, _ = decode_project(encode_project(Project(line, edited_plan=plan)).decode(), pytest.fail)
    assert project.edited_plan.line.stations == plan.line.stations
    given = json.loads(json.dumps(placement_json(plan)))
    assert evaluate(line, given["assignment"], given["sequence"], workers=given["workers"]).holds
    for worker in given["workers"]:
        worker.pop("curing", None)
    assert not evaluate(line, given["assignment"], given["sequence"], workers=given["workers"]).holds

    adopted = adopt(line, plan)
    assert (as_staffed(adopted).headcount, as_staffed(adopted).holds) == (3, True)
    assert adopt(adopted, plan).stations == adopted.stations
    renewed = renewed_plan(plan, adopted)
    assert renewed.holds and not renewed.moved_tasks and "inserted" not in layout_text(renewed.line)


def test_one_who_covers_two_stations_works_at_the_second_while_a_machine_runs_at_the_first():
    line = line_of([2, 7], 10, allowed={1: (1,), 2: (2,)}, machine_time={1: 7.0}).with_station_count(2)
    assert staff(line, **QUICK).workers == 1


def test_a_bound_allows_for_a_crew_that_works_at_two_stations_at_once():
    line = replace(line_of([9, 9], 10, allowed={1: (1,), 2: (2,)}).with_station_count(2), workers_per_station=2)
    workers = [{"station": 1, "stations": ["1", "2"], "tasks": [task]} for task in "12"]
    assert evaluate(line, None, ["A"], workers=workers).holds
    assert staff(line, fewest="stations", **QUICK).lower_bound == 1


@pytest.mark.parametrize("line", [running(), chain([4] * 8, 16, 4)], ids=["running", "alike"])
def test_names_that_are_typed_one_by_one_take_no_workers_off(line):
    counts = []
    for _ in range(5):
        line = add_person(line)
        counts.append(line.worker_count)
    assert counts == [4, 4, 4, 4, 5] and remove_people(line, [0]).worker_count == 4


def test_a_line_without_any_names_has_todays_workers_again():
    line = with_people(running(), People((Person("Ann"), Person("Bo"))), keeps_ticks=False)
    assert line.worker_count == 2 and remove_people(line, [0, 1]) == running()


def test_crews_are_covered_and_inserted_too():
    line = replace(running(), workers_per_station=2)
    for count, places in ((2, 2), (3, 3), (9, 5)):
        plan = solve(with_worker_count(line, count), **QUICK).recommended()
        assert (plan.headcount, plan.holds, plan_breaks(plan)) == (count, True, []) and len(
            plan.line.stations
        ) <= places + 1


def covered_and_inserted():
    line = with_worker_count(running(), 3)
    return line, score(laid_out(line, (Place((1, 2)), Place(), Place((4,)))).instance, [0, 0, 0, 1, 1, 1, 2, 2], [0])


def test_a_plan_keeps_its_layout_through_edits_saving_and_json():
    line, plan = covered_and_inserted()
    assert (
        layout_text(plan.line)
        == "One worker covers stations 1 and 2. Station 3 stays empty. A station is inserted after 2."
    )
    assert renewed_plan(plan, rename_station(line, 0, "OP10")).workers[0].tag == "OP10+2"
    assert is_out_of_date(plan.instance, with_worker_count(line, 2))
    assert is_out_of_date(plan.instance, close_station(line, 1))
    project, _ = decode_project(encode_project(Project(line, edited_plan=plan)).decode(), pytest.fail)
    assert project.line == line and not is_out_of_date(project.edited_plan.instance, project.line)
    given = json.loads(json.dumps(placement_json(plan)))
    assert evaluate(running(), given["assignment"], given["sequence"], workers=given["workers"]).line == plan.line
    with pytest.raises(InputError, match='each with the "stations"'):
        evaluate(line, given["assignment"], given["sequence"])
    given["workers"][0]["stations"] = ["1", "3"]
    with pytest.raises(InputError, match="do not follow the line"):
        evaluate(line, None, given["sequence"], workers=given["workers"])


def test_an_adopted_layout_is_todays_line():
    line, plan = covered_and_inserted()
    adopted = adopt(line, plan)
    today = as_staffed(adopted)
    assert ([worker.tag for worker in today.workers], today.routes) == (["1+2", "3", "5"], plan.routes)
    assert renewed_plan(plan, adopted).moved_tasks == [] and not is_out_of_date(plan.instance, adopted)
    assert not solve(adopted, **QUICK).by_moves[0].moved_tasks


def test_a_lock_on_an_inserted_station_makes_it_the_plants():
    line, plan = covered_and_inserted()
    locked = lock(line, plan, ["3", "5"])
    assert [locked.station_index[task.allowed[0]] for task in locked.tasks if task.allowed] == [1, 2]
    assert (len(locked.stations), locked.worker_count, plan_breaks(renewed_plan(plan, locked))) == (5, 3, [])


def test_a_covered_run_has_the_usual_length():
    line = replace(chain([5, 5], 10, 0), stations=(Station(1, length=3), Station(2, length=2)), workers=1)
    assert [laid_out(line, (Place(keys),)).station_spans.tolist() for keys in ((1, 2), (2,))] == [[10], [20]]


@pytest.mark.parametrize("saved", ['"covers": [3]', '"covers": [1]', '"covers": [9]'])
def test_a_damaged_layout_is_refused(saved):
    line, plan = covered_and_inserted()
    text = encode_project(Project(line, edited_plan=plan)).decode().replace('"covers": [2]', saved)
    project, _ = decode_project(text, (told := []).append)
    assert project.edited_plan is None and "damaged" in told[0]


@pytest.mark.parametrize("seed", range(10))
def test_the_best_cut_of_a_chain_takes_no_search(seed):
    rng = random.Random(seed)
    times, count = [rng.randint(0, 30) for _ in range(9)], rng.randint(1, 4)
    cut = best_cut(chain(times, 50, count).instance, [0] * 9)
    every = itertools.combinations_with_replacement(range(count), 9)
    assert cut == sorted(cut) and cut[-1] < count
    assert np.bincount(cut, times).max() == min(np.bincount(own, times).max() for own in every)


@pytest.mark.parametrize(
    ("allowed", "cause"),
    [
        ([(1, 2), (1, 2), (1, 2), ()], "tasks 1, 2 and 3 on stations 1 to 2. That is 135 s .* 2 workers .* 120 s"),
        ([(1, 2), (1, 2), (1, 2, 3), (2,)], "tasks 1, 2, 3 and 4 on stations 1 to 2. That is 180 s .* takt to 90 "),
    ],
)
def test_a_count_without_a_plan_names_the_stations_that_rules_overload(allowed, cause):
    tasks = (Task(str(n), "", (45.0,), (str(n - 1),) if n > 1 else (), allowed=own) for n, own in enumerate(allowed, 1))
    line = Line(tasks=tuple(tasks), unit="s", takt=Takt("typed", 60)).with_station_count(3)
    with pytest.raises(InputError, match=cause):
        staff(line, time_limit=0.1)
