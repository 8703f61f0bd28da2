from dataclasses import replace

import numpy as np
import pytest

from mmal_desktop import read_line
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.hand_edits import move_task, rescored_for
from mmal_desktop.analysis.swaps import swap_people
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.analysis.training import Training, sole_tasks
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.people_edits import set_paces, with_all_who_are_here, with_presence
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.people import BY_TASK, People, Person
from mmal_desktop.problem.settings import Settings
from mmal_desktop.project.renewal import renewed_plan
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing.team_answer import expected_output
from mmal_desktop.staffing.training_gain import training_gains
from mmal_desktop.wording.answer import answer
from mmal_desktop.wording.people import basis_titles
from tests.lines import random_plan
from tests.options import car
from tests.people import lamp_team

SPARE = Person("Worker D", (("Body", 0.5), ("Electrics", 0.5)))


def standing(line, *names):
    plan = as_staffed(line)
    for worker, name in enumerate(names):
        plan = plan if name in plan.workers[worker].people else swap_people(plan, *plan.workers[worker].people, name)
    return plan


def test_a_move_or_a_swap_needs_the_training():
    plan = standing(lamp_team(), "Worker A")
    with pytest.raises(InputError, match="Worker A is not trained for task 30 'Wire'"):
        move_task(plan, 2, 0)
    with pytest.raises(InputError, match="Worker A is not trained for tasks 30"):
        swap_people(plan, "Worker B", "Worker A")
    assert move_task(plan, 1, 1).mean_loads.tolist() == pytest.approx([20, 80, 40 / 0.9])
    assert swap_people(plan, "Worker A", "Worker C").workers[0].label == "Station OP10 (Worker C)"


def test_a_worker_without_tasks_gets_the_person_who_is_shown():
    line = lamp_team(Person("Worker D", (("Body", 2.0),)))
    plan = standing(line, "Worker D", "Worker B", "Worker A")
    emptied = move_task(plan, 4, 1, others={5: 1})
    assert move_task(emptied, 5, 2).workers[2].people == emptied.workers[2].people


def test_a_plan_keeps_its_people_through_an_edit_and_is_refused_once_one_is_absent():
    plan = standing(line := lamp_team(SPARE), "Worker D")
    assert renewed_plan(plan, replace(line, name="Other")).workers == plan.workers
    with pytest.raises(InputError, match="counts on Worker D"):
        rescored_for(plan, with_presence(line, {"Worker D"}, is_here=False))


@pytest.mark.parametrize("absent", [{"Worker A"}, {"Worker A", "Worker C"}])
def test_todays_line_does_not_depend_on_who_is_absent(absent):
    line = with_all_who_are_here(lamp_team(SPARE))
    whole, short = as_staffed(line), as_staffed(with_presence(line, absent, is_here=False))
    assert short.headcount == whole.headcount == 3
    assert short == whole and short.mean_loads.tolist() == whole.mean_loads.tolist()


def test_the_output_is_what_the_slowest_can_build():
    assert expected_output(as_staffed(lamp_team())) == "Expect 600 units a shift, which meets the demand of 600."
    slow = replace(set_paces(lamp_team(), {(1, "Electrics"): 0.5}), allowance=0.0)
    assert expected_output(as_staffed(slow)) == (
        "Expect about 337 units a shift, with the line slowed to a takt of 80 s: 263 short of the demand of 600."
    )


def test_a_slow_teams_headline_gives_no_relief_at_a_takt_that_it_will_not_run():
    slow = replace(set_paces(lamp_team(), {(1, "Electrics"): 0.5}), allowance=0.0)
    assert answer(as_staffed(slow)).sentence.endswith("cannot hold the takt of 45 s, so the line must run slower.")


def test_paces_that_came_by_station_say_so():
    line = read_line(INSTANCES / "e-bike-rebalance.mmal", people=INSTANCES / "e-bike-skills.csv")
    assert basis_titles(line)[BY_TASK] == "today's station, task by task"
    assert basis_titles(set_paces(line, {(0, line.tasks[0].id): 0.5}))[BY_TASK] == "task"


def test_the_lightest_and_heaviest_unit_are_at_the_persons_pace():
    plain = random_plan(car(), 1)
    persons = (Person(f"P{n}", tuple((task.id, 0.5) for task in car().tasks)) for n in range(car().worker_count))
    slow = score(replace(car(), people=People(tuple(persons))).instance, plain.assignment, plain.sequence)
    assert np.allclose(plan_figures(slow).load_range, 2 * plan_figures(plain).load_range)


def test_the_training_that_gains_most_is_that_of_the_bottleneck():
    line = set_paces(lamp_team(), {(1, "Electrics"): 0.5})
    assert sole_tasks(line) == {"Worker B": [2, 3]} and not sole_tasks(lamp_team(SPARE))
    *_, found = training_gains(line, Settings(generations=1, threads=1), Stop())
    assert found.load == 80 and found.gains[0] == (Training("Worker B", (2, 3)), pytest.approx(40 / 0.9))
    assert found.sentences[0].startswith("Bringing Worker B from 50% to 100% on Electrics (tasks 30 and 40) allows")
