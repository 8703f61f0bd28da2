from dataclasses import replace

import pytest

from mmal_desktop import InputError, interview, read_line, solve, staff
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import answered, freed_pairs
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.settings import Settings
from mmal_desktop.problem.tasks import Task
from mmal_desktop.questions import sentences
from mmal_desktop.questions.interview import Interview
from mmal_desktop.solver.engine.stop import Stop
from tests.hidden import assert_can_be_built, closure_of, truthful, without_diagram


def line_of(*times, stations=2, takt=60.0, **fields):
    tasks = tuple(Task("abcdefgh"[at], times=(float(time),)) for at, time in enumerate(times))
    pace = {"takt": Takt("typed", takt), "conveyor": Conveyor(station_length=1.0)}
    return Line(tasks=tasks, unit="s", goal="relief", precedences="partial", **pace, **fields).with_station_count(
        stations
    )


def least_relief(line):
    return solve(line, generations=10)[0].relief


def yes(task, others):
    return []


def test_it_asks_what_pays_and_then_stops():
    asked = []
    line = line_of(40, 40, 20, 20)
    learnt = interview(line, lambda *question: asked.append(question) or [])
    assert (least_relief(line), least_relief(learnt), len(asked)) == (20, 0, 1)


@pytest.mark.parametrize("cause", ["walking", "machine"])
def test_it_asks_about_a_lone_workers_order_where_that_saves_a_walk_or_a_wait(cause):
    line = line_of(10, 10, 10, 20, stations=1, between=Between(5.0 if cause == "walking" else 0.0))
    tasks = [replace(task, zone=("front", "rear")[at % 2]) for at, task in enumerate(line.tasks)]
    tasks[0] = replace(tasks[0], machine_time=20.0 if cause == "machine" else None)
    line = replace(line, tasks=tuple(tasks))
    assert (least_relief(line) > 0, least_relief(interview(line, yes))) == (True, 0)


def test_it_asks_nothing_where_no_order_would_help_or_the_diagram_is_whole():
    for line in (line_of(30, 30, 30, 30), line_of(70, 10, 10), replace(line_of(40, 40, 20), precedences="complete")):
        assert interview(line, lambda *_: pytest.fail("asked")) is line


def test_no_pair_is_asked_about_twice_and_the_others_stand_on_one_side():
    whole = read_line(INSTANCES / "e-bike.csv")
    line, closure, pairs = without_diagram(whole), closure_of(whole), []

    def answer(task, others):
        rank = {line.tasks[own].id: at for own, at in line.todays_order.rank.items()}
        assert 1 <= len(others) <= 8 and len({rank[other] < rank[task] for other in others}) == 1
        pairs.extend(frozenset((task, other)) for other in others)
        return truthful(closure)(task, others)

    learnt = interview(line, answer, questions=6)
    assert len(set(pairs)) == len(pairs) and learnt.is_partial
    assert {frozenset(learnt.tasks[task].id for task in pair) for pair in freed_pairs(learnt)} <= set(pairs)
    assert least_relief(learnt) < 0.9 * least_relief(line)
    assert_can_be_built(solve(learnt, generations=2)[0], closure)


def test_it_finds_fewer_workers():
    line = line_of(40, 40, 20, 20, stations=3)
    assert staff(line, time_limit=0.3).leading.workers == 3
    assert staff(interview(line, yes, aim="workers"), time_limit=0.3).leading.workers == 2


def test_a_crew_is_asked_what_can_be_done_side_by_side():
    line = line_of(30, 30, 30, 30, stations=1, workers_per_station=2)
    assert least_relief(line) == 60 and least_relief(interview(line, yes)) == 0


def test_a_trace_of_relief_is_not_said_to_be_about_under_so_much():
    line = line_of(40, 40, 18.5, 18.5, variation=0.01)
    *_, progress = Interview("relief", Settings()).steps(line, Stop())
    assert sentences.outlook(progress, "relief") == "If every answer were yes, it would fall to under 0.01 min a shift."


def test_it_says_what_was_won_and_forgets_that_with_the_answer():
    line, asking = line_of(40, 40, 20, 20), Interview("relief", Settings())
    *_, before = asking.steps(line, Stop())
    assert sentences.won(before, "relief") == "In the best plan so far, 2 workers need 150 min of relief a shift."
    assert sentences.outlook(before, "relief") == "If every answer were yes, it would fall to about 0 min a shift."
    *_, after = asking.steps(answered(line, before.question.task, before.question.others, []), Stop())
    assert sentences.won(after, "relief") == "Won: relief is down from 150 min to 0 min a shift." and not after.question
    assert next(asking.steps(line, Stop())).best.relief == 20


def test_a_skipped_task_is_not_asked_about_again():
    line, asking = line_of(40, 40, 20, 20), Interview("relief", Settings())
    asking.skipped = {skipped := next(asking.steps(line, Stop())).question.task}
    question = next(asking.steps(line, Stop())).question
    assert question is None or skipped not in (question.task, *question.others)


@pytest.mark.parametrize(("given", "told"), [(None, "must be a list"), ("a", "must be a list"), (["z"], "names 'z'")])
def test_an_answer_that_could_be_misread_is_refused(given, told):
    with pytest.raises(InputError, match=told):
        interview(line_of(40, 40, 20, 20), lambda *_: given)
