import shutil
from dataclasses import replace

import openpyxl
import pytest

from mmal_desktop.analysis.today import as_staffed, move_list, todays_warnings
from mmal_desktop.analysis.worker_changes import worker_changes
from mmal_desktop.charts.models import model_tags
from mmal_desktop.cli.as_json import changes_json
from mmal_desktop.cli.tables import print_scored
from mmal_desktop.export.change_lists import write_change_lists
from mmal_desktop.export.handout import Handout
from mmal_desktop.export.pdf_layout import pdf
from mmal_desktop.export.progress import Progress
from mmal_desktop.export.station_sheets import write_station_sheets
from mmal_desktop.export.workbook import write_workbook
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.station_edits import adopt, close_station
from mmal_desktop.plans.scoring import score, score_routes
from mmal_desktop.plans.today import todays_plan
from mmal_desktop.problem.routes import Route
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.changes import change_rows, moves_heading, parted_rows, unchanged_text
from tests.crews import crew_line, crew_plan
from tests.export.test_report import assert_words_stand_clear, pages
from tests.export.test_workbook import records

TASKS = (
    Task("a", "Base", (10.0, 10.0), current=1, group="Frame"),
    Task("b", "Bolt", (10.0, 12.0), current=1, group="Frame", todays_times=(("Y", 9.0),)),
    Task("c", "<b>Cover</b>", (5.0, 5.0), current=1),
    Task("d", "Door", (5.0, 5.0), current=1),
    Task("e", "", (20.0, 20.0), current=2, todays_times=(("X", 20.00001),)),
    Task("f", "Foot", (3.0, 3.0)),
    Task("g", "Pack", (20.0, 20.0), current=3),
)
WIPE = Task("w", "Wipe", current=2)
LINE = Line("Invented", ("X", "Y"), TASKS, (1, 1), unit="s", removed_tasks=(WIPE,)).with_station_count(3)
PLAN = score_routes(LINE.instance, (Route(0, 0, (3, 0, 2)), Route(1, 0, (1, 4, 5)), Route(2, 0, (6,))), (0, 1))
ROWS = [
    ("Station 1", "Reordered", 1, "d", "Door", "now before a Base"),
    ("Station 1", "Lost", None, "b", "Bolt", "to station 2"),
    ("Station 2", "Gained", 1, "b", "Bolt", "from station 1; do it first"),
    ("Station 2", "Retimed", 1, "b", "Bolt", "Y: was 9 s, now 12 s"),
    ("Station 2", "New", 3, "f", "Foot", "do it after task e"),
    ("Station 2", "Removed", None, "w", "Wipe", "no longer done on this line"),
]


def test_each_kind_of_change_is_told_to_its_worker():
    lists = worker_changes(PLAN)
    assert change_rows(lists, LINE) == ROWS and unchanged_text(PLAN, lists) == "No change for station 3."
    assert [(move.origin, move.target) for move in move_list(PLAN)] == [
        ("Station 1", "Station 2, step 1"),
        ("Station 1, after task a", "Station 1, step 1, before task a"),
        ("New task", "Station 2, step 3"),
    ]
    assert moves_heading(PLAN) == "2 tasks to move (1 only within a worker's order), and 1 new task"
    assert parted_rows(PLAN) == [("a Base", "Station 1, step 2", "b Bolt", "Station 2, step 1")]


def test_the_worker_of_a_closed_station_is_told_where_the_tasks_go():
    line = close_station(LINE, 1)
    *_, closed = worker_changes(score(line.instance, (0, 0, 0, 0, 1, 1, 1), (0, 1)))
    assert (closed.label, closed.worker) == ("Former station 2 (closed)", None)
    assert [(change.kind, change.task.id) for change in closed.changes] == [("lost", "e"), ("removed", "w")]


@pytest.mark.parametrize("seed", range(25))
def test_following_the_lists_turns_todays_sheets_into_the_plans(seed):
    today = crew_plan(line := crew_line(seed, 14), seed)
    plan = crew_plan(line := adopt(line, today), seed + 100)
    sheets = {worker.label: [line.tasks[task].id for task in worker.tasks] for worker in today.workers}
    for own in worker_changes(plan):
        changed = {change.task.id for change in own.changes}
        sheet = [task for task in sheets.pop(own.label, []) if task not in changed]
        for change in (change for change in own.changes if change.step):
            sheet.insert(change.step - 1, change.task.id)
        assert sheet == ([] if own.worker is None else [line.tasks[t].id for t in plan.workers[own.worker].tasks])
    assert not any(sheets.values())
    assert [line.task_index[move.task.id] for move in move_list(plan)] == plan.moved_tasks


def test_a_plain_line_has_no_changes():
    line = replace(LINE, tasks=tuple(task.without("current") for task in TASKS))
    plan = score(line.instance, PLAN.assignment, PLAN.sequence)
    assert (worker_changes(plan), move_list(plan), changes_json(plan)) == ([], [], {})


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_the_lists_and_the_sheets_have_the_same_marks(qapp, tmp_path):
    handout = Handout(PLAN, None)
    with pdf(tmp_path / "x.pdf", "", "", Progress(), "a4") as paper:
        write_change_lists(paper, handout, "A")
        write_station_sheets(paper, handout, "A", 0)
    lists, *sheets = pages(tmp_path / "x.pdf")
    assert "No change for station 3." in lists and "Station 3" not in lists
    assert "Revision A" in lists and "− LOST" in lists
    assert "+ GAINED b Bolt Step 1 from station 1; do it first" in lists
    marks = [[word for word in page.split() if word.isupper() and len(word) > 2] for page in (lists, *sheets)]
    every = [row[1].upper() for row in ROWS]
    assert marks == [every, every[:2], every[2:], []]
    assert_words_stand_clear(tmp_path / "x.pdf")


def test_the_workbook_the_terminal_and_the_json_tell_the_same(tmp_path, capsys):
    write_workbook(tmp_path / "x.xlsx", PLAN, None, Progress())
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    assert [tuple(row.values()) for row in records(book["Changes"])] == ROWS
    assert [row["Group"] for row in records(book["Assignment"])].count("Frame") == 2
    assert [row["Task"] for row in records(book["Separated tasks"])] == ["a Base"]
    print_scored(PLAN)
    printed = " ".join(capsys.readouterr().out.split())
    assert "Retimed (step 1): Y: was 9 s, now 12 s" in printed and "separates 1 pair of related tasks" in printed
    told = changes_json(PLAN)
    assert told["parted"] == [["a", "b"]] and [own["worker"] for own in told["changes"]] == [0, 1]
    assert told["changes"][1]["changes"][:2] == [
        {"kind": "gained", "task": "b", "step": 1, "from": "Station 1"},
        {"kind": "retimed", "task": "b", "step": 1, "times": {"Y": {"today": 9, "now": 12}}},
    ]


def test_a_models_tag_does_not_end_in_a_hyphen():
    assert model_tags(["DD18", "HD18", "HD18-PRO", "HD18+"]) == ["DD18", "HD18", "HD18P", "HD18+"]


@pytest.mark.parametrize(("names", "crew"), [(("left", "right"), 1), (("a", "b"), 1), (("a", "c"), 2)])
def test_a_smaller_crew_moves_the_tasks_of_the_worker_who_goes(names, crew):
    tasks = (Task(str(n), "", (20.0,), current=1, current_worker=names[n // 2]) for n in range(3))
    line = Line(tasks=tuple(tasks), takt=Takt("typed", 50.0), precedences="complete", workers_per_station=crew)
    line = line.with_station_count(1)
    plan, today = todays_plan(line.instance), as_staffed(line)
    assert (today.headcount, today.relief, today.moved_tasks) == (2, 0, [])
    assert plan.moved_tasks == [2] and "no longer has: task 2" in " ".join(todays_warnings(line))
    gone = worker_changes(plan)[-1]
    assert (gone.worker, [change.kind for change in gone.changes]) == (None, ["lost"]) and gone.label.endswith(names[1])
