from dataclasses import replace

from mmal_desktop.analysis.hand_edits import move_task
from mmal_desktop.line.column_edits import limit_column
from mmal_desktop.line.edits import change_tasks
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import close_station, rename_station
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.task_reasons import effect, move_gain, origin, reach_lines

TASKS = (
    Task("a", "Frame", (40.0,), current=1),
    Task("b", "Cover", (15.0,), ("a",), current=1),
    Task("c", "Torque", (15.0,), ("b",), current=1),
    Task("d", "Seat", (20.0,), current=2),
    Task("e", "Pack", (30.0,), ("c", "d"), current=3),
)
LINE = Line("Invented", ("A",), TASKS, (1,), unit="s", takt=Takt("typed", 60.0), goal="relief").with_station_count(3)
LINE = rename_station(LINE, 1, "Paint")


def plan_of(*assignment, line=LINE):
    return score(line.instance, assignment, [0])


def test_a_tasks_earliest_and_latest_station_have_what_bars_the_next():
    assert reach_lines(plan_of(0, 1, 1, 1, 2), 0) == [
        "Earliest: this station, the first of the line.",
        "Latest: station 2 (Paint). It comes before task b 'Cover', which is on station 2 (Paint).",
    ]
    apart = change_tasks(LINE, {"c", "d"}, apart=("hot",))
    assert reach_lines(plan_of(0, 0, 0, 1, 2, line=apart), 2)[1] == (
        "Latest: station 3, the last of the line. Not on station 2 (Paint). "
        "It must be apart from task d 'Seat', which is on station 2 (Paint)."
    )
    partial = plan_of(0, 0, 1, 1, 2, line=replace(LINE, precedences="partial"))
    assert reach_lines(partial, 3)[0].endswith("'Torque', which is on station 2 (Paint). Only today's order says so.")


def test_a_move_has_its_gain_in_minutes_a_shift_alone_or_with_those_that_must_go_back():
    saving = "75 min of relief a shift (0 min instead of 75 min)."
    assert move_gain(plan_of(0, 0, 1, 1, 2), 2) == f"The move from today's place saves {saving}"
    both = plan_of(0, 1, 1, 1, 2)
    assert move_gain(both, 2) == f"It can only go back with task b 'Cover'. Moving them all saves {saving}"
    assert move_gain(both, 1).startswith("The move from today's place saves no relief, but ")
    assert move_gain(plan_of(0, 0, 0, 0, 2), 3) == (
        "The move from today's place saves no relief. "
        "Going back would save 150 min of relief a shift (75 min instead of 225 min)."
    )


def test_a_move_that_makes_room_names_the_task_that_takes_it():
    assert move_gain(plan_of(0, 1, 1, 2, 2), 3).endswith(
        "room at station 2 (Paint) for tasks b 'Cover' and c 'Torque'."
    )
    apart = plan_of(0, 0, 1, 2, 2, line=change_tasks(LINE, {"c", "d"}, apart=("hot",)))
    assert move_gain(apart, 3).startswith("It can only go back with task c 'Torque'.")
    tasks = tuple(task.with_entries({"area": float(task.id in "cd")}) for task in TASKS)
    limited = limit_column(replace(LINE, tasks=tasks, columns=(OwnColumn("area"),)), "area", 1)
    assert move_gain(plan_of(0, 0, 1, 2, 2, line=limited), 3).startswith("It can only go back with task c 'Torque'.")


def test_a_forced_move_names_the_rule_the_task_or_the_closed_station():
    locked = plan_of(0, 1, 1, 1, 2, line=change_tasks(LINE, {"b"}, allowed=(2,)))
    assert move_gain(locked, 1) == "A rule forces the move, so it cannot go back. It must be on station 2 (Paint)."
    assert move_gain(locked, 2).startswith("It makes way for task b 'Cover', so it cannot go back. Task b 'Cover' must")
    closed = plan_of(0, 0, 0, 1, 1, line=close_station(LINE, 1))
    assert origin(closed, 3) == "Moved here from Paint (closed), where it is today."
    assert move_gain(closed, 3) == "It has to move, as that station is closed."


def test_a_new_place_in_the_order_is_a_move_and_a_new_task_is_none():
    plan = plan_of(0, 0, 1, 1, 2, line=change_tasks(LINE, {"e"}, current=None))
    assert origin(plan, 4).startswith("New") and not origin(plan, 0)
    unlinked = plan_of(0, 0, 0, 1, 2, line=change_tasks(LINE, {"c"}, predecessors=()))
    sooner = move_task(unlinked, 2, 0, step=0)
    assert origin(sooner, 2) == "Moved in its worker's order, to before task a 'Frame'."
    assert move_gain(sooner, 2) == "The move from today's place saves no relief."
    assert effect(unlinked, sooner) == "no figure changes; moves 0 → 1."
    between = move_task(unlinked, 2, 0, step=1)
    assert effect(sooner, between).endswith("still 1 move. It separates the related tasks a 'Frame' and b 'Cover'.")
    assert effect(between, unlinked).endswith("moves 1 → 0. It reunites the related tasks a 'Frame' and b 'Cover'.")
