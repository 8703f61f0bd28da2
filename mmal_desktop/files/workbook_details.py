"""What calamine does not tell about a workbook: errors, formulas without a result, codes, hidden rows and columns."""

import io
import itertools
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from mmal_desktop.files.sheets import Uncalculated, UnsureZero
from mmal_desktop.files.workbook_process import MAX_ROWS

_MOST_COLUMNS = 16_384
_MOST_REPEATS = 10_000
"""An ods file may give one cell or row for a million."""
_CELL = re.compile(
    rb"<(?:\w+:)?c\s([^<>]*)>(?:<(?:\w+:)?f\b[^<>]*?(?:/>|>([^<]*)</[^<>]*>)())?(?:<(?:\w+:)?v>([^<]*))?"
)
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col)\s([^<>]*\bhidden="(?:1|true)"[^<>]*)>')
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_STYLED = re.compile(rb'<(?:\w+:)?c\s([^<>]*\bs="(\d+)"[^<>]*)>')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")

Position = tuple[int, int]


@dataclass
class Details:
    """Of one sheet."""

    cells: dict[Position, str] = field(default_factory=dict)
    """The text for each cell that calamine gives as a blank or a 0."""
    masks: dict[Position, str] = field(default_factory=dict)
    """For cells that are formatted as codes: a 0 for each digit, as in 00000 or 000-0000."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


def details_of(data: bytes) -> dict[str, Details] | None:
    """By the sheets' names. None for an xlsb file, and for one that is not laid out as its format says."""
    try:
        if not zipfile.is_zipfile(io.BytesIO(data)) or not data.startswith(b"PK"):
            return dict(_in_xls(data))
        package = zipfile.ZipFile(io.BytesIO(data))
        return dict(_in_ods(package) if "content.xml" in package.namelist() else _in_xlsx(package))
    except Exception:  # xlrd and zipfile raise errors of many kinds on a damaged file.
        return None


def _in_xls(data: bytes) -> Iterator[tuple[str, Details]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO(), ragged_rows=True)
    styles = [_mask(book.format_map[style.format_key].format_str or "") for style in book.xf_list]
    for sheet in book:
        errors = {
            (row, column): xlrd.error_text_from_code[sheet.cell_value(row, column)]
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        masks = {
            (row, column): mask
            for row in range(sheet.nrows if any(styles) else 0)
            for column in range(sheet.row_len(row))
            if (mask := styles[sheet.cell_xf_index(row, column)])
        }
        rows, columns = (
            {at for at, info in infos.items() if info.hidden} for infos in (sheet.rowinfo_map, sheet.colinfo_map)
        )
        yield sheet.name, Details(errors, masks, rows, columns)


def _in_xlsx(package: zipfile.ZipFile) -> Iterator[tuple[str, Details]]:
    book = ElementTree.fromstring(package.read("xl/workbook.xml"))
    targets = {
        link.get("Id"): link.attrib["Target"]
        for link in ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    }
    # A program that cannot calculate writes 0 for each result, and asks the spreadsheet to work them out.
    is_uncalculated = any(setting.get("fullCalcOnLoad") in ("1", "true") for setting in book.iterfind("{*}calcPr"))
    masks = _masks_by_style(package)
    for sheet in book.iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        xml, found = package.read(posixpath.join("xl", targets[link]).lstrip("/")), Details()
        formulas = {}
        for cell in _CELL.finditer(xml) if b't="e"' in xml or _FORMULA.search(xml) else ():
            if cell[3] is not None or b't="e"' in cell[1]:
                attributes = dict(_ATTRIBUTE.findall(cell[1]))
                position, kind, result = _position(attributes[b"r"]), attributes.get(b"t"), (cell[4] or b"").decode()
                if kind == b"e":
                    found.cells[position] = result or "#N/A"
                elif result or kind not in (b"str", b"inlineStr"):
                    formulas[position] = f"={(cell[2] or b'').decode()}", result
        found.cells |= _without_results(formulas, is_uncalculated)
        for text, style in _STYLED.findall(xml) if masks else ():
            if mask := masks.get(int(style)):
                found.masks[_position(dict(_ATTRIBUTE.findall(text))[b"r"])] = mask
        for tag, text in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
            attributes = dict(_ATTRIBUTE.findall(text))
            if tag == b"row":
                found.hidden_rows.add(int(attributes[b"r"]) - 1)
            else:
                found.hidden_columns.update(
                    range(int(attributes[b"min"]) - 1, min(int(attributes[b"max"]), _MOST_COLUMNS))
                )
        yield sheet.attrib["name"], found


def _masks_by_style(package: zipfile.ZipFile) -> dict[int, str]:
    if "xl/styles.xml" not in package.namelist():
        return {}
    styles = ElementTree.fromstring(package.read("xl/styles.xml"))
    masks = {own.get("numFmtId"): _mask(own.get("formatCode", "")) for own in styles.iterfind("{*}numFmts/*")}
    used = enumerate(styles.iterfind("{*}cellXfs/*"))
    return {index: mask for index, style in used if (mask := masks.get(style.get("numFmtId")))}


def _mask(number_format: str) -> str | None:
    bare = re.sub(r'[\\"]', "", number_format)
    return bare if re.fullmatch(r"0[-0 ]*0", bare) else None


def _position(address: bytes) -> Position:
    letters = address.rstrip(b"0123456789")
    return int(address[len(letters) :]) - 1, sum(
        (letter - 64) * 26**power for power, letter in enumerate(letters[::-1])
    ) - 1


def _without_results(formulas: dict[Position, tuple[str, str]], is_uncalculated: bool) -> dict[Position, str]:
    """From each formula and its saved result. A 0 is surely no result if nothing was calculated, and all are 0."""
    missing: dict[Position, str] = {
        position: Uncalculated(formula) for position, (formula, result) in formulas.items() if not result
    }
    zeros = {
        position: Uncalculated(formula) for position, (formula, result) in formulas.items() if result in ("0", "0.0")
    }
    are_all = len(missing) + len(zeros) == len(formulas)
    if are_all and is_uncalculated:
        return missing | zeros
    return missing | dict.fromkeys(zeros if are_all or is_uncalculated else (), UnsureZero("0"))


def _in_ods(package: zipfile.ZipFile) -> Iterator[tuple[str, Details]]:
    formulas: dict[Position, tuple[str, str]] = {}
    found, row, column = Details(), 0, 0
    for _, element in ElementTree.iterparse(package.open("content.xml")):
        if (tag := element.tag.rpartition("}")[2]) not in ("table", "table-column", "table-row"):
            continue
        own = _attributes(element)
        is_hidden = own.get("visibility", "visible") != "visible"
        if tag == "table":
            found.cells |= _without_results(formulas, is_uncalculated=False)
            yield own["name"], found
            found, formulas, row, column = Details(), {}, 0, 0
        elif tag == "table-column":
            first, column = column, column + int(own.get("number-columns-repeated", 1))
            found.hidden_columns.update(range(first, min(column, _MOST_COLUMNS)) if is_hidden else ())
        else:
            first, row = row, row + int(own.get("number-rows-repeated", 1))
            rows, left = range(first, min(row, first + _MOST_REPEATS, MAX_ROWS)), 0
            found.hidden_rows.update(rows if is_hidden else ())
            for cell in element:
                facts = _attributes(cell)
                start, left = left, left + int(facts.get("number-columns-repeated", 1))
                text = "".join("".join(part.itertext()) for part in cell.iterfind("{*}p"))
                # The file has the text as it is shown. Without a 0 in front or a dash, that is a plain number.
                if facts.get("value-type") == "float" and re.fullmatch(r"0\d[-\d ]*|\d+-[-\d]+", text):
                    found.masks |= dict.fromkeys(_repeated(rows, range(start, left)), re.sub(r"\d", "0", text))
                if "formula" in facts or facts.get("value-type") == "error":
                    for position in _repeated(rows, range(start, left)):
                        if facts.get("value-type") == "error" or text.startswith(("#", "Err:")):
                            found.cells[position] = text or "#N/A"
                        elif facts.get("value-type") != "string" and (facts.get("value-type") or not len(cell)):
                            formulas[position] = f"={facts['formula'].partition('=')[2]}", facts.get("value", text)
        element.clear()


def _repeated(rows: range, columns: range) -> Iterator[Position]:
    return itertools.islice(((row, column) for row in rows for column in columns), _MOST_REPEATS)


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    """Without their namespaces. LibreOffice's own `value-type`, which can be 'error', comes after the standard's."""
    return {key.rpartition("}")[2]: value for key, value in element.items()}
