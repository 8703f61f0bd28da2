"""An ERP's routing and a project planner's table, with their orders and their next versions. All are invented."""

from dataclasses import replace

import pytest

from mmal_desktop.cli import main
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import Choices
from mmal_desktop.files.merging.merging import update
from mmal_desktop.files.orders.models import with_ordered_models
from mmal_desktop.files.orders.reading import read_orders
from mmal_desktop.files.reading import preview
from mmal_desktop.files.recalling import recalled_choices
from mmal_desktop.files.source import pasted_source
from mmal_desktop.files.task_fields import TRAILING
from mmal_desktop.line.options.offer import Option
from mmal_desktop.project.project import Project
from mmal_desktop.ui.importing.orders import with_list

HEADERS = {
    "en": "Operation;Short text;Work center;Operator;Seq.;Std time [min];No. of persons;Work zone;Selection condition",
    "de": "Vorgang;Kurztext;Arbeitsplatz;Werker;Reihenfolge;Vorgabezeit [min];Anzahl Personen;Zone;Auswahlbedingung",
    "fr": "Opération;Libellé;Poste;Opérateur;Ordre;Temps (min);Nombre de personnes;Zone de travail;Condition",
    "es": "Operación;Descripción;Puesto;Operario;Secuencia;Tiempo (min);Personas;Zona;Condición",
}
BODY = """
0010;Lift axle;ST020;LH;1;0.8;2;Rear;
0020;Fit guard;ST020;LH;3;0.4;1;Rear;T95
0030;Fit hose;ST020;LH;2;0.3;1;Front;
0040;Fit frame;ST010;RH;1;0.5;1;Front;
0050;Fit cab;ST030;RH;1;0.6;1;Mid;CAB AND NOT T55
"""
ROUTING = HEADERS["en"] + BODY
ORDERS = (
    "Sched. start;Prod. order;Model;Option codes\n01.02.2027;1;T55;CAM\n01.02.2027;2;T95;CAB CAM\n02.02.2027;3;T55;\n"
)


def updated(project, text):
    source = pasted_source(text)
    seen = preview(source, recalled_choices(source, project, Choices()))
    merge = update(project, seen.line, {}, seen.coverage)
    assert (*seen.doubts, *merge.questions) == ()
    return merge


@pytest.mark.parametrize("language", HEADERS)
def test_a_routing_gives_stations_workers_order_and_conditions(read, language):
    body = BODY.replace("AND NOT", "UND NICHT") if language == "de" else BODY
    line = read(HEADERS[language] + body).project.line
    assert ([station.name for station in line.stations], line.unit) == (["ST010", "ST020", "ST030"], "min")
    assert [line.tasks[task].id for task in line.todays_order.tasks] == ["0040", "0010", "0030", "0020", "0050"]
    assert (line.tasks[0].current_workers, line.tasks[0].zone, line.tasks[1].name) == (
        ("left", "right"),
        "Rear",
        "Fit guard",
    )
    assert (line.tasks[4].when.lower(), line.workers_per_station, line.workers, line.columns) == (
        "cab and not t55",
        2,
        4,
        (),
    )


@pytest.mark.parametrize(
    ("cells", "names", "places"),
    [
        ("ST010 ST020 ST020 ST035", ["ST010", "ST020", "ST035"], [1, 2, 2, 3]),
        ("FA1-20 FA1-100 FA1-3 FA1-3", ["FA1-3", "FA1-20", "FA1-100"], [2, 3, 1, 1]),
        ("S1 S2 S2 S4", ["S1", "S2", "", "S4"], [1, 2, 2, 4]),
        ("101 102 102 201", ["No. 101", "No. 102", "No. 201"], [1, 2, 2, 3]),
        ("ST990 ST1000 ST1010 ST1010", ["ST990", "ST1000", "ST1010"], [1, 2, 3, 3]),
        ("Frame Frame Trim Pack", ["Frame", "Trim", "Pack"], [1, 1, 2, 3]),
        ("OP10  OP20 ", ["OP10", "OP20"], [1, 1, 2, 2]),
    ],
)
def test_stations_keep_the_plants_names(read, cells, names, places):
    rows = "".join(f"{task};{cell};5\n" for task, cell in enumerate(cells.split(" "), 1))
    line = read("task;Station;time\n" + rows).project.line
    assert ([station.name for station in line.stations], [task.current for task in line.tasks]) == (names, places)
    [field] = [field for field in TRAILING if field.key == "current"]
    assert field.written(line.tasks[0], cells.split()[-1].replace("201", "3"), line).current == places[-1]


def test_workers_by_name_and_a_task_for_two_under_one_id(read):
    text = "Op;Station;Worker;Time;Persons\n10;1;Kim;30;2\n10;1;Lee;30;2\n20;1;Lee;9;1\n30;2;Ali;8;1\n"
    line = read(text).project.line
    assert [(task.id, task.current_workers) for task in line.tasks] == [
        ("10", ("a", "b")),
        ("20", ("b",)),
        ("30", ("a",)),
    ]
    assert line.work_per_unit == 77


def test_the_orders_tell_the_models_and_the_next_export_adds_its_option(read, saved):
    line = read(ROUTING).project.line
    orders = read_orders(saved(ORDERS, "orders.csv"), line).orders
    assert [(order.id, order.options) for order in orders.orders] == [("1", ("CAM",)), ("2", ("CAB", "CAM")), ("3", ())]
    line, _ = with_ordered_models(line, orders)
    assert (line.models, [option.name for option in line.all_options]) == (("T55", "T95"), ["CAB"])
    project = Project(replace(line, options=(Option("CAB", rate=0.5),)), orders=orders)
    merge = updated(project, ROUTING.replace("0.4", "0.45") + "0060;Fit camera;;;;0.2;1;Rear;CAM\n")
    new = merge.project.line
    assert (new.models, new.tasks[1].times, new.options[1]) == (line.models, (0.45, 0.45), Option("CAM", rate=2 / 3))
    assert merge.tally == "1 task added, new times for 1 task and 1 option added"


@pytest.mark.parametrize("models", [("Model;", "T55;", "T95;"), ("", "", "")])
def test_orders_give_a_routing_its_take_rates_and_its_units_outlast_an_update(read, saved, models):
    routing = ROUTING.replace("T95", "").replace(" AND NOT T55", "")
    project = read(routing).project
    text = "Order;{}Option codes\n1;{}CAB,CAM\n2;{}\n".format(*models)
    project = with_list(project, read_orders(saved(text, "orders.csv"), project.line).orders)
    assert [(option.name, option.rate) for option in project.line.options] == [("CAB", 0.5)]
    line = updated(project, routing + "0060;Fit camera;;;;0.2;1;Rear;CAM\n").project.line
    assert {unit.options for unit in line.mix} == {("CAB", "CAM"), ()}


def test_a_plan_with_two_outline_columns_and_a_sum_by_chance_needs_no_answer(read):
    line = read(
        "ID;WBS;Task Name;Duration;Predecessors;Outline Level\n1;1;Frame;5;;1\n2;1.1;Place;2;;2\n3;1.2;Glue;3;2;2\n"
        "4;2;Drive;7;1;1\n5;2.1;Fit motor;4;;2\n6;2.2;Fit belt;3;3;2\n7;3;Inspect;1;4;1\n8;4;Done;0;7;1\n"
    ).project.line
    assert [task.times for task in line.tasks] == [(2,), (3,), (4,), (3,), (1,), (0,)]


def test_a_sheet_of_demand_tells_the_models(read):
    rows = [row.split(";") for row in ROUTING.splitlines()]
    line = read({"Routing": rows, "Plan": [["Model", "Demand"], ["T55", 30], ["T95", 10]]}).project.line
    assert (line.models, line.demand, line.model_times[1].tolist()) == (("T55", "T95"), (30, 10), [0, 0.4])


def test_one_column_of_times_for_models_that_differ_is_asked_about(read):
    project = read("task,A1,B1\n1,5,6\n2,7,7\n").project
    seen = preview(pasted_source("task,time\n1,8\n2,9\n"))
    assert update(project, seen.line, {}, seen.coverage).questions[0].is_open
    line = update(project, seen.line, {"one time": "model B1", "models": "keep"}, seen.coverage).project.line
    assert line.model_times.tolist() == [[5, 8], [7, 9]]


def test_kept_columns_stay_kept_in_an_update_but_twin_rows_are_joined(read):
    twins = ROUTING.replace("0020;", "0010B;Lift axle (2nd person);ST020;RH;1;0.8;2;Rear;\n0020;")
    project = Project(read(twins, columns="id,name,current,worker,step,time,field,field,when").project.line)
    merge = updated(project, ROUTING)
    line = merge.project.line
    assert ([column.header for column in line.columns], line.tasks[0].zone) == (["Work zone"], "")
    assert line.work_per_unit == pytest.approx(project.line.work_per_unit) and line.tasks[0].is_for_two
    assert merge.changes[1].endswith("1 task: 0010 with 0010B.")


def test_orders_with_a_doubt_are_refused_until_it_is_settled(read, saved, capsys):
    line, path = saved(ROUTING), saved("Day;Ref X;Type;Kit\nMon;K7;T55;ZZ\nMon;K8;T95;YY\n", "orders.csv")
    assert main(["sequence", str(path), "--line", str(line)]) == 2
    told = capsys.readouterr().err
    assert "('Ref X') differs in every row" in told and "Which column lists those of each order?" in told
    reading = read_orders(path, read(ROUTING).project.line, columns=["field", "id", "model", "options"])
    assert [(order.id, order.options) for order in reading.orders.orders] == [("K7", ("ZZ",)), ("K8", ("YY",))]


def test_a_date_is_no_id(saved):
    path = saved("DATE,PRODUCTION NO,ITEM,COLOUR\n2027-02-01,PR10,X0,teal\n2027-02-02,PR13,X1,sand\n")
    reading = read_orders(path)
    assert [(order.id, order.model) for order in reading.orders.orders] == [("PR10", "X0"), ("PR13", "X1")]
    assert reading.warnings == ("Kept with the orders, and not read: column A ('DATE').",)


PLAN = """ID;Task Name;Duration;Predecessors;{}
1;Frame;1 day;;{}
2;Lay out deck;24 mins;;{}
3;Bolt on hinge;41 mins;2FS+0 mins;{}
4;Trim;30 mins;1;{}
5;Clip on lamp;12 mins;;{}
6;Thread wire;28 mins;;{}
7;Box it;22 mins;4;{}
"""


@pytest.mark.parametrize(
    "outline",
    [
        "WBS,1,1.1,1.2,2,2.1,2.2,3",
        "WBS,1.0,1.1,1.2,2.0,2.1,2.2,3.0",
        "Outline Level,1,2,2,1,2,2,1",
        "Gliederungsebene,0,1,1,0,1,1,0",
        "PSP-Code,A,A.1,A.2,B,B.1,B.2,C",
    ],
)
def test_summary_rows_are_groups_and_pass_their_links_on(read, outline):
    line = read(PLAN.format(*outline.split(","))).project.line
    assert [(task.id, task.group, task.predecessors) for task in line.tasks] == [
        ("2", "Frame", ()),
        ("3", "Frame", ("2",)),
        ("5", "Trim", ("3",)),
        ("6", "Trim", ("3",)),
        ("7", "", ("5", "6")),
    ]


@pytest.mark.parametrize(("title", "cause"), [("Level", "Levels of an outline"), ("Remark", "What is row 2")])
def test_rows_that_may_be_summaries_are_asked_about(read, title, cause):
    rows = zip(range(1, 9), [74, 41, 33, 50, 28, 22, 36, 22], "  2 3567", "12212211", strict=True)
    with pytest.raises(InputError, match=cause):
        read(f"ID;Duration;Predecessors;{title}\n" + "".join(";".join(map(str, row)) + "\n" for row in rows))


def test_summaries_by_marks_or_by_the_ids_themselves(read):
    marked = read("ID;Name;Duration;Summary\n1;Frame;9;Yes\n2;Deck;4;No\n3;Hinge;7;No\n").project.line
    numbered = read("WBS;Name;Duration\n1;Frame;9\n1.1;Deck;4\n1.2;Hinge;7\n").project.line
    for line in (marked, numbered):
        assert [(task.name, task.group) for task in line.tasks] == [("Deck", "Frame"), ("Hinge", "Frame")]


@pytest.mark.parametrize(
    "link", ["1FS+2 mins", "1FS-50%", "1SS", "1FF+0d", "1-FS=PT2M", "1EA+1 Tag", "1AA", "1 (SS)", "1DD", "1+3d"]
)
def test_a_lag_or_another_kind_of_link_is_refused(read, link):
    with pytest.raises(InputError, match=r"C3 .* has a lag, or is another kind of link"):
        read(f"ID;Duration;Predecessors\n1;5;\n2;6;{link}\n")


@pytest.mark.parametrize(("titles", "cells"), [("Lag", "2"), ("Link type", "SS"), ("Lag (days)", "-1")])
def test_so_is_one_in_a_column_of_its_own(read, titles, cells):
    with pytest.raises(InputError, match=r"D3 .*(a lag|another kind)"):
        read(f"ID;Duration;Predecessors;{titles}\n1;5;;\n2;6;1;{cells}\n")
    with pytest.raises(InputError, match=r"C2 of 'Links'.*(a lag|another kind)"):
        read({"Tasks": [["ID", "Duration"], [1, 5], [2, 6]], "Links": [["From", "To", titles], [1, 2, cells]]})
