from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop import InputError
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.hand_edits import move_task
from mmal_desktop.analysis.obstacles import barred_workers
from mmal_desktop.analysis.today import move_list
from mmal_desktop.line import station_edits as stations
from mmal_desktop.line.faults import faults
from mmal_desktop.plans.breaks import deadlocks, plan_breaks
from mmal_desktop.plans.scoring import rescored
from mmal_desktop.timing.schedule import crews_of
from mmal_desktop.timing.timetable import awaited_tasks, timetable
from mmal_desktop.wording.explain import explain, explain_worker
from tests.crews import crew_lines, crew_plans, worked_example

sound_plans = crew_plans.filter(lambda plan: not plan_breaks(plan))


def test_the_timetable_of_the_worked_example_shows_who_waits_for_whom():
    crew = plan_figures(worked_example()).crew(0)
    on_a = {slot.task + 1: (slot.start, slot.end, slot.wait, slot.awaited) for slot in timetable(crew, 0)}
    assert on_a == {1: (0, 30, 0, None), 3: (0, 20, 0, None), 2: (30, 70, 10, 0), 4: (70, 85, 40, 1)}
    assert {slot.task + 1: slot.start for slot in timetable(crew, 1)} == {1: 0, 3: 0, 4: 30}
    assert awaited_tasks(crew) == {1: [0], 3: [1]}


@given(crew_plans)
def test_a_timetable_passes_the_stations_end_by_the_overflow(plan):
    for crew in crews_of(plan.instance, plan.workers):
        for model in plan.instance.launched_models:
            beyond = [0.0] * len(crew.workers)
            for slot in timetable(crew, model):
                beyond[slot.worker] += max(0, slot.end - max(slot.start, crew.span))
            assert beyond == pytest.approx(list(crew.work(model, crew.rest).overflow))


def test_waiting_is_named_as_a_cause():
    assert "Station 1 left" in (told := explain(worked_example())) and "on A its worker waits" in told


@given(crew_plans)
def test_every_worker_can_be_explained(plan):
    assert all(explain_worker(plan, worker).endswith(".") for worker in range(len(plan.workers)))


@given(sound_plans, st.data())
def test_a_move_by_hand_is_refused_or_gives_a_plan_that_can_be_worked(plan, data):
    task, to = (data.draw(st.integers(0, len(own) - 1)) for own in (plan.line.tasks, plan.workers))
    step = data.draw(st.none() | st.integers(0, 5))
    try:
        moved = move_task(plan, task, to, step)
    except InputError as error:
        assert barred_workers(plan, task)[to] or (
            step is not None and task in plan.workers[to].tasks and "Task" in str(error)
        )
        return
    assert (moved.assignment[task], moved.columns.seats[task]) == (plan.workers[to].station, plan.workers[to].seat)
    assert not plan_breaks(moved) and not any(deadlocks(plan.instance, moved.workers))


def test_a_change_of_worker_within_a_station_is_a_move():
    plan = worked_example()
    line = stations.adopt(replace(plan.line, tasks=tuple(task.without("side") for task in plan.line.tasks)), plan)
    (move,) = move_list(move_task(rescored(plan, line.instance), 2, 0))
    assert (move.task.id, move.origin, move.target) == ("3", "Station 1 right", "Station 1 left, step 2")


@given(crew_lines, st.integers(1, 4))
def test_changing_the_size_of_crews_keeps_the_line_sound(line, most):
    assert not faults(stations.with_crews_of(line, most))
    plain = stations.without_crews(line)
    assert (plain.has_crews, plain.worker_count, faults(plain)) == (False, line.worker_count, [])
