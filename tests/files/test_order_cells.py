"""The user's own cells and columns of an order list, from the file through a project to the export and back."""

import csv
import datetime
import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from mmal_desktop.cli import main
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.order_sheets import export_orders
from mmal_desktop.files.orders.reading import read_orders
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.files.reading import read_file
from mmal_desktop.orders.order_list import RatioRule
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.project.project import Project

SAVED = Path(__file__).parent / "saved"
LINE = """task,name,predecessors,A,B,when,current station
1,Base,,30,30,,1
2,Roof,1,40,50,sunroof,1
3,Close,2,40,44,,2
demand,,,1,1,,
takt,,,60,,,
unit,,,s,,,
"""


@pytest.fixture
def line(saved):
    return read_file(saved(LINE)).project.line


def reopened(orders):
    return decode_project(encode_project(Project(orders=orders)).decode())[0].orders


def exported(orders, path):
    export_orders(path, Sequencing(orders))
    return path


def csv_rows(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def typed_rows(path, count, first=0):
    rows = list(openpyxl.load_workbook(path).worksheets[0].iter_rows())[-count:]
    return [[(cell.value, cell.data_type, cell.number_format) for cell in row[first:]] for row in rows]


def test_each_cell_comes_out_with_its_type_and_format_after_saving(tmp_path):
    orders = read_orders(SAVED / "typed-columns.xlsx").orders
    assert reopened(orders) == orders
    out = exported(reopened(orders).in_sequence([5, 4, 3, 2, 1, 0]), tmp_path / "out.xlsx")
    assert typed_rows(out, 6, first=1) == typed_rows(SAVED / "typed-columns.xlsx", 6)[::-1]
    again = exported(read_orders(out).orders, tmp_path / "again.xlsx")
    assert typed_rows(again, 7) == typed_rows(out, 7)


def test_text_that_looks_like_a_value_stays_text_and_odd_values_stay_values(tmp_path):
    texts = ["V1", "red", "12", "2027-01-04", "TRUE", "8:00:00", "=1+1", "http://a.example"]
    values = [(-1.5, '#,##0.00 "€"'), (1.25, "[h]:mm"), (46391, 14), (5551234, "000-0000"), (1e-7, "General")]
    with xlsxwriter.Workbook(path := tmp_path / "orders.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Order", "Colour", *(f"Own {letter}" for letter in "abcdefghijk")])
        for column, text in enumerate(texts):
            sheet.write_string(1, column, text)
        for column, (value, code) in enumerate(values, len(texts)):
            sheet.write_number(1, column, value, book.add_format({"num_format": code}))
    out = exported(reopened(read_orders(path).orders), tmp_path / "out.xlsx")
    assert typed_rows(out, 1, first=1) == typed_rows(path, 1)


def test_a_csv_has_a_workbooks_values_bare_and_its_codes_as_text(tmp_path):
    row = csv_rows(exported(read_orders(SAVED / "typed-columns.xlsx").orders, tmp_path / "out.csv"))[1]
    assert row[1:3] == ['="450000000012345671"', '="001123"']
    assert row[5:12] == ["2027-01-01", "2027-01-01 14:30:00", "8:01:00", '="01001"', "0.11", "1235.5", "4006381333931"]
    assert row[12:17] == ['="1E1"', "TRUE", "'+49 30 1", "123456789012341", '="1/2"']


def test_a_csvs_amounts_and_dates_come_out_as_written(saved, tmp_path):
    own = ["12.50", "-5.5", "04.01.2027", "1/4/2027 8:00", "5%", "true", "4006381333931"]
    text = f"Order,Colour,a,b,c,d,e,f,g,Part\n1.10,red,{','.join(own)},0042\n"
    row = csv_rows(exported(read_orders(saved(text)).orders, tmp_path / "out.csv"))[1]
    assert row[1:-1] == ['="1.10"', "red", *own, '="0042"']


def test_dates_of_a_project_without_types_are_exported_as_dates(tmp_path):
    record = json.loads(encode_project(Project()))
    order = {"id": "V1", "cells": ["V1", "2027-01-04", "2027-01-04T14:30:00", "2027-13-45"]}
    record |= {"version": 2, "orders": {"headers": ["Order", "Due", "At", "Lot"], "orders": [order]}}
    out = exported(decode_project(json.dumps(record))[0].orders, tmp_path / "out.xlsx")
    wanted = [datetime.datetime(2027, 1, 4), datetime.datetime(2027, 1, 4, 14, 30), "2027-13-45"]
    assert [value for value, *_ in typed_rows(out, 1, first=2)[0]] == wanted


@pytest.mark.parametrize("types", [[0], [99] * 16])
def test_types_that_do_not_fit_are_damage(types):
    record = json.loads(encode_project(Project(orders=read_orders(SAVED / "typed-columns.xlsx").orders)))
    record["orders"]["orders"][0]["types"] = types
    with pytest.raises(InputError, match="damaged at orders: order 450000000012345671"):
        decode_project(json.dumps(record))


def test_long_ids_keep_their_digits(tmp_path):
    reading = read_orders(SAVED / "long-ids.xlsx")
    ids = [f"4500000000123{end}000" for end in (53, 60, 67, 74)]
    assert [order.id for order in reading.orders.orders] == ids
    assert "keeps only 15 digits" in reading.warnings[0]
    for name in ("out.xlsx", "out.csv"):
        assert list(read_orders(exported(reopened(reading.orders), tmp_path / name)).orders.index) == ids


OWN_COLUMNS = [
    {},
    {"Launch no.": ("L-77", "L-78"), "Launch day": ("Mon", "Tue")},
    {"Launch no.": (1, 2)},
    {"Launch no.": (1, 2), "Launch day": (3, 4), "Launch shift": (2, 3), "Launch time": ("06:00:00", "06:01:00")},
    {"Launch day": (3, 4), "Relief at": ("dock", "gate"), "Rules broken": ("a", "b")},
    {"Launch no.": (7, 8), "Launch no. (new)": (1, 2), "Launch time (planned)": (5, 6)},
]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("basis", ["nothing", "rules", "line"])
@pytest.mark.parametrize("own", OWN_COLUMNS, ids=range(len(OWN_COLUMNS)))
def test_exports_neither_drop_the_users_columns_nor_pile_up_their_own(saved, tmp_path, own, basis, suffix):
    columns = own | {"Order": ("V1", "V2"), "Model": ("A", "B"), "Options": ("sunroof", "")}
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    path = saved("".join(",".join(map(str, row)) + "\n" for row in rows), "orders.csv")
    first = read_orders(path).orders
    assert first.headers == tuple(columns)
    for turn in range(2):
        out, orders = tmp_path / f"{turn}{suffix}", read_orders(path).orders
        if basis == "line":
            words = ["sequence", path, "--line", saved(LINE), "--output", out, "--time-limit", "0.1"]
            assert main(list(map(str, words))) == 0
        else:
            exported(replace(orders, rules=(RatioRule("sunroof", 1, 2),) if basis == "rules" else ()), out)
        again, path = read_orders(out).orders, out
        assert again.headers == first.headers
        assert {order.cells for order in again.orders} == {order.cells for order in first.orders}
        if suffix == ".csv":
            head = csv_rows(out)[0]
            assert len(set(head)) == len(head)


def test_what_the_user_writes_into_an_export_is_kept(saved):
    text = "Launch no.,Order,Colour,Rules broken,Launch day\n{},V1,red,,3\n2,V2,blue,,4\n"
    assert read_orders(saved(text.format(1))).orders.headers == ("Order", "Colour", "Launch day")
    assert read_orders(saved(text.format("L-77"))).orders.headers[0] == "Launch no."


def test_struck_orders_are_left_out_and_named(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "orders.xlsx") as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": 1})
        for row, cells in enumerate([["Order", "Colour", "Due"], ["V1", "red", 3], ["V2", "tan", 4], ["V3", "red", 5]]):
            sheet.write_row(row, 0, cells, struck if row == 2 else None)
        sheet.write(3, 1, "red", struck)
        sheet.write(1, 2, 3, struck)
    reading = read_orders(path)
    assert list(reading.orders.index) == ["V1", "V3"]
    assert reading.warnings == (
        "Kept with the orders, and not read: column C ('Due').",
        "Struck through, and so left out: row 3 ('V2').",
        "Struck through, but read, since the rest of the row is not: B4.",
    )


DENYING = ["Removed options", "Deleted", "Options excluded", "Without", "No options", "Not fitted", "w/o", "Entfall"]


@pytest.mark.parametrize("title", [*DENYING, "Optionsentfall", "Options supprimées", "삭제 옵션", "Previous options"])
def test_options_that_an_order_lacks_are_not_its_options(saved, line, title):
    reading = read_orders(saved(f"Order,Model,{title}\nV1,B,sunroof\nV2,B,\n"), line)
    assert [order.options for order in reading.orders.orders] == [(), ()]
    assert (reading.orders.headers[-1], "is not read" in reading.warnings[0]) == (title, True)


@pytest.mark.parametrize(
    ("title", "is_read"),
    [("Removed options", False), ("Options we took away", False), ("Dealer options", True), ("Roof", True)],
)
def test_beside_options_a_header_that_says_more_is_read_only_if_it_adds(saved, line, title, is_read):
    path = saved(f"Order,Model,Options,{title}\nV1,B,,sunroof\nV2,B,sunroof,\n")
    orders = read_orders(path, line, answers={"orders options we took away": "field"}).orders
    assert [bool(order.options) for order in orders.orders] == [is_read, True]


def test_a_no_or_a_not_may_belong_to_a_role(saved, line):
    text = "No commande,Model,Not before,Do not move,Non-standard options\nV1,A,,x,sunroof\nV2,B,2,,\n"
    reading = read_orders(saved(text), line)
    gist = [(order.id, order.earliest, order.latest, order.options) for order in reading.orders.orders]
    assert (gist, reading.warnings) == ([("V1", 1, 1, ("sunroof",)), ("V2", 2, None, ())], ())


def test_what_an_order_once_was_takes_no_role(saved, line):
    text = (
        "Old order,Previous model,Previous colour,Vorgängerfarbe,Van,Options\nX1,A,red,red,B,sunroof\nX2,B,tan,tan,A,\n"
    )
    orders = read_orders(saved(text), line).orders.orders
    assert [(order.id, order.model, order.colour) for order in orders] == [("1", "B", ""), ("2", "A", "")]
