"""The table of workers, for a spreadsheet."""

import io
from collections.abc import Sequence
from pathlib import Path

from xlsxwriter import Workbook

from mmal_desktop.export.worksheet import WHOLE, Column, Worksheet, close, decimals, text_column
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.files.csv_writing import FOR_SCRIPTS, CsvStyle, csv_bytes
from mmal_desktop.project.printing import Printing
from mmal_desktop.staffing import sweep_table
from mmal_desktop.staffing.sweep import Table

WORKER_FORMATS = {".xlsx": "Excel workbook", ".csv": "CSV"}


def export_workers(
    path: Path, table: Table, remarks: Sequence[str], printing: Printing, style: CsvStyle = FOR_SCRIPTS
) -> None:
    """As one of `WORKER_FORMATS`, by the extension. Only the workbook has the remarks."""
    columns = sweep_table.columns(table)
    titles = [f"{column.title} ({column.unit})" if column.unit else column.title for column in columns]
    values = [[cell.text if column.is_text else cell.value for cell in column.cells] for column in columns]
    rows = [list(row) for row in zip(*values, strict=True)]
    if path.suffix.lower() == ".csv":
        write_atomically(path, csv_bytes([[*titles], *rows], style))
        return
    data = io.BytesIO()
    book = Workbook(data, {"in_memory": True})
    title = f"{table.line.name}: how many workers?" if table.line.name else "How many workers?"
    sheet = Worksheet(book, "Workers", title, [sweep_table.conclusion(table), *sweep_table.remarks(table)])
    sheet.table([_column(title, column) for title, column in zip(titles, columns, strict=True)], rows, frozen=1)
    sheet.row += 1
    for remark in remarks:
        sheet.line(remark, {})
    close(book, printing)
    write_atomically(path, data.getvalue())


def _column(title: str, column: sweep_table.Column) -> Column:
    if column.is_text:
        return text_column(title, [cell.text for cell in column.cells])
    values = [cell.value for cell in column.cells if cell.value is not None]
    is_whole = all(float(value).is_integer() or value >= 1000 for value in values)
    return Column(title, 14, WHOLE if is_whole else decimals(max(values)))
