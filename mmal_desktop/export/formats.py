"""Picks the writer by the file's extension. Only the PDF and the pictures load Qt."""

from pathlib import Path
from typing import get_args

from mmal_desktop.common.errors import InputError
from mmal_desktop.export.progress import Progress
from mmal_desktop.files.csv_writing import FOR_SCRIPTS, CsvStyle
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.project.printing import Printing, Report

FORMATS = {
    ".xlsx": "Excel workbook",
    ".pdf": "PDF for the manager, the engineer and the workers",
    ".csv": "CSV of all plans",
    ".png": "PNG picture of the main charts",
    ".svg": "SVG picture of the main charts",
}
DRAWN = (".pdf", ".png", ".svg")
"""The formats that need a QApplication, and its thread."""


def export(
    path: str | Path,
    plan: Plan,
    front: Front | None = None,
    progress: Progress | None = None,
    printing: Printing | None = None,
    style: CsvStyle = FOR_SCRIPTS,
    report: Report | None = None,
    *,
    opens_at_moves: bool = False,
) -> None:
    """Hand out a plan, which need not be on the front. A front that was found for another line is left out.

    `report` picks one part of a PDF, which otherwise has them all. `opens_at_moves` is for a workbook.
    """
    suffix, progress = Path(path).suffix.lower(), progress or Progress()
    if report not in (None, *get_args(Report)):
        raise InputError(f"Cannot save {path}: the report is one of {', '.join(get_args(Report))}, not '{report}'.")
    if report is not None and suffix != ".pdf":
        raise InputError(f"Cannot save {path}: the report '{report}' is a PDF, so the name must end in .pdf.")
    if suffix == ".xlsx":
        from mmal_desktop.export.workbook import write_workbook

        write_workbook(path, plan, front, progress, printing, opens_at_moves=opens_at_moves)
    elif suffix == ".csv":
        from mmal_desktop.export.front_table import write_csv

        write_csv(path, plan, front, progress, style)
    elif suffix == ".pdf":
        from mmal_desktop.export.report import write_report

        write_report(path, plan, front, progress, printing, report)
    elif suffix in FORMATS:
        from mmal_desktop.export.overview import write_overview

        write_overview(path, plan, front, progress)
    else:
        raise InputError(f"Cannot save {path}: the name must end in one of {', '.join(FORMATS)}.")
