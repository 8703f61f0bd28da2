"""Sheets, arcs that stand elsewhere, and the choices that the preview and the command line offer."""

import datetime
import json
import zipfile

import openpyxl
import pytest

from mmal_desktop import read_line
from mmal_desktop.cli import main
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import Choices
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.sheets import Cell, Sheet
from mmal_desktop.files.source import Source, open_source, pasted_source
from tests.files.tables import ARCS, BASIC, CLEAN, DELUXE, NAMES, assert_is_the_line, grid, rows

TIMES = "Task,Basic,Deluxe\n" + rows("{id},{a},{b}")


def book(**sheets):
    """A source as a workbook gives it, without the wait for one."""
    return Source(
        "book", tuple(Sheet(name, [r.split(",") for r in text.splitlines()]) for name, text in sheets.items())
    )


def pairs(header, pattern="{0},{1}"):
    return header + "".join(pattern.format(*arc, NAMES[arc[0] - 1], NAMES[arc[1] - 1]) + "\n" for arc in ARCS)


def matrix(mark, blank, turned=False):
    cell = lambda n, m: mark if ((m, n) if turned else (n, m)) in ARCS else blank  # noqa: E731
    return ",1,2,3,4,5,6,7\n" + "".join(f"{n},{','.join(cell(n, m) for m in range(1, 8))}\n" for n in range(1, 8))


ARC_TABLES = {
    "from, to": pairs("From,To\n"),
    "to, from": pairs("To,From\n", "{1},{0}"),
    "title": pairs("Links of the line\n\nSource,Target\n"),
    "predecessor, successor": pairs("Predecessor,Successor\n"),
    "task, predecessor": pairs("Task,Predecessor\n", "{1},{0}"),
    "predecessor, task": pairs("Predecessor,Task\n"),
    "task, successor": pairs("Task,Successor\n"),
    "before, after": pairs("Before,After\n"),
    "with a lag": pairs("From,To,Type,Lag\n", "{0},{1},FS,0"),
    "numbered": "No,From,To\n" + "".join(f"{n},{a},{b}\n" for n, (a, b) in enumerate(ARCS, 1)),
    "numbered, with unknown words": "Jrk,Eelnev,Järgnev\n"
    + "".join(f"{n},{a},{b}\n" for n, (a, b) in enumerate(ARCS, 1)),
    "no header": pairs(""),
    "end mark": pairs("") + "-1,-1\n",
    "unknown words": pairs("Eelnev,Järgnev\n"),
    "unknown words, reversed": pairs("Järgnev,Eelnev\n", "{1},{0}"),
    "lists": "Task,Predecessors\n" + rows("{id},{before}"),
    "lists with names": "Task,Name,Successors\n" + rows("{id},{name},{after}", none="-"),
    "both lists": "Task,Predecessors,Successors\n" + rows("{id},{before},{after}"),
    "spread lists": "Task,Successors\n" + rows("{id},{after}", joint=","),
    "one cell": pairs("precedence\n", "{0};{1}"),
    "arrows": pairs("", "{0} -> {1}"),
    "dashes": pairs("Arcs\n", "{0}-{1}"),
    "brackets": pairs("", "({0} {1})"),
    "matrix": matrix("1", "0"),
    "matrix, turned": matrix("x", "", turned=True),
}


LEFT_OUT = {
    "title": "row 1 ('Links of the line')",
    "with a lag": "column C ('Type') and column D ('Lag')",
    "numbered": "column A ('No')",
    "numbered, with unknown words": "column A ('Jrk')",
}


@pytest.mark.parametrize("shape", ARC_TABLES)
def test_arcs_on_another_sheet_or_in_another_file(shape):
    for source in (book(One=TIMES, Two=ARC_TABLES[shape]), book(Two=ARC_TABLES[shape], One=TIMES)):
        seen = preview(source)
        assert seen.problems == ()
        assert seen.warnings == ((f"Not used of 'Two': {LEFT_OUT[shape]}.",) if shape in LEFT_OUT else ())
        assert_is_the_line(seen.line)
    assert_is_the_line(preview(pasted_source(TIMES), Choices(arcs=pasted_source(ARC_TABLES[shape]))).line)


def test_arcs_by_name_and_names_from_the_other_sheet():
    named = "Task,Name,Basic,Deluxe\n" + rows("{id},{name},{a},{b}")
    assert_is_the_line(preview(book(Tasks=named, Links=pairs("From,To\n", "{2},{3}"))).line)
    line = preview(book(Tasks=ARC_TABLES["lists with names"], Times=TIMES)).line
    assert [task.name for task in line.tasks] == NAMES


@pytest.mark.parametrize("bad", ["1,19", "19,2", "3,3", "7,1", "19,20", ",2", "x,y"])
@pytest.mark.parametrize("row", [1, 4, 9])
def test_a_bad_arc_is_told_on_its_own_sheet(bad, row):
    lines = pairs("From,To\n").splitlines()
    lines.insert(row, bad)
    seen = preview(book(Times=TIMES, Links="\n".join(lines)))
    assert seen.line is None
    assert {problem.cell[:2] for problem in seen.problems} == {("Links", row)}
    mended = {Cell("Links", row, 0): "1", Cell("Links", row, 1): "2"}
    assert_is_the_line(preview(book(Times=TIMES, Links="\n".join(lines)), Choices(fixes=mended)).line)


def test_other_pairs_are_not_precedences():
    seen = preview(book(Times=TIMES, Incompatible="A,B\n1,2\n3,4\n", Stations="Task,Station\n" + rows("{id},1")))
    assert seen.line.links == ()
    assert "'Incompatible' and 'Stations'" in seen.warnings[-1]


@pytest.mark.parametrize(
    ("demand", "told"),
    [
        ("Model,Demand\nDeluxe,120\nbasic,360\n", ()),
        ("Model,Demand\nDeluxe,120\nbasic,360\nSport,40\n", ("Not used of 'Sales': row 4 ('Sport').",)),
        ("Model,Basic,Deluxe\nPrice,9,8\nVolume,360,120\n", ("Not used of 'Sales': row 2 ('Price').",)),
    ],
)
def test_demand_on_another_sheet(demand, told):
    seen = preview(book(Sales=demand, Line=CLEAN))
    assert (seen.line.demand, seen.warnings, seen.questions) == ((360, 120), told, ())


@pytest.mark.parametrize(
    "sheets",
    [
        {"Demand": "Model,This month,Next month\nBasic,70,40\nDeluxe,15,55"},
        {"Demand": "Model,Price,Remark,2026,2027\nBasic,900,old,70,40\nDeluxe,990,new,15,55"},
        {"Demand": ",Basic,Deluxe\nMay,70,15\nJune,40,55"},
        {"Plan": "Demand\nModel,May,June\nBasic,70,40\nDeluxe,15,55"},
        {"Plan": "Model,Demand May,Demand June\nBasic,70,40\nDeluxe,15,55"},
        {"Plan": "Model,Demand,Price,Next month\nBasic,70,900,40\nDeluxe,15,990,55"},
        {"May": "Model,Demand\nBasic,70\nDeluxe,15", "June": "Model,Demand\nBasic,40\nDeluxe,55"},
        {"Line": CLEAN + "demand this month,,,70,15\ndemand next month,,,40,55"},
        {"Line": "task,model,time,demand May,demand June\n1,A,5,70,40\n1,B,6,15,55\n2,A,7,70,40\n2,B,8,15,55"},
    ],
)
def test_of_several_demands_the_user_chooses(sheets):
    source = book(**{"Line": CLEAN} | sheets)
    seen = preview(source)
    assert (seen.line.demand, [question.key for question in seen.questions]) == ((70, 15), ["demand"])
    second = list(seen.questions[0].options)[1]
    assert preview(source, Choices(answers={"demand": second})).line.demand == (40, 55)


def test_a_list_of_orders_is_no_demand():
    assert preview(book(Line=CLEAN, Orders="Model,Due,Dealer\nBasic,3,7\nDeluxe,4,8\nBasic,5,7")).line.demand is None


@pytest.mark.parametrize("title", ["{}", "{} (s)", "Time {}"])
def test_a_model_that_the_demand_names_is_not_doubted(title):
    header = ",".join(["Task", *map(title.format, ("Basic", "Deluxe", "Pro"))])
    times = header + "\n" + rows("{id},{a},{b},4{n}")
    seen = preview(book(Line=times, Demand="Model,This month,Next month\nBasic,7,4\nDeluxe,3,3\nPro,1,5"))
    assert (seen.line.demand, seen.line.period, [q.key for q in seen.questions]) == ((7, 3, 1), "month", ["demand"])


def test_the_sheet_is_asked_for_and_can_be_chosen():
    source = book(Notes="Measured in May", Old=CLEAN.replace("42.5", "50"), New=CLEAN)
    (question,) = preview(source).questions
    assert (question.chosen, list(question.options)) == ("Old", ["Old", "New"])
    assert_is_the_line(preview(source, Choices(answers={question.key: "New"})).line)
    assert_is_the_line(preview(source, Choices(sheet="new")).line)
    assert "'Notes', 'Old' and 'New'" in preview(source, Choices(sheet="Newer")).problems[0].message


def test_the_preview_shows_roles_and_takes_changes():
    source = pasted_source("Title\n" + CLEAN.replace("42.5", "tbd") + "oops,,99,1,1\n8,,7,1,1\n")
    seen = preview(source)
    assert (seen.header_rows, seen.roles) == ((1,), ("id", "name", "predecessors", "time", "time"))
    assert [problem.cell[1:] for problem in seen.problems] == [(3, 3), (9, 2)]
    mended = Choices(roles={4: "skip"}, fixes={seen.problems[0].cell: "42,5"}, left_out=frozenset({9, 10}))
    seen = preview(source, mended)
    assert_is_the_line(seen.line, models=1)
    assert (seen.task_rows, seen.warnings) == (tuple(range(2, 9)), ("Not used: row 1 ('Title').",))


def test_an_answer_changes_the_reading():
    source = pasted_source(CLEAN.replace("2 3,", "2-4,") + "Nõudlus,,,3,1\n")
    questions = {question.key: question for question in preview(source).questions}
    assert set(questions) == {"dash", "row nõudlus"}
    line = preview(source, Choices(answers={"dash": "pair", "row nõudlus": "demand"})).line
    assert (line.tasks[4].predecessors, line.demand) == (("2", "4"), (3, 1))


def test_a_fix_finds_its_cell_in_a_table_with_a_task_in_each_column():
    source = pasted_source("Task,1,2,3\nTime,5,x,7\nPredecessors,,1,2\n")
    (problem,) = preview(source).problems
    assert "C2" in problem.message
    assert preview(source, Choices(fixes={problem.cell: "6"})).line.model_times.tolist() == [[5], [6], [7]]


def test_the_command_line_has_the_same_choices(saved, capsys):
    path = saved({"Old": grid(CLEAN), "Raw": grid(rows("{b},{id},{a},7"))})
    arcs = saved(pairs(""), "arcs.txt")
    assert (
        main(["check", str(path), "--sheet", "Raw", "--arcs", str(arcs), "--columns", "skip,id,time,skip", "--json"])
        == 0
    )
    told = json.loads(capsys.readouterr().out)
    assert told["tasks"][4] == {"id": "5", "name": "", "times": [0], "predecessors": ["2", "3"], "fields": {}}
    assert told["warnings"] == ["Not used: the sheet 'Old'."]


def test_check_says_how_each_column_was_read(saved, capsys):
    assert main(["check", str(saved("Title\n" + CLEAN.replace("\n", ",x y\n")))]) == 0
    told = capsys.readouterr().out.splitlines()
    assert {
        "Tasks: row 3 to row 9",
        "Predecessors: column C ('predecessors')",
        "Other numbers or text: column F ('x y')",
    } < set(told)


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"columns": ["id", "name"]}, "2 roles, but the table has 5"),
        ({"columns": ["id", "name", "links", "time", "time"]}, "no column role 'links'"),
        ({"columns": ["id", "id", "predecessors", "time", "time"]}, "Only one column"),
        ({"columns": ["id", "name", "predecessors", "skip", "skip"]}, "No column of task times"),
        ({"sheet": "Other"}, "no sheet 'Other'"),
        ({"arcs": "absent.csv"}, "Cannot read absent.csv"),
    ],
)
def test_bad_choices(read, options, told):
    with pytest.raises(InputError, match=told):
        read(CLEAN, **options)


def test_read_line_passes_warnings_on(saved):
    with pytest.warns(UserWarning, match="Not used"):
        read_line(saved(CLEAN + "Total,,,213.5,310\n"))


def test_merged_headers_clock_cells_and_a_hidden_sheet(tmp_path):
    workbook = openpyxl.Workbook()
    for row in grid(CLEAN.replace("42.5", "1")):
        workbook.active.append(row)
    workbook.active.sheet_state = "hidden"
    sheet = workbook.create_sheet("Line")
    workbook.active = 1
    for row in (["Fan heater"], ["Task", "Predecessors", "Time"], [None, None, "Basic", "Deluxe"], ["Frame"]):
        sheet.append(row)
    for row, *times in zip(rows("{id},{before}").splitlines(), BASIC, DELUXE, strict=True):
        sheet.append([*row.split(","), *(datetime.timedelta(seconds=time) for time in times)])
    for cells in ("A1:D1", "A2:A3", "B2:B3", "C2:D2", "A4:D4"):
        sheet.merge_cells(cells)
    workbook.save(tmp_path / "line.xlsx")
    line = read_file(tmp_path / "line.xlsx").project.line
    assert_is_the_line(line)
    assert (line.models, line.unit) == (("Basic", "Deluxe"), "s")


def test_dates_errors_and_formulas_without_results_are_refused(tmp_path):
    workbook = openpyxl.Workbook()
    for row in grid(CLEAN):
        workbook.active.append(row)
    workbook.active["C6"], workbook.active["D3"] = datetime.date(2026, 2, 3), "#DIV/0!"
    for row in range(2, 9):
        workbook.active[f"E{row}"] = f"=D{row}*2"
    workbook.save(tmp_path / "line.xlsx")
    problems = {p.cell[1:]: p.message for p in preview(open_source(tmp_path / "line.xlsx")).problems}
    assert "date" in problems[5, 2]
    assert "#DIV/0!" in problems[2, 3]
    assert "formula without a result" in problems[1, 4] and "7 of 7 rows" in problems[1, 4]


def test_minutes_and_seconds_that_a_spreadsheet_took_for_hours(saved):
    source = open_source(saved({"Line": [["task", "time"], [1, datetime.time(1, 30)], [2, datetime.time(0, 45)]]}))
    assert preview(source).line.model_times.tolist() == [[5400], [2700]]
    assert preview(source, Choices(answers={"clock": "minutes"})).line.model_times.tolist() == [[90], [45]]


def test_an_ods_workbook(tmp_path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = "".join(
        f"<table:table-row>{''.join(map(cell.format, r.split(',')))}</table:table-row>" for r in CLEAN.splitlines()
    )
    with zipfile.ZipFile(tmp_path / "line.ods", "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        package.writestr(
            "content.xml", f'<office:spreadsheet><table:table table:name="L">{body}</table:table></office:spreadsheet>'
        )
    assert_is_the_line(read_file(tmp_path / "line.ods").project.line)


def test_a_workbook_that_unpacks_to_over_200_mb_is_refused(saved):
    path = saved({"Line": grid(CLEAN)})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as package, package.open("x", "w") as member:
        for _ in range(201):
            member.write(bytes(1024**2))
    with pytest.raises(InputError, match="200 MB"):
        read_file(path)


def test_a_stray_cell_in_the_far_corner_is_refused(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = "x"
    workbook.save(tmp_path / "line.xlsx")
    with pytest.raises(InputError, match="stray cells"):
        read_file(tmp_path / "line.xlsx")
