"""A file says nothing about what it has no column for, and an update starts from the last import's answers."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.files.choices import Choices
from mmal_desktop.files.merging.merging import join, update
from mmal_desktop.files.option_file import with_options_from
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.recalling import after_update, recalled_choices, recalled_source
from mmal_desktop.files.source import open_source, pasted_source, text_source
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.line.cases import case_named, cases_of, showing
from mmal_desktop.line.options.offer import Option
from mmal_desktop.line.station_edits import close_station, rename_station
from mmal_desktop.line.todays_sheets import as_issued
from mmal_desktop.project.last_import import LastImport
from mmal_desktop.project.project import Project

PLANT = Path(__file__).parents[1] / "plant"
COLUMNS = {
    "name": ["Base", "Motor", "Lid", "Pack"],
    "predecessors": ["", "10", "20", "30"],
    "when": ["", "roof", "", ""],
    "take rate": ["", "", "30%", ""],
    "side": ["L", "R", "", ""],
    "allowed stations": ["1", "", "", "2-3"],
    "together": ["glue", "glue", "", ""],
    "apart": ["", "dust", "dust", ""],
    "current station": ["1", "1", "2", "3"],
    "standard deviation": ["1", "2", "", ""],
    "Tools": ["Hoist", "", "", "Press"],
}
FIELDS = {"take rate": "take_rate", "allowed stations": "allowed", "current station": "current"}
FIELDS |= {"standard deviation": "deviation", "Tools": "fields"}
CLOSING = "demand per shift,30,10\nstations,3\ntakt,60\nunit,s\n"
OPTIONS = "\noption,group,take rate,B\nroof,top,20%,50%\nrack,top,10%,\n"


def table(columns, below=""):
    cells = {"task": ["10", "20", "30", "40"], "A": ["11", "12", "13", "14"], "B": ["11", "15", "13", "14"]} | columns
    return "".join(",".join(row) + "\n" for row in [cells, *zip(*cells.values(), strict=True)]) + below


def project_of(text):
    return Project(preview(pasted_source(text)).line)


def updated(project, source):
    source = pasted_source(source) if isinstance(source, str) else source
    seen = preview(source, recalled_choices(source, project, Choices()))
    assert seen.problems == ()
    return update(project, seen.line, coverage=seen.coverage)


PROJECT = project_of(table(COLUMNS, CLOSING + OPTIONS))
LINE = PROJECT.line


def test_the_drills_new_times_keep_its_links_demand_and_stations():
    project = read_file(PLANT / "drill.mmal").project
    merge = updated(project, open_source(PLANT / "drill-new-times.xlsx"))
    line, new = project.line, merge.project.line
    assert len(line.arcs) == 60 and all(
        new.tasks[new.task_index[t.id]].predecessors == t.predecessors for t in line.tasks
    )
    assert replace(new, tasks=line.tasks, columns=line.columns, cases=()) == line
    assert [case.name for case in cases_of(new)] == ["Low", "Normal", "Peak"]
    assert merge.tally == "1 task added and new times for 1 task"
    assert "Task 40 Fit planet set 1: time for all models 10.39 → 12.4" in " ".join(merge.changes)
    assert merge.conflicts[0].endswith("not linked to any other yet: 295.")


def test_the_drills_closed_stations_stay_closed_when_its_table_names_them():
    project = read_file(PLANT / "drill.mmal").project
    source = open_source(PLANT / "drill-new-times.xlsx")
    seen = preview(source, recalled_choices(source, project, Choices()))
    assert [question.key for question in update(project, seen.line, {}, seen.coverage).questions][:1] == ["stations"]
    new = update(project, seen.line, {"stations": "file"}, seen.coverage).project.line
    assert (new.stations, new.closed_stations) == (project.line.stations, project.line.closed_stations)
    names = {station.key: station.name for station in new.stations + new.closed_stations}
    as_field = [seen.sheet.text(row, 1) for row in seen.task_rows]
    assert [names[task.current] for task in new.tasks] == as_field


@given(st.sets(st.sampled_from(list(COLUMNS))), st.sets(st.sampled_from(CLOSING.splitlines(keepends=True))))
def test_a_file_with_only_some_of_the_columns_and_rows_changes_nothing(headers, rows):
    merge = updated(PROJECT, table({h: cells for h, cells in COLUMNS.items() if h in headers}, "".join(sorted(rows))))
    assert (merge.project, merge.tally, merge.changes, merge.conflicts) == (PROJECT, "", (), ())


@pytest.mark.parametrize("header", COLUMNS)
def test_a_blank_column_clears_its_field_and_no_other(header):
    merge, name = updated(PROJECT, table({header: [""] * 4})), FIELDS.get(header, header)
    cleared = replace(LINE, tasks=tuple(task.without(name) for task in LINE.tasks))
    assert merge.project.line == replace(cleared, precedences="complete" if cleared.links else "partial") != LINE
    assert "→ none" in merge.changes[0 if cleared.links else 1]


def test_links_that_are_lost_and_gained_are_counted():
    assert updated(PROJECT, table({"predecessors": ["", "10", "10", ""]})).tally == "2 links lost and 1 link gained"


def test_the_order_through_a_removed_task_stays_where_the_file_has_no_links():
    line = updated(PROJECT, "task,A,B\n10,11,11\n30,13,13\n40,14,14").project.line
    assert [task.predecessors for task in line.tasks] == [(), ("10",), ("30",)]


@pytest.mark.parametrize("header", ["name", "task"])
def test_a_file_without_ids_leaves_the_lines(header):
    text = f"{header},A,B\nBase,11,11\nLamp,5,5\nMotor,12,15\nLid,13,13\nPack,14,14"
    first, new, *rest = updated(PROJECT, text).project.line.tasks
    assert (first, *rest) == LINE.tasks and new.id not in LINE.task_index


def test_a_bare_list_of_times_goes_by_place():
    line = updated(PROJECT, "A,B\n21.5,11\n12,15\n13,13\n14,14").project.line
    assert as_issued(line).tasks == (replace(LINE.tasks[0], times=(21.5, 11)), *LINE.tasks[1:])


@pytest.mark.parametrize(
    ("below", "demand", "period"),
    [
        ("demand,35,", (35, 0), "shift"),
        ("demand per week,300,100", (300, 100), "week"),
        ("demand,60%,40%", (24, 16), "shift"),
    ],
)
def test_demand_changes_as_far_as_the_file_says(below, demand, period):
    line = updated(PROJECT, table({}, below)).project.line
    assert (line.demand, line.period) == (demand, period)


def test_a_model_that_the_sheet_of_demand_lacks_keeps_its_own(saved):
    project = project_of("task,A,B,C\n1,5,6,7\n2,5,6,7\ndemand,1,2,3")
    sheets = {"Line": [["task", "A", "B", "C"], [1, 5, 6, 7], [2, 5, 6, 7]]}
    path = saved(sheets | {"Demand": [["model", "demand"], ["A", 10], ["B", 20]]})
    assert updated(project, open_source(path)).project.line.demand == (10, 20, 3)


def test_a_table_of_options_changes_only_its_own_columns():
    options = "\noption,take rate\nroof,25%\nrack,10%\n"
    right = (replace(LINE.options[0], rate=0.25), LINE.options[1])
    merge = updated(PROJECT, table({}, options))
    assert (merge.project.line.options, merge.changes[0]) == (right, "Option roof: take rate 20% → 25%.")
    assert with_options_from(LINE, pasted_source(options), print).options == right


def test_an_option_that_a_table_lacks_keeps_its_rate_while_a_task_needs_it():
    options, right = "\noption,group,take rate\nhook,,5%\n", (Option("hook", rate=0.05), LINE.options[0])
    assert updated(PROJECT, table({}, options)).project.line.options == right
    assert with_options_from(LINE, pasted_source(options), print).options == right


@pytest.mark.parametrize("stations", [["1", "1", "2", "3"], ["OP1", "OP1", "OP2", "OP3"]])
@pytest.mark.parametrize("below", ["", "stations,3"])
def test_a_closed_station_stays_closed_with_its_tasks(stations, below):
    text = table({"current station": stations}, below)
    project = Project(close_station(project_of(text).line, 1))
    assert updated(project, text).project == project


def test_stations_that_were_dropped_come_back_only_if_the_file_counts_them():
    project = Project(LINE.with_station_count(2))
    assert updated(project, table(COLUMNS)).project == project
    assert updated(project, table(COLUMNS, "stations,3")).project.line.stations == LINE.stations


def test_an_exported_table_tells_closed_stations_apart_no_worse_than_the_line(tmp_path):
    line = project_of(table({"current station": ["OP1", "OP2", "OP3", "OP4"]})).line
    project = Project(close_station(close_station(line, 1), 1))
    write_task_table(tmp_path / "tasks.csv", project.line)
    assert updated(project, open_source(tmp_path / "tasks.csv")).project == project


def test_numbers_leave_the_stations_names_and_a_new_name_takes_its_place():
    named = Project(rename_station(LINE, 1, "Paint"))
    assert updated(named, table({"current station": ["10", "10", "20", "30"]})).project.line.stations[1].name == "Paint"
    project = project_of(table({"current station": ["OP1", "OP2", "OP2", "OP3"]}))
    merge = updated(project, table({"current station": ["OP1", "OP2", "Oven", "OP3"]}))
    assert [station.name for station in merge.project.line.stations] == ["OP1", "OP2", "Oven", "OP3"]
    assert merge.changes == ("Stations: 3 → 4.", "New: Station 3 (Oven).", "Task 30: current station 2 → 3.")


def test_stations_without_workers_leave_todays_workers():
    project = project_of(table({"side": ["L", "R", "", ""], "current station": ["1L", "1R", "2L", "2R"]}))
    line = updated(project, table({"current station": ["1", "1", "2", "1"]})).project.line
    assert [task.current_worker for task in line.tasks] == ["left", "right", "left", ""]


def test_a_join_finds_no_conflict_in_what_the_file_lacks_and_converts_its_demand():
    seen = preview(pasted_source("name,C\nMotor,7\nBase,8\nPack,9\ndemand per week,50"))
    merge = join(PROJECT, seen.line, coverage=seen.coverage)
    line = merge.project.line
    assert [replace(task, times=task.times[:2]) for task in line.tasks] == list(LINE.tasks)
    assert (line.model_times[:, 2].tolist()[::3], line.demand, merge.conflicts) == ([8, 9], (30, 10, 10), ())


def test_the_command_lines_choices_are_saved_and_follow_moved_columns(saved, tmp_path):
    cover = [["task", "time"], [1, 5], [2, 6]]
    may = saved({"Old": cover, "Line": [["Nr", "Foo", "Bar"], [1, 30, 7], [2, 40, 8]]})
    save_project(tmp_path / "line.mmal", read_file(may, sheet="Line", columns=["id", "time", "skip"]).project)
    project = read_file(tmp_path / "line.mmal").project
    assert project.last_import == LastImport("Line", roles={"nr": "id", "foo": "time", "bar": "skip"})
    june = saved({"Old": cover, "Line": [["BAR", "Nr", "Foo"], [7, 1, 33], [8, 2, 40]]})
    assert updated(project, open_source(june)).changes == ("Task 1: time for Foo 30 → 33.",)


def test_an_accepted_demand_column_is_found_again_where_it_has_moved(saved):
    tasks = [["task", "A", "B"], [1, 5, 6], [2, 7, 8]]
    first = saved({"Line": tasks, "Demand": [["Model", "Low", "Peak"], ["A", 1, 3], ["B", 2, 4]]})
    project = read_file(first, answers={"demand": "low"}).project
    moved = saved({"Line": tasks, "Demand": [["Model", "Peak", "Low"], ["A", 30, 10], ["B", 40, 20]]})
    assert updated(project, open_source(moved)).project.line.demand == (10, 20)


def test_columns_of_demand_come_in_as_cases_and_an_update_keeps_the_one_that_is_shown(saved):
    def demands(line):
        return {case.name: showing(line, case.key).demand for case in cases_of(line)}

    project = read_file(PLANT / "drill-time-study.xlsx").project
    assert demands(project.line) == {
        "Low": (130, 110, 50, 20),
        "Normal": project.line.demand,
        "Peak": (110, 170, 140, 80),
    }
    tasks = [["task", "A", "B"], [1, 5, 6], [2, 7, 8]]
    project = read_file(
        saved({"Line": tasks, "Demand": [["Model", "Low", "Normal"], ["A", 1, 3], ["B", 2, 4]]})
    ).project
    project = replace(project, line=showing(project.line, case_named(project.line, "Low")))
    for heads, low in ((["Normal", "Low"], (10, 20)), (["Normal", "Peak"], (1, 2))):
        newer = saved({"Line": tasks, "Demand": [["Model", *heads], ["A", 30, 10], ["B", 40, 20]]})
        line = updated(project, open_source(newer)).project.line
        assert (line.demand, demands(line)) == (low, {"Low": low, "Normal": (30, 40), heads[1]: (10, 20)})


@pytest.mark.parametrize(("page", "remembered"), [("cp1250", "cp1250"), ("utf-8", "cp1250"), ("utf-8", "klingon")])
def test_the_last_encoding_replaces_a_guess_but_not_unicode(page, remembered):
    source = text_source("line", "task,name,time\n1,Przykręcić śrubę,5\n2,Test,6".encode(page), None)
    assert preview(recalled_source(source, LastImport(encoding=remembered))).line.tasks[0].name == "Przykręcić śrubę"


def test_answers_that_do_not_fit_are_passed_over_and_outlast_a_file_that_needs_none():
    last = LastImport(
        "Gone", "cp1250", {"a": "banana", "c": "skip"}, {"demand": "peak", "dash": "pair"}, ("9 | scrap",)
    )
    assert updated(replace(PROJECT, last_import=last), table({})).changes == ()
    assert after_update(last, preview(pasted_source(table({})))) == last
