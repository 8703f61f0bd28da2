"""The details of an xlsx workbook."""

import io
import posixpath
import string
import zipfile
from collections.abc import Collection, Iterator
from functools import cache
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from mmal_desktop.files.sheets import Position
from mmal_desktop.files.workbooks.details.details import MOST_COLUMNS, Details, Style, is_long_whole
from mmal_desktop.orders.order_list import FIRST_OWN_FORMAT

_YES = "1", "true"
_STYLES, _STRINGS = "xl/styles.xml", "xl/sharedStrings.xml"
_PIECE_BYTES = 8 * 1024
"""Larger pieces leave so many elements about that Python's garbage collector slows the reading."""

Runs = list[tuple[str, bool | None]]
"""Pieces of text, each with whether it is struck through, or None if it has the cell's font."""


def in_xlsx(package: zipfile.ZipFile, names: Collection[str]) -> Iterator[tuple[str, Details]]:
    book = ElementTree.fromstring(package.read("xl/workbook.xml"))
    targets = {
        link.get("Id"): link.attrib["Target"]
        for link in ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    }
    # A program that cannot calculate writes 0 for each result, and asks the spreadsheet to work them out.
    is_uncalculated = any(setting.get("fullCalcOnLoad") in _YES for setting in book.iterfind("{*}calcPr"))
    space = book.tag.removesuffix("workbook")
    styles, rich_texts = _styles(package), _rich_texts(package, space)
    for sheet in book.iterfind(".//{*}sheet"):
        if sheet.attrib["name"] in names:
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            xml = package.open(posixpath.join("xl", targets[link]).lstrip("/"))
            yield sheet.attrib["name"], _sheet(xml, space, styles, rich_texts, is_uncalculated)


def _sheet(
    xml: IO[bytes], space: str, styles: dict[str, Style], rich_texts: dict[str, Runs], is_uncalculated: bool
) -> Details:
    """A row's or a column's own style is left aside: Excel shows it only where the file has no cell."""
    found, formulas, row = Details(), dict[Position, tuple[str, str]](), -1
    formula_tag, value_tag, inline_tag = (space + tag for tag in ("f", "v", "is"))
    for element in _streamed(xml, f"*/{space}cols", f"*/{space}sheetData"):
        is_hidden = element.get("hidden") in _YES
        if element.tag == f"{space}col":
            columns = range(int(element.attrib["min"]) - 1, min(int(element.attrib["max"]), MOST_COLUMNS))
            found.hidden_columns.update(columns if is_hidden else ())
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        if is_hidden:
            found.hidden_rows.add(row)
        for cell in element:
            address = cell.get("r")
            column = _column(address.rstrip(string.digits)) if address else column + 1
            kind, value, runs = cell.get("t"), cell.findtext(value_tag, ""), None
            if kind == "s":
                runs = rich_texts.get(value)
            elif kind == "inlineStr":
                runs = _runs(text, space) if (text := cell.find(inline_tag)) is not None else None
            elif kind in (None, "n") and is_long_whole(value):
                found.digits[row, column] = value
            if (formula := cell.find(formula_tag)) is not None:
                if kind == "e" and not value:
                    found.cells[row, column] = "#N/A"
                elif kind != "e" and (value or kind not in ("str", "inlineStr")):
                    formulas[row, column] = f"={formula.text or ''}", value
            style = styles.get(cell.get("s", "0"))
            if style and style.number_format:
                found.formats[row, column] = style.number_format
            is_struck = style is not None and style.is_struck
            if runs:
                found.add_runs((row, column), ((text, is_struck if own is None else own) for text, own in runs))
            elif is_struck:
                found.struck[row, column] = True
    found.add_formulas(formulas, is_uncalculated)
    return found


def _streamed(xml: IO[bytes], *paths: str) -> Iterator[Element]:
    """The children of the elements at these paths. It takes half the time of `iterparse`, which tells of each cell."""
    builder = ElementTree.TreeBuilder()
    top, parser = builder.start("top", {}), ElementTree.XMLParser(target=builder)
    while piece := xml.read(_PIECE_BYTES):
        parser.feed(piece)
        for parent in (parent for path in paths for parent in top.iterfind(path)):
            yield from parent[:-1]  # The last may be unfinished.
            del parent[:-1]
    parser.close()
    for path in paths:
        yield from top.iterfind(f"{path}/*")


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1])) - 1


def _styles(package: zipfile.ZipFile) -> dict[str, Style]:
    """By their numbers, without the plain ones."""
    if _STYLES not in package.namelist():
        return {}
    sheet = ElementTree.fromstring(package.read(_STYLES))
    codes = {int(own.attrib["numFmtId"]): own.get("formatCode", "") for own in sheet.iterfind("{*}numFmts/*")}
    struck = {number for number, font in enumerate(sheet.iterfind("{*}fonts/*")) if _is_struck(font)}
    styles = {}
    for number, own in enumerate(sheet.iterfind("{*}cellXfs/*")):
        key = int(own.get("numFmtId", 0))
        code = codes.get(key, key if 0 < key < FIRST_OWN_FORMAT else "")
        styles[str(number)] = Style("" if code == "General" else code, int(own.get("fontId", 0)) in struck)
    return {number: style for number, style in styles.items() if any(style)}


def _rich_texts(package: zipfile.ZipFile, space: str) -> dict[str, Runs]:
    """The shared texts that have fonts of their own, by their numbers."""
    xml = package.read(_STRINGS) if _STRINGS in package.namelist() else b""
    # Few workbooks have any, and parsing all their texts would take longer than all else.
    texts = _streamed(io.BytesIO(xml), "*") if b"rPr" in xml else ()
    return {str(number): runs for number, text in enumerate(texts) if (runs := _runs(text, space))}


def _runs(text: Element, space: str) -> Runs:
    return [
        (run.findtext(f"{space}t", ""), None if (font := run.find(f"{space}rPr")) is None else _is_struck(font))
        for run in text.findall(f"{space}r")
    ]


def _is_struck(font: Element) -> bool:
    return any(strike.get("val", "1") in _YES for strike in font.iterfind("{*}strike"))
