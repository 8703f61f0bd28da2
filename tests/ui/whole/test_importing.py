from dataclasses import replace

import pytest
import xlsxwriter
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from mmal_desktop import read_line
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.line.todays_sheets import as_issued
from mmal_desktop.problem.tasks import Task

TABLE = """task,name,predecessors,Basic,Deluxe
1,Set base,,30,30
2,Fit motor,1,42.5,55
3,Fit switch,1,18,18
4,Route cable,1,12,16
5,Close housing,2 4,40,44
"""


@pytest.fixture
def file(tmp_path):
    def file(text=TABLE, name="kettle.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return file


def notes(user):
    return "\n".join(note.text for note in user.dialog().notes.notes)


def changes(user):
    return [note.text for note in user.control("What will change").notes]


def test_errors_are_mended_in_the_preview_and_nothing_changes_before_import(user, file):
    before, path = user.document.project, file(TABLE.replace("55", "tbd").replace("2 4", "2 9") + "6,Scrap,,-1,x\n")
    user.drop(path)
    grid, listed = user.control("Cells of the file"), user.dialog().notes
    assert "tbd" in notes(user) and "9" in notes(user) and not user.dialog()._accept.isEnabled()
    user.fill(grid, 1, 1)
    row = next(row for row, note in enumerate(listed.notes) if "tbd" in note.text)
    user.click(listed.viewport(), listed.visualItemRect(listed.item(row)).center())
    assert (grid.currentIndex().row(), grid.currentIndex().column()) == (2, 4)
    user.write("55", user.dialog())
    assert grid.sheet.text(2, 4) == "55"
    user.fill(grid, 5, 2, "2 4")
    user.fill(grid, 6, 0)
    user.press("Leave rows out")
    user.select(user.control("Role of column D"), "Not used")
    assert "5 tasks" in user.dialog().summary.text() and user.document.project is before
    user.press("Import")
    line = user.document.line
    assert (line.models, line.model_times.sum(), line.tasks[4].predecessors) == (("Deluxe",), 163, ("2", "4"))
    assert "tbd" in path.read_text(encoding="utf-8") and user.window.isWindowModified()


def test_arrow_keys_stay_in_the_errors_and_enter_goes_to_the_cell(user, file):
    user.drop(file(TABLE.replace("55", "tbd").replace("2 4", "2 9")))
    listed = user.dialog().notes
    user.activate(user.dialog())
    listed.setFocus()
    listed.setCurrentRow(0)
    QTest.keyClick(listed, Qt.Key.Key_Down)
    assert user.dialog().focusWidget() is listed
    QTest.keyClick(listed, Qt.Key.Key_Return)
    user.write("2 4", user.dialog())
    assert user.dialog().grid.sheet.text(5, 2) == "2 4"


def test_where_two_readings_are_plausible_the_preview_asks(user, file):
    user.drop(file(TABLE.replace("2 4", "2-4")))
    (box,) = user.control("Questions").findChildren(QComboBox)
    assert user.dialog().summary.text() == "1 question to answer first." and not user.dialog()._accept.isEnabled()
    user.select(box, box.itemText(1))
    user.press("Import")
    assert user.document.line.tasks[4].predecessors == ("2", "4")


def test_the_sheet_and_a_file_of_precedences_can_be_chosen(user, file, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "lines.xlsx") as book:
        for name, times in (("March", (10, 20, 30)), ("A&B <b>", (11, 22, 33))):
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 0, ["task", "a", "b", "c"])
            sheet.write_column(0, 1, ["time", *times])
    user.keys("Ctrl+I")
    user.choose_file(tmp_path / "lines.xlsx")
    user.select(user.control("Sheet"), "A&B <b>")
    user.press("Precedences from another file…")
    user.choose_file(file("from,to\na,b\nb,c\n", "arcs.csv"))
    user.press("Import")
    assert (user.document.line.model_times.sum(), user.document.line.arcs) == (66, ((0, 1), (1, 2)))


def test_a_table_pasted_into_an_empty_line_is_one_undo_step(user):
    user.keys("Ctrl+N")
    user.document.edit_line("Takt", replace(user.document.line, takt=Takt("typed", 45.0)))
    QApplication.clipboard().setText(TABLE.replace(",", "\t"))
    user.keys("Ctrl+V")
    user.press("Import")
    assert (len(user.document.line.tasks), user.document.line.takt.typed) == (5, 45)
    user.keys("Ctrl+Z")
    assert not user.document.line.tasks
    QApplication.clipboard().clear()
    user.menu("File", "Import", "From the clipboard")
    assert "no table" in user.window.banner.text


def test_cancelling_the_question_about_unsaved_work_keeps_the_preview(user, file):
    user.set_workers(9)
    user.open(file())
    user.press("Cancel")
    assert len(user.document.line.tasks) == 19
    user.press("Import")
    user.press("Don't save")
    assert len(user.document.line.tasks) == 5 and user.dialog() is None


def test_an_update_shows_what_changed_keeps_the_rest_and_is_one_undo_step(start, file):
    user = start(file())
    user.set_workers(3)
    before = user.document.project
    user.keys("Ctrl+U")
    user.choose_file(file(TABLE.replace("55", "61") + "6,Pack,5,9,9\n", "april.csv"))
    assert changes(user) == ["New task: 6 Pack.", "Task 2 Fit motor: time for Deluxe 55 → 61."]
    assert (
        user.dialog().changes.heading.text()
        == "What will change: 1 link gained, 1 task added and new times for 1 task."
    )
    user.press("Update")
    line = user.document.line
    assert (len(line.tasks), line.model_times[1, 1], len(line.stations)) == (6, 61, 3)
    user.keys("Ctrl+Z")
    assert user.document.project is before


@pytest.mark.parametrize("is_dropped", [False, True])
def test_an_update_starts_from_the_answers_that_the_saved_project_remembers(user, tmp_path, is_dropped):
    rows = "1,Przykręcić śrubę,,30,35,OP10,3\n2,Test,1,40,45,OP20,4\n9,Scrap,,5,6,OP20,5\n3,Pack,2,20,20,OP20,6\n"
    demands = "demand May,,,70,15,,\ndemand June,,,40,55,,\n"
    (tmp_path / "may.csv").write_bytes(f"task,name,predecessors,A,B,Station,C\n{rows}{demands}".encode("cp1250"))
    user.drop(tmp_path / "may.csv")
    user.select(user.control("Encoding"), "Central European")
    user.select(user.control("Role of column G"), "Not used")
    user.select(user.control("Which numbers are the demand?"), "Row 7")
    user.fill(user.control("Cells of the file"), 3, 0)
    user.press("Leave rows out")
    user.press("Import")
    user.keys("Ctrl+S")
    user.choose_file(tmp_path / "line.mmal")
    user.open(tmp_path / "line.mmal")
    line = user.document.line

    rows = "9,Scrap,5,OP20,5,6\n1,Przykręcić śrubę,3,OP10,30,35\n2,Test,4,OP20,44,45\n3,Pack,6,OP20,20,20\n"
    demands = "demand June,,,,41,55\ndemand May,,,,70,15\n"
    (tmp_path / "june.csv").write_bytes(f"task,name,C,Station,A,B\n{rows}{demands}".encode("cp1250"))
    if is_dropped:
        user.drop(tmp_path / "june.csv")
        user.select(user.control("Import as"), "An update")
    else:
        user.keys("Ctrl+U")
        user.choose_file(tmp_path / "june.csv")
    assert changes(user) == [
        "Demand for A: 40 → 41.",
        "Task 2 Test: time for A 40 → 44.",
        "Not in the file, and kept as it was: the precedences.",
    ]
    assert user.control("Encoding").currentText().startswith("Central European")
    assert "Left out, as at the last import: row 2" in notes(user) and "No precedences" not in notes(user)
    user.press("Update")
    tasks = line.tasks[0], replace(line.tasks[1], times=(44, 45)), line.tasks[2]
    assert as_issued(user.document.line) == replace(line, tasks=tasks, demand=(41, 55))
    assert user.document.project.last_import.encoding == "cp1250"


def test_a_file_joins_as_a_model_and_orders_that_conflict_are_shown(start, file):
    user = start(file())
    user.drop(file("task,name,predecessors,time\n1,Set base,2,7\n2,Fit motor,,8\n", "mini.csv"))
    user.select(user.control("Import as"), "A further model")
    assert any(note.kind == "warning" and "2" in note.text for note in user.dialog().notes.notes)
    assert changes(user)[0] == "New model: mini."
    user.press("Join")
    assert user.document.line.models == ("Basic", "Deluxe", "mini")
    assert user.document.line.model_times[:, 2].tolist() == [7, 8, 0, 0, 0]


def test_a_task_table_says_that_it_lacks_the_setup_times(user, tmp_path):
    line = user.document.line
    setups = ((line.tasks[0].id, line.tasks[1].id, 3.0),)
    user.document.edit_line("", replace(line, between=replace(line.between, setups=setups)))
    user.menu("File", "Export", "Task table")
    user.choose_file(tmp_path / "tasks.csv")
    assert "setup times between tasks are not in it" in user.window.banner.text


def test_the_task_table_and_the_template_import_back(user, tmp_path):
    line = user.document.line
    for name in ("tasks.xlsx", "tasks.csv"):
        user.menu("File", "Export", "Task table")
        user.choose_file(tmp_path / name)
        read = read_line(tmp_path / name)
        assert (read.models, read.tasks, read.demand, read.unit, read.stations) == (
            line.models,
            line.tasks,
            line.demand,
            line.unit,
            line.stations,
        )
    user.menu("File", "Import", "Save a template")
    user.choose_file(tmp_path / "template")
    user.open(tmp_path / "template.xlsx")
    assert user.document.line.name == "template" and not user.document.faults


def test_a_file_that_is_no_line_is_named_and_the_open_line_stays(user, file, tmp_path):
    before = user.document.project
    for path in (file("%PDF-1.4", "drawing.pdf"), file("", "empty.csv"), tmp_path / "gone.xlsx", tmp_path):
        user.drop(path)
        assert f"{path.name} could not be opened" in user.window.banner.text
    assert user.document.project is before and user.dialog() is None


def test_a_running_line_is_updated_from_next_months_table_and_rebalanced_with_five_moves(user, tmp_path):
    user.menu("Examples", "E-bike rebalance")
    line = user.document.line
    tasks = [Task(task.id, task.name, task.times, task.predecessors) for task in line.tasks]
    tasks[3] = replace(tasks[3], times=tuple(time + 5 for time in tasks[3].times))
    write_task_table(tmp_path / "april.xlsx", Line("", line.models, tuple(tasks), line.demand, unit=line.unit))
    user.drop(tmp_path / "april.xlsx")
    user.select(user.control("Import as"), "An update")
    user.press("Update")
    changed = replace(line.tasks[3], times=tasks[3].times)
    assert as_issued(user.document.line) == replace(line, tasks=(*line.tasks[:3], changed, *line.tasks[4:]))
    user.tab("Today")
    user.type(user.control("Move at most"), "5")
    user.optimise()
    assert 0 < max(len(plan.moved_tasks) for plan in user.document.front) <= 5


def test_a_wrong_guess_of_the_encoding_is_mended_in_the_preview(user, tmp_path):
    (tmp_path / "polish.csv").write_bytes(TABLE.replace("Set base", "Przykręcić śrubę").encode("cp1250"))
    user.drop(tmp_path / "polish.csv")
    assert "guessed" in notes(user)
    user.select(user.control("Encoding"), "Central European")
    assert notes(user) == ""
    user.press("Import")
    assert user.document.line.tasks[0].name == "Przykręcić śrubę" and user.window.isWindowModified()


def test_an_encoding_that_cannot_be_is_refused_in_the_preview(user, tmp_path):
    (tmp_path / "german.csv").write_bytes(TABLE.replace("Set base", "Gehäuse öffnen").encode("cp1252"))
    user.drop(tmp_path / "german.csv")
    box = user.control("Encoding")
    box.setFocus()
    QTest.keyClick(box, Qt.Key.Key_Down)
    assert "not in the encoding utf-8: row 2" in notes(user) and "stays as it was" in notes(user)
    assert box.currentText() == "Automatic (cp1252, Western European)"
    user.press("Import")
    assert user.document.line.tasks[0].name == "Gehäuse öffnen"
