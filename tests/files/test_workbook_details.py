"""Errors, placeholder results and hidden cells, which the library that reads workbooks does not tell."""

import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import Choices
from mmal_desktop.files.reading import preview, read_file
from mmal_desktop.files.sheets import Cell
from mmal_desktop.files.source import open_source
from mmal_desktop.files.workbooks import reading as workbooks
from tests.files.tables import BASIC, CLEAN, assert_is_the_line, grid

ERRORS = {"C6": "#N/A", "E8": "#DIV/0!"}


def flawed_xlsx(folder):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    sheet.title = "Line"
    for row in grid(CLEAN):
        sheet.append(row)
    for address, error in ERRORS.items():
        sheet[address] = error
    sheet.row_dimensions[5].hidden = sheet.column_dimensions["E"].hidden = True
    workbook.save(folder / "flawed.xlsx")
    return folder / "flawed.xlsx"


def flawed_ods(folder):
    """As LibreOffice writes it."""

    def cell(address, text):
        error = 'table:formula="of:=NA()" office:string-value="" calcext:value-type="error"' * (address in ERRORS)
        content = f"<text:p>{ERRORS.get(address, text)}</text:p>"
        return f'<table:table-cell office:value-type="string" {error}>{content}</table:table-cell>'

    hidden = ' table:visibility="collapse"'
    body = f'<table:table-column table:number-columns-repeated="4"/><table:table-column{hidden}/>'
    for row, line in enumerate(CLEAN.splitlines(), 1):
        cells = "".join(cell(f"{letter}{row}", text) for letter, text in zip("ABCDE", line.split(","), strict=True))
        body += f"<table:table-row{hidden * (row == 5)}>{cells}</table:table-row>"
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "calcext"))
    with zipfile.ZipFile(folder / "flawed.ods", "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        package.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="Line">{body}</table:table>'
        package.writestr("content.xml", f"<office:spreadsheet {spaces}>{table}</office:spreadsheet>")
    return folder / "flawed.ods"


def flawed_xls(folder):
    """The same invented table, saved by LibreOffice."""
    return Path(__file__).parent / "saved" / "flawed.xls"


@pytest.mark.parametrize("flawed", [flawed_xlsx, flawed_ods, flawed_xls])
def test_errors_are_refused_and_hidden_cells_are_asked_about(tmp_path, flawed):
    source = open_source(flawed(tmp_path))
    problems = [problem.message for problem in preview(source).problems]
    assert [(cell in text, error in text) for (cell, error), text in zip(ERRORS.items(), problems, strict=True)] == [
        (True, True)
    ] * 2

    fixes = {Cell("Line", 5, 2): "2 3", Cell("Line", 7, 4): "83"}
    seen = preview(source, Choices(fixes=fixes))
    assert_is_the_line(seen.line)
    assert [q.text for q in seen.doubts] == [
        "Hidden in the file: column E ('Deluxe') and row 5 ('4'). What about them?"
    ]

    seen = preview(source, Choices(fixes=fixes | {Cell("Line", 6, 2): "5"}, answers={"hidden": "omit"}))
    assert (seen.line.models, list(seen.line.task_index)) == (("Basic",), list("123567"))


def test_an_error_is_no_label(read):
    with pytest.raises(InputError, match=r"Cell C2 .*'#N/A' is a spreadsheet's error"):
        read("task,time,together\n1,5,#N/A\n2,6,#N/A\n")


def with_formulas(path, results):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(grid(CLEAN)):
            sheet.write_row(row, 0, cells)
        for row, result in enumerate(results, 1):
            sheet.write_formula(row, 3, f"=E{row + 1}/2", None, result)
    return path


def test_a_formula_with_a_placeholder_for_its_result(tmp_path):
    with pytest.raises(InputError, match=r"Cell D2 .*'=E2/2' is a formula without a result"):
        read_file(with_formulas(tmp_path / "line.xlsx", [0] * 7))
    path = with_formulas(tmp_path / "line.xlsx", BASIC)
    with pytest.raises(InputError, match="The formulas in D6 have a saved result of 0"):
        read_file(path)
    assert_is_the_line(read_file(path, answers={"blank-formulas": "yes"}).project.line)


def test_what_could_not_be_checked_is_said(read, monkeypatch):
    assert "could not be checked" in read({"Line": [["task", "time"], [1, 0], [2, 0]]}).warnings[0]
    monkeypatch.setattr(workbooks, "details_of", lambda data, names: None)
    assert "could not be checked for formulas without a result" in read({"Line": grid(CLEAN)}).warnings[0]
