import csv
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from datetime import time

import openpyxl
import pytest

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.formats import export
from mmal_desktop.line.pace import ShiftCalendar, Takt
from mmal_desktop.line.station_edits import rename_station
from mmal_desktop.plans.scoring import rescored, score
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.goals import OBJECTIVES
from mmal_desktop.wording.figures import figure_rows
from tests.further_times import pump_with_a_lift
from tests.lines import figure_1_plan


def workbook(folder, plan, front=None, formulas=False):
    export(folder / "plan.XLSX", plan, front)
    return openpyxl.load_workbook(folder / "plan.XLSX", data_only=not formulas)


def records(sheet):
    """The rows under the frozen head."""
    head, *rows = list(sheet.values)[sheet[sheet.freeze_panes].row - 2 :]
    return [dict(zip(head, row, strict=True)) for row in rows]


def test_figure_1_has_its_worked_numbers_and_a_native_chart(tmp_path):
    book = workbook(tmp_path, figure_1_plan())
    assert book.sheetnames == ["Summary", "Assignment", "Station loads", "Launch list", "Front"]
    (station,) = records(book["Station loads"])
    expected = {"A": 80, "Takt": 60, "Station length": 90, "Overflow": 10, "End-of-cycle term": 15, "Utility work": 25}
    assert station.items() >= (expected | {"Overflow when cycles repeat": 15, "Idle time": 20}).items()
    assert len(book["Station loads"]._charts) == 1
    launches = [(row["Model"], row["Overflow (s)"]) for row in records(book["Launch list"])]
    assert launches == list(zip("ACBAAC", [0, 0, 0, 0, 10, 0], strict=True))


def test_the_summary_has_the_plans_figures_beside_todays_and_what_they_assume(tmp_path, plan, front):
    rows = {row[0]: row[1:] for row in workbook(tmp_path, plan, front)["Summary"].values}
    for figure in figure_rows(plan):
        assert rows[figure.title][0] == pytest.approx(figure.value)
    assert rows["Workload deviation"][1] == pytest.approx(front[0].workload_deviation)
    assert rows["Takt"][0].startswith("46 s") and rows["Station length"][0].startswith("69, 55.2 and 69 s")


def test_names_are_text_as_typed_and_tasks_are_in_working_order(tmp_path, plan, front):
    book = workbook(tmp_path, plan, front, formulas=True)
    first, second, *others = (task.name for task in plan.line.tasks)
    assert [row["Name"] for row in records(book["Assignment"])] == [second, first, *others]
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.hyperlink or (cell.data_type == "f" and cell.value in ("=1+1", "=2+2"))]
    assert [tuple(row.values()) for row in records(book["Moves"])] == [
        ("t2", "A&B", "Station 1 (@도장)", "Station 2, step 1"),
        ("t5", "<r>x</r>", "Station 2", "Station 3, step 1"),
    ]


def test_the_launch_list_builds_the_order_and_gives_its_own_overflow(tmp_path, plan):
    sheet = workbook(tmp_path, plan)["Launch list"]
    models = [row["Model"] for row in records(sheet)]
    assert Counter(models) == {"=2+2": 1237, "대형": 811}
    overflow = plan.timing.trace(list(map(plan.line.models.index, models))).overflow.sum()
    assert next(row[4] for row in sheet.values if row[0] == "Overflow at standard times") == pytest.approx(overflow)
    assert overflow > 0


def test_the_front_is_whole_and_marks_the_chosen_plan(tmp_path, plan, front):
    rows = records(workbook(tmp_path, plan, front)["Front"])
    assert [(row["Plan"], row["Tasks moved"], row["Task t2"]) for row in rows] == [(None, 2, 2), (1, 0, 1), (2, 0, 1)]
    assert [row["Part usage"] for row in rows] == pytest.approx([p.part_usage for p in (plan, *front)])
    notes = [row["Note"] or "" for row in records(workbook(tmp_path, front[1], front)["Front"])]
    assert ["chosen" in note for note in notes] == [False, True]


def test_the_summary_says_when_fewer_moves_do_as_well(tmp_path, plan, front):
    def says_so(chosen, few):
        rows = workbook(tmp_path, chosen, replace(front, by_moves=(few,)))["Summary"].values
        return any("moving 0 tasks is enough" in (row[0] or "") for row in rows)

    as_good, worse = (replace(front[0], known_utility_work=plan.utility_work + more) for more in (0, 1))
    assert says_so(plan, as_good) and not says_so(plan, worse) and not says_so(front[0], front[0])


def test_a_front_for_another_takt_is_left_out(tmp_path, plan, front):
    slower = score(replace(plan.line, takt=Takt("typed", 99.0)).instance, plan.assignment, plan.sequence)
    assert len(records(workbook(tmp_path, slower, front)["Front"])) == 1


def test_the_csv_has_exact_figures_and_no_formula(tmp_path, front):
    export(tmp_path / "front.csv", front[0], front)
    with (tmp_path / "front.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [tuple(float(row[key]) for key in OBJECTIVES) for row in rows] == [plan.objectives for plan in front]
    assert (rows[0]["launch_interval"], rows[0]["station_lengths"], rows[0]["task t7"]) == ("46.0", "69 55.2 69", "3")
    assert rows[0]["sequence"] == "'=2+2, 대형, =2+2, 대형, =2+2"


@pytest.mark.parametrize(("name", "words"), [("plan.docx", r"\.xlsx, \.pdf"), ("nowhere/plan.xlsx", "Cannot save")])
def test_a_file_that_cannot_be_written_is_an_input_error(tmp_path, plan, name, words):
    with pytest.raises(InputError, match=words):
        export(tmp_path / name, plan)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_reads_the_names_as_typed(tmp_path, plan, front):
    export(tmp_path / "plan.xlsx", plan, front)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    second_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,2"
    command = ["soffice", "--headless", profile, "--convert-to", second_sheet, "plan.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    shown = next(tmp_path.glob("*.csv")).read_text(encoding="utf-8")
    assert all(f",{task.name}," in shown for task in plan.line.tasks)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("crew", [1, 2])
def test_a_time_that_is_changed_in_the_workbook_carries_through_to_the_station_totals(tmp_path, plan, crew):
    def with_first_time(time):
        tasks = [task.with_entries({"area": f"{n},5" if n % 2 else float(n)}) for n, task in enumerate(plan.line.tasks)]
        tasks[0] = replace(tasks[0], times=(time, 30.0))
        return replace(plan.line, tasks=tuple(tasks), columns=(OwnColumn("area", limit=20),), workers_per_station=crew)

    def totals(book):
        titles = "=2+2", "대형", "Mean load", "Worst model", "Share of takt", "area (at most 20)"
        head, *rows = list(book["Station loads"].values)[4:]
        return [row[head.index(title)] for row in rows for title in titles]

    before = rescored(plan, with_first_time(10.0).instance)
    expected = totals(workbook(tmp_path, rescored(before, with_first_time(55.0).instance)))
    assert totals(workbook(tmp_path, before)) != expected
    book = workbook(tmp_path, before, formulas=True)
    row = next(row for row in book["Assignment"] if "t0" in (cell.value for cell in row))
    next(cell for cell in row if cell.value == 10).value = 55
    book.save(tmp_path / "changed.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", "--headless", profile, "--convert-to", "xlsx", "--outdir", "out", "changed.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    assert totals(openpyxl.load_workbook(tmp_path / "out" / "changed.xlsx", data_only=True)) == pytest.approx(expected)


def test_each_workers_rows_add_up_to_the_load_with_walking_and_a_task_for_two(tmp_path):
    book = workbook(tmp_path, plan := as_staffed(pump_with_a_lift()))
    rows, loads = records(book["Assignment"]), records(book["Station loads"])
    assert [row["Worker"] for row in rows if row["Task"] == "33"] == ["7a", "7b"]
    assert [load["Mean load"] for load in loads] == pytest.approx(plan.mean_loads)
    for load in loads:
        own = [row for row in rows if row["Worker"] == load["Worker"]]
        for title, total in (("Mean", "Mean load"), *((model, model) for model in plan.line.models)):
            assert sum(row[title] for row in own) == pytest.approx(load[total])
        assert load["Walking"] == load["Walking today"] == sum(r["Mean"] for r in own if r["Name"].startswith("Walk"))


def test_launches_have_their_day_shift_and_clock_time_and_one_shift_prints(tmp_path):
    """A shift of 480 min with 30 of breaks runs for 405 at 90%, which is 45 takts of 9 min, or one each 10 min."""
    plan, calendar = figure_1_plan(), ShiftCalendar(shifts_per_day=2, availability=0.9, start_minute=14 * 60)
    line = replace(plan.line, demand=(60, 20, 40), takt=Takt("typed", 540.0), calendar=calendar)
    sheet = workbook(tmp_path, rescored(plan, line.instance))["Launch list"]
    when = {row["Unit"]: (row["Day"], row["Shift"], row["Time"]) for row in records(sheet)}
    assert [when[unit] for unit in (1, 23, 24, 45, 46, 60, 91)] == [
        *((1, 1, time(*clock)) for clock in ((14, 0), (17, 40), (18, 20), (21, 50))),
        *((1, 2, time(22, 0)), (1, 2, time(0, 20)), (2, 1, time(14, 0))),
    ]
    assert sheet.print_area.endswith(f"${sheet[sheet.freeze_panes].row + 44}")
    unitless = records(workbook(tmp_path, rescored(plan, replace(line, unit=None).instance))["Launch list"])
    assert unitless[2]["Launch time (time units)"] == 1080


def test_the_summary_calls_the_bottleneck_by_the_plants_name(tmp_path):
    plan = figure_1_plan()
    named = score(rename_station(plan.line, 0, "WS07").instance, plan.assignment, plan.sequence)
    assert {row[0]: row[1] for row in workbook(tmp_path, named)["Summary"].values}["Bottleneck"] == "WS07"
