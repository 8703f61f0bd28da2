import datetime
import json
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmal_desktop.analysis.orders.steering import settled
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.order_sheets import export_orders
from mmal_desktop.files.orders.public_formats import read_csplib
from mmal_desktop.files.orders.reading import is_order_list, read_orders
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.files.source import open_source, pasted_source
from mmal_desktop.orders.order_list import RatioRule
from mmal_desktop.orders.places import allowed_places
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.project.project import Project
from tests.order_lists import random_orders

CAMPER = read_file(INSTANCES / "camper-van.mmal").project.line
WANTED = [
    ("007", "Tourer", {"tow bar", "awning"}, "Red"),
    ("A-2", "Family", set(), "blue"),
    ("3", "Tourer", {"awning"}, "Red"),
]


@pytest.fixture
def read(tmp_path):
    def read(text, line=None, encoding="utf-8"):
        (path := tmp_path / "orders.csv").write_text(text, encoding)
        return read_orders(path, line)

    return read


def gist(reading):
    return [(order.id, order.model, set(order.options), order.colour) for order in reading.orders.orders]


@pytest.mark.parametrize("line", [None, CAMPER])
@pytest.mark.parametrize(
    "text",
    [
        "order,model,tow bar,awning,colour\n007,Tourer,1,1,Red\n-,-,,,\nA-2,Family,0,0,blue\n3,Tourer,0,1,Red\n",
        "Order No.;Model;Paint;tow bar;awning\n007;Tourer;Red;x;X\nA-2;Family;blue;;-\n3;TOURER;red;;yes\n",
        'VIN,Variant,Options,Color\n007,Tourer,"tow bar, awning",Red\nA-2,Family,none,blue\n3,Tourer,Awning,Red\n',
        "Auftrag\tModell\tAusstattung\tFarbe\n"
        "007\tTourer\ttow bar + awning\tRed\nA-2\tFamily\t\tblue\n3\tTourer\tawning\tRed\n",
        "Orders for Monday\nPlant:,North\n\nNo,Order,Model,Option 1,Option 2,Colour\n1,007,Tourer,tow bar,awning,Red\n"
        "2,A-2,Family,,,blue\n\nNo,Order,Model,Option 1,Option 2,Colour\n3,3,Tourer,awning,,Red\n",
    ],
)
def test_every_form_of_a_list_gives_the_same_orders(read, text, line):
    reading = read(text, line)
    assert gist(reading) == WANTED
    titled = (
        "Not used: row 1 ('Orders for Monday') and row 2 ('Plant:').",
        "Kept with the orders, and not read: column A ('No').",
    )
    assert reading.warnings == (titled if "Monday" in text else ())


def test_the_lines_names_tell_columns_that_no_header_explains(read):
    reading = read("Order,Van,Roof,Tow-Bar,Paid\n1,family,High Roof,x,yes\n2,Compact,,,no\n", CAMPER)
    assert gist(reading) == [("1", "Family", {"high roof", "tow bar", "Paid"}, ""), ("2", "Compact", set(), "")]


def test_spaces_part_options_only_if_a_word_also_stands_alone(read):
    assert [set(order.options) for order in read("order,options\n1,a b\n2,a\n").orders.orders] == [{"a", "b"}, {"a"}]
    assert read("order,options\n1,tow bar\n2,awning\n").orders.orders[0].options == ("tow bar",)
    with pytest.raises(InputError, match=r"What is 'big awning'\? One option: --answer orders-spaces=one"):
        read("order,options\n1,big awning\n2,oven\n", CAMPER)


@pytest.mark.parametrize(
    ("text", "line", "options"),
    [
        ("order,a,b\n1,1,0\n2,1,1\nTotal,2,1\n", None, [{"a"}, {"a", "b"}]),
        ("order,a\nV1,x\nV2,\n2 orders,\n", None, [{"a"}, set()]),
        ("order,options\n1,awning,oven\n2,oven\n", None, [{"awning", "oven"}, {"oven"}]),
        ("order,options\n1,A/C\n2,w/o radio + A/C\n", None, [{"A/C"}, {"w/o radio", "A/C"}]),
        ('order,options\n1,"CD/MP3, oven"\n2,oven\n', None, [{"CD/MP3", "oven"}, {"oven"}]),
        ("order,options\n1,awning/oven\n2,oven\n", None, [{"awning", "oven"}, {"oven"}]),
        ('order,Kit fitted\n1,"awning, oven"\n2,\n', CAMPER, [{"awning", "oven"}, set()]),
        ("order,Top\n1,pop-top\n2,plain\n3,plain\n", CAMPER, [{"pop-top"}, {"plain"}, {"plain"}]),
    ],
)
def test_options_are_found_however_they_are_written(read, text, line, options):
    assert [set(order.options) for order in read(text, line).orders.orders] == options


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("order,model,note\n1,Family,oven\n2,Family,call\n3,Family,late\n", "names some of the line's options"),
        ("order,model,place\n1,Family,\n2,Family,200\n", "head it Fixed place"),
        ("order,VIN,model\n1,W1,Family\n1,W2,Family\n", "not read: column A ('order')"),
    ],
)
def test_a_column_that_may_matter_is_named_if_it_is_not_read(read, text, doubt):
    assert doubt in " ".join(read(text, CAMPER).warnings)


def test_a_first_order_is_not_taken_for_the_header(read):
    for text in ("V1,Family,oven\nV2,Tourer,awning\n", "V1,1,0\nV2,1,1\n"):
        with pytest.raises(InputError, match="Such a list has a header row"):
            read(text, CAMPER)


def test_orders_that_are_released_are_not_yet_launched(read):
    assert read("order,released,a\n1,yes,x\n2,yes,\n").orders.launched == 0


def test_places_marks_and_quantities_are_read(read):
    text = "order,qty,earliest place,latest,locked,launched,a\n"
    text += "A,1,,,,x,1\nB,2,3,5,,,0\nC,1,,,x,,0\nD,0,,,,,0\nE,,,,,,1\nTotal,4\n"
    reading = read(text)
    places = [(order.id, order.earliest, order.latest) for order in reading.orders.orders]
    assert places == [("A", None, None), ("B-1", 3, 5), ("B-2", 3, 5), ("C", 4, 4), ("E", None, None)]
    assert (reading.orders.launched, reading.orders.options) == (1, ("a",))
    assert "row 7 ('Total')" in reading.warnings[0]
    assert "row 3 and row 5" in reading.warnings[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("order,a\n1,x\n2,\n1,\n", r"Order 1 \(row 4\): row 2 has the same id"),
        ("order,a\n1,x\n,x\n", r"A3 \(row 3\): the order has no id"),
        ("order,a\n1.23457E+15,x\n", "row 2.*rounded by a spreadsheet"),
        ("order,model\n1,#N/A\n", "B2.*spreadsheet's error"),
        ("order,earliest\n1,3\n2,\n", r"Order 1 \(row 2\): it cannot be at place 3, since the list has 2 orders"),
        ("order,earliest,latest\n1,2,1\n2,,\n", r"row 2\): its earliest place, 2, is after its latest, 1"),
        ("order,fixed place\n1,2\n2,2\n3,\n", r"Orders 1 \(row 2\) and 2 \(row 3\) cannot all be at place 2"),
        ("order,latest\n1,2\n2,2\n3,1\n", r"3 orders must be in places 1 to 2, which hold 2: 1 \(row 2\)"),
        ("order,latest\n1,0\n2,soon\n", r"(?s)B2.*'0' is not a place.*B3.*'soon' is not a place"),
        ("order,a\n", "no orders"),
        ("task,predecessors,time\n1,,5\n2,1,6\n", "not a list of orders"),
        ("order,a\n" + "".join(f"{at},x\n" for at in range(10_001)), "10,001 orders; the limit is 10,000"),
        ("order,options\n" + "".join(f"{at},o{at}\n" for at in range(201)), "201 options; the limit is 200"),
        ("3 1 2\n1\n2\n0 2 1\n1 2 0\n", "Row 1 tells of 3 units in 2 classes, but the file has 4 in 2"),
        ("3 1 2\n1\n2\n0 2 1\n1 1 7\n", "Row 5: a class has"),
    ],
    ids=range(15),
)
def test_a_fault_is_told_with_its_place(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_stray_cell_among_marks_is_never_passed_over(read):
    text = "order,model,awning\n" + "".join(f"{at},Family,x\n" for at in range(9)) + "9,Family,2\n"
    with pytest.raises(InputError, match="'2' among its marks"):
        read(text)
    with pytest.raises(InputError, match="Column D has no header"):
        read("order,options,dealer\n1,awning,oven,North\n2,oven,South\n")
    with pytest.raises(InputError, match=r"C11 \(row 11\): '2' under 'awning' is no mark"):
        read(text, CAMPER)


def test_csplib_and_renault_bring_their_rules(read, tmp_path):
    orders = read("% A comment\n3 2 2\n1 2\n2 3\n0 1 1 0\n7 2 0 1\n").orders
    assert [(order.id, order.options) for order in orders.orders] == [
        ("0-1", ("option1",)),
        ("7-1", ("option2",)),
        ("7-2", ("option2",)),
    ]
    assert (orders.rules, orders.whole_windows) == ((RatioRule("option1", 1, 2), RatioRule("option2", 2, 3)), True)
    tables = {
        "vehicles.txt": "Date;SeqRank;Ident;Paint Color;H;L\n2003 38 2;9;009;1;1;0\n2003 38 3;1;010;2;0;1\n",
        "ratios.txt": "Ratio;Prio;Ident;\n1/3;1;H;\n2/5;0;L;\n",
        "paint_batch_limit.txt": "limitation;\n15;\n",
        "optimization_objectives.txt": "rank;objective name;\n2;high_priority;\n1;paint_color_batches;\n",
    }
    for name, text in tables.items():
        (tmp_path / name).write_text(text, "utf-8")
    day = read_orders(tmp_path).orders
    assert ([o.id for o in day.before], [o.id for o in day.orders], day.longest_batch) == (["009"], ["010"], 15)
    assert (day.ranking[:2], day.rules[1]) == (("colours", "rules"), RatioRule("L", 2, 5, is_minor=True))
    (tmp_path / "ratios.txt").write_text("Ratio;Prio;Ident;\n1-3;1;H;\n", "utf-8")
    with pytest.raises(InputError, match=r"ratios\.txt, row 2: '1-3' is not a ratio"):
        read_orders(tmp_path)


def test_task_tables_are_not_taken_for_orders():
    for path in INSTANCES.glob("*.csv"):
        assert is_order_list(open_source(path), None) == ("orders" in path.name), path
    for text in (
        "Order,Operation,Seconds,Colour\n1,Fit,5,red\n2,Pack,6,red\n",
        "No,Name,Time,Unit,Qty\n1,Fit,5,s,2\n2,Pack,6,s,1\n",
        "Order,Description,Time,A,B\n1,Fit,5,x,\n2,Pack,6,x,x\n",
        "Job,Model,Work (s)\n1,A,5\n2,B,6\n",
    ):
        assert not is_order_list(pasted_source(text), None), text
    assert is_order_list(pasted_source("Order,Model,Due time\n1,A,08:00\n2,B,09:30\n"), None)


def test_a_table_of_three_columns_is_no_csplib_file():
    assert read_csplib("line", b"1 3 4\n2 5 6\n3 4 4\n4 2 2\n") is None


def test_dates_and_long_decimals_come_back_as_such(tmp_path):
    book, row = openpyxl.Workbook(), ["V1", "x", datetime.datetime(2027, 1, 4), 1 / 3]
    for own in (["Order", "a", "Due", "Share"], row):
        book.active.append(own)
    book.save(path := tmp_path / "orders.xlsx")
    export_orders(out := tmp_path / "out.xlsx", Sequencing(read_orders(path).orders))
    assert list(list(openpyxl.load_workbook(out).worksheets[0].values)[-1]) == [1, *row[:3], pytest.approx(1 / 3)]


@pytest.mark.parametrize("own", [{}, {"Fixed": 1.0, "Earliest": 8.0, "Latest": "-", "Launched": "no"}])
@given(seed=st.integers(0, 10**6))
def test_an_export_reads_back_with_the_places_as_they_are_now(tmp_path_factory, own, seed):
    orders = settled(random_orders(3 * seed, 8))
    rows = tuple(replace(order, cells=(order.id, "A", *own.values())) for order in orders.orders)
    orders = replace(orders, headers=("Order", "Model", *own), orders=rows)
    export_orders(path := tmp_path_factory.mktemp("day") / "day.csv", Sequencing(orders))
    again = read_orders(path).orders
    assert again.launched == orders.launched
    for old, new in zip(allowed_places(orders), allowed_places(again), strict=True):
        assert old[orders.sequence].tolist() == new.tolist()


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_an_export_has_the_users_own_rows_and_reads_back(read, tmp_path, suffix):
    orders = read("Order,Note,Price,Part,a\n007,=1+1,12,1.10,x\n8,서울,5,0042,x\n9,,7,@x,\n").orders
    found = Sequencing(replace(orders, rules=(RatioRule("a", 1, 2),)).in_sequence([2, 1, 0]))
    export_orders(path := tmp_path / f"sequence{suffix}", found)
    again = read_orders(path)
    assert again.orders.headers == orders.headers and "Launch" not in " ".join(again.warnings)
    assert [order.cells for order in again.orders.orders] == [order.cells for order in orders.orders[::-1]]
    if suffix == ".xlsx":
        last = list(openpyxl.load_workbook(path).worksheets[0].iter_rows())[-1]
        assert [cell.value for cell in last] == [3, "007", "=1+1", 12, "1.10", "x", "a: at most 1 in 2"]
        assert last[2].data_type == "s"


@given(st.integers(0, 10**6))
def test_a_project_keeps_its_orders_whole(seed):
    project = Project(orders=random_orders(seed, 8).in_sequence([0, 1, 7, 6, 5, 4, 3, 2]))
    assert decode_project(encode_project(project).decode())[0] == project


@pytest.mark.parametrize("change", [{"rearranged": [0, 0, 1]}, {"launched": 9}, {"headers": ["a"]}, {"options": []}])
def test_a_project_with_damaged_orders_says_so(change):
    record = json.loads(encode_project(Project(orders=random_orders(1, 3))))
    record["orders"] |= change
    with pytest.raises(InputError, match="damaged at orders"):
        decode_project(json.dumps(record))
