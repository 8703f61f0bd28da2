"""The Export menu: what is handed out for the chosen plan, the task table and the diagram."""

import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEventLoop, QMarginsF, QObject, Qt, QUrl
from PySide6.QtGui import QAction, QDesktopServices, QKeySequence, QPageLayout, QPageSize
from PySide6.QtWidgets import QApplication, QDialog, QProgressDialog, QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.export.progress import CancelledError, Progress
from mmal_desktop.files.csv_writing import CsvStyle
from mmal_desktop.files.protection import protecting
from mmal_desktop.line.compiling import instance_like
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.plans.breaks import AGAINST_TODAYS_ORDER, breaks_todays_order
from mmal_desktop.project.printing import Report
from mmal_desktop.staffing.sweep import Table
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.dialogs import PICTURES, ask, ask_to_save, busy, file_name, meanwhile, show
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.line.diagram.scene import Scene
from mmal_desktop.ui.line.typed import decimal_mark
from mmal_desktop.ui.orders.state import OrderState
from mmal_desktop.ui.page_setup import PageSetup, printing_of
from mmal_desktop.ui.project_files import ProjectFiles
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label
from mmal_desktop.wording.orders import balance_used

if TYPE_CHECKING:
    from mmal_desktop.export.diagram_sheets import Diagram, Fit

Write = Callable[[Path, Progress], object]

_QUIET_SECONDS = 0.4
"""A dialog for an export that is quicker would only flash."""
_WORKBOOK, _PDF, _CSV = {".xlsx": "Excel workbook"}, {".pdf": "PDF"}, {".csv": "CSV"}
_SUBJECTS = {"links": "precedence diagram", "today": "today's line by station", "plan": "the plan by station"}
_FOLDED = "Groups are folded as on screen. For every task, choose Groups > Unfold all groups first."


class Exporter(QObject):
    """The writers are imported when first used, which keeps them out of the window's start."""

    def __init__(
        self, window: QWidget, document: Document, files: ProjectFiles, banner: Banner, orders: OrderState, view: Scene
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._files, self._banner = window, document, files, banner
        self._orders, self._view, self._written = orders, view, Path()
        self._open_action = command(self, "Open it", self._open_written)

        def for_plan(text: str, name: str, kinds: Mapping[str, str], tip: str, keys: str = "") -> QAction:
            return command(self, text, partial(self._export_plan, name, kinds, None), keys, tip=tip)

        def for_report(text: str, name: str, report: Report, tip: str, keys: str = "") -> QAction:
            return command(self, text, partial(self._export_plan, name, _PDF, report), keys, tip=tip)

        tip = "Each worker's work instruction and any changes, as a PDF"
        self._sheets = for_report("&Station sheets to print…", "stations", "sheets", tip, "Ctrl+P")
        self._for_plan = [
            for_plan(
                "Excel &workbook…", "plan", _WORKBOOK, "Assignment, loads, moves, launch list and all plans", "Ctrl+E"
            ),
            for_plan("PDF &report, all parts…", "report", _PDF, "The three parts below in one file"),
            for_report(
                "Two pages for the &manager…", "summary", "manager", "The news, the loads and the money, as a PDF"
            ),
            for_report(
                "&Engineer's report…", "details", "engineer", "All figures and each station in detail, as a PDF"
            ),
            self._sheets,
            for_plan("&All plans as CSV…", "plans", _CSV, "A row for each plan found"),
            for_plan("&Picture…", "charts", PICTURES, "The main charts. For a single chart, right-click it"),
        ]
        self.workbook = self._for_plan[0]
        self._table = command(self, "&Task table…", self._export_table, tip="The line as a table that imports back")
        tip = "People and their paces, as a table that imports back"
        self.skills = command(self, "S&kill matrix…", self._export_skills, tip=tip)
        self.template = command(self, "Save a &template…", self._save_template, tip="A workbook to fill in and import")
        self._hint = QAction("Optimise and choose a plan to hand it out", self, enabled=False)
        self.setup = command(self, "Paper and re&vision…", self._set_up, tip="A4 or Letter, and the sheets' revision")
        tip = "Your own rows in the new order, with clock times and where relief will be needed"
        self._sequence = command(
            self, "Se&quence of orders…", partial(self._for_orders, self._export_sequence), tip=tip
        )
        tip = "Which columns the sequence has, and in which order, for the plant's other systems"
        self._columns = command(
            self, "&Columns of the sequence…", partial(self._for_orders, self._set_columns), tip=tip
        )
        tip = "For each area and shift: how many relief workers, when to expect a call, and the launches"
        self._pages = command(self, "Pages for team &leaders…", partial(self._for_orders, self._export_pages), tip=tip)
        orders.pages_wanted.connect(self._pages.trigger)
        tip = "As the Line page shows it: a PDF on as many sheets as it needs, or an SVG in one piece"
        self.diagram = command(self, "&Diagram as PDF or SVG…", self._export_diagram, tip=tip)
        tip = "On as many sheets as it needs, to go side by side on a wall"
        self.print_diagram = command(self, "&Print the diagram…", self._print_diagram, tip=tip)
        self.actions: list[QAction | None] = [
            self._sequence,
            self._columns,
            self._pages,
            None,
            self._hint,
            *self._for_plan,
            self.setup,
            None,
            self._table,
            self.skills,
            self.diagram,
        ]
        follow(self._enable, document.plan_changed, document.project_changed)

    def serve_orders(self, is_for_orders: bool) -> None:
        """Ctrl+E exports what is on show."""
        self.workbook.setShortcut(QKeySequence("" if is_for_orders else "Ctrl+E"))
        self._sequence.setShortcut(QKeySequence("Ctrl+E" if is_for_orders else ""))

    def _enable(self) -> None:
        self.workbook.setText(f"Excel &workbook{' of the plan, without the orders' if self._orders.orders else ''}…")
        changes = " and lists of changes" if self._document.line.has_current_line else ""
        self._sheets.setText(f"&Station sheets{changes} to print…")
        self.skills.setVisible(bool(self._document.line.people.persons))
        self._hint.setVisible(self._document.plan is None)
        for action in (self._sequence, self._columns, self._pages):
            action.setVisible(self._orders.orders is not None)
        self._pages.setEnabled(self._orders.basis != "nothing")
        for action in (self._table, self.diagram, self.print_diagram):
            action.setEnabled(bool(self._document.line.tasks))
        for action in self._for_plan:
            action.setEnabled(self._document.plan is not None)

    def _set_up(self) -> None:
        PageSetup(self._window, self._document).open()

    def export_moves(self) -> None:
        self._export_plan("plan", _WORKBOOK, None, opens_at_moves=True)

    def _export_plan(
        self, name: str, kinds: Mapping[str, str], report: Report | None, *, opens_at_moves: bool = False
    ) -> None:
        from mmal_desktop.export.formats import export

        self._files.finishing.emit()
        # A run may end and select another plan while the dialog is open.
        plan, front = self._document.plan, self._document.front
        if plan is not None:
            write = partial(export, style=_csv_style(), report=report, opens_at_moves=opens_at_moves)
            stale = "The plan is out of date: it is for the line before your last edits."
            caveat = (
                stale
                if self._document.is_out_of_date(plan)
                else AGAINST_TODAYS_ORDER
                if breaks_todays_order(plan)
                else ""
            )
            if (
                front
                and report in (None, "engineer")
                and instance_like(front.line, plan.instance).essence != plan.instance.essence
            ):
                caveat += " The other plans are left out, as they were found for another version of the line."
            self._ask(
                self._files.proposal(f" {name}"),
                kinds,
                lambda path, progress: write(path, plan, front, progress, printing_of(self._document)),
                caveat,
            )

    def _for_orders(self, export: Callable[[Sequencing], None]) -> None:
        def begin() -> None:
            if found := self._orders.found:
                export(found)

        self._files.finishing.emit()
        self._orders.when_loaded(begin)

    def _export_sequence(self, found: Sequencing) -> None:
        from mmal_desktop.export.order_columns import missing_columns
        from mmal_desktop.export.order_sheets import ORDER_FORMATS, export_orders

        write = partial(export_orders, style=_csv_style())
        self._ask_for_orders(found, "sequence", ORDER_FORMATS, write, missing_columns(found))

    def _export_pages(self, found: Sequencing) -> None:
        from mmal_desktop.export.order_pages import write_relief_pages

        if error := self._orders.footing.error:
            self._banner.warn("The pages need the orders on their line.", *error.messages)
        else:
            self._ask_for_orders(found, "relief", _PDF, write_relief_pages, [])

    def _set_columns(self, found: Sequencing) -> None:
        from mmal_desktop.ui.orders.columns_dialog import ColumnsDialog

        show(ColumnsDialog(self._window, self._orders, found))

    def _ask_for_orders(
        self, found: Sequencing, name: str, kinds: Mapping[str, str], write: Callable[..., None], told: list[str]
    ) -> None:
        caveat = "" if found.orders.rearranged else "The orders are as they were given: press Sequence to search."
        if self._orders.footing.error:
            caveat += " It has no times or relief, since the orders do not fit the line."
        doubts = self._orders.footing.warnings
        used = balance_used(is_todays=self._orders.basis == "today", plan_name=self._orders.plan_name)
        remarks = [used, *doubts] if found.loaded else []
        self._ask(
            self._files.proposal("").with_name(f"{file_name(found.orders.name or 'Orders')} {name}"),
            kinds,
            lambda path, progress: write(path, found, progress, printing_of(self._document), remarks),
            " ".join([caveat, *doubts[:1], *told]).strip(),
        )

    def export_workers(self, table: Table, remarks: Sequence[str]) -> None:
        from mmal_desktop.export.worker_table import WORKER_FORMATS, export_workers

        def write(path: Path, _: Progress) -> None:
            export_workers(path, table, remarks, printing_of(self._document), _csv_style())

        caveat = "" if all(row.is_done for row in table.rows) else "Some of its rows were not finished."
        self._ask(self._files.proposal(" workers"), WORKER_FORMATS, write, caveat)

    def _export_table(self) -> None:
        from mmal_desktop.files.task_table import write_task_table

        self._files.finishing.emit()
        line = self._document.line

        def write(path: Path, progress: Progress) -> None:
            write_task_table(path, line, progress.wait_for, _csv_style())

        has_setups = line.between.setups or line.between.return_setups
        caveat = "The setup times between tasks are not in it. Save the project to keep them." if has_setups else ""
        self._ask(self._files.proposal(" tasks"), _WORKBOOK | _CSV, write, caveat)

    def _export_skills(self) -> None:
        from mmal_desktop.export.skill_matrix import write_skill_matrix

        line, stem = self._document.line, self._files.proposal(" skills")
        self._ask(stem, _WORKBOOK | _CSV, lambda path, _: write_skill_matrix(path, line, _csv_style()))

    def _diagram(self) -> "Diagram":
        from mmal_desktop.export.diagram_sheets import Diagram

        self._files.finishing.emit()
        drawing, faces = self._view.for_paper()
        subject, plan = _SUBJECTS[self._view.arrangement], self._document.plan
        if plan is not None and self._view.arrangement == "plan" and self._document.is_out_of_date(plan):
            subject += " (out of date)"
        return Diagram(drawing, faces, subject)

    def _export_diagram(self) -> None:
        from mmal_desktop.export.diagram_sheets import DIAGRAM_FORMATS, Fit, export_diagram

        diagram, layout = self._diagram(), self._landscape()
        caveat = _FOLDED if diagram.drawing.outline.folded else ""

        def write(path: Path, fit: Fit) -> None:
            self._write(lambda _, progress: export_diagram(path, diagram, fit, progress), caveat, path)

        def chosen(path: Path) -> None:
            if path.suffix.lower() == ".pdf":
                self._ask_how_to_fit(diagram, layout, partial(write, path), with_larger_paper=True)
            else:
                write(path, Fit(layout.pageSize()))

        stem = self._files.proposal(" diagram")
        ask_to_save(self._window, "Export", stem.with_name(f"{stem.name}.pdf"), DIAGRAM_FORMATS, chosen)

    def _landscape(self) -> QPageLayout:
        from mmal_desktop.export.pdf_layout import PAPERS

        paper = QPageSize(PAPERS[printing_of(self._document).paper or "a4"])
        return QPageLayout(paper, QPageLayout.Orientation.Landscape, QMarginsF())

    def _ask_how_to_fit(
        self, diagram: "Diagram", layout: QPageLayout, then: Callable[["Fit"], None], *, with_larger_paper: bool
    ) -> None:
        from mmal_desktop.export.diagram_sheets import fits_for

        try:
            fits = meanwhile(partial(fits_for, diagram, layout, with_larger_paper=with_larger_paper))
        except InputError as error:
            self._banner.warn(*error.messages)
            return
        if len(fits) == 1:
            then(*fits.values())
        else:
            question = "The diagram is too large to read on one sheet. What should it be printed on?"
            ask(self._window, question, {name: partial(then, fit) for name, fit in fits.items()})

    def _print_diagram(self) -> None:
        from PySide6.QtPrintSupport import QPrintDialog, QPrinter

        from mmal_desktop.export.diagram_sheets import print_diagram

        diagram, printer = self._diagram(), QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(diagram.title)
        printer.setFullPage(True)
        printer.setPageSize(self._landscape().pageSize())
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
        dialog = QPrintDialog(printer, self._window)
        dialog.setOption(QPrintDialog.PrintDialogOption.PrintPageRange, False)
        is_wanted = dialog.exec() == QDialog.DialogCode.Accepted  # A system's own print dialog cannot be modeless.
        dialog.deleteLater()

        def send(fit: "Fit") -> None:
            try:
                with busy():
                    print_diagram(printer, diagram, Progress(), is_one_sheet=fit.is_one_sheet)
            except InputError as error:
                self._banner.warn(*error.messages)
            else:
                self._banner.tell(f"The diagram was sent to {printer.outputFileName() or printer.printerName()}.")

        if is_wanted:
            self._ask_how_to_fit(diagram, printer.pageLayout(), send, with_larger_paper=False)

    def _save_template(self) -> None:
        from mmal_desktop.files.task_table import write_template

        self._ask(self._files.proposal("").with_name("Line template"), _WORKBOOK, lambda path, _: write_template(path))

    def _ask(self, stem: Path, kinds: Mapping[str, str], write: Write, caveat: str = "") -> None:
        proposal = stem.with_name(stem.name + next(iter(kinds)))
        ask_to_save(self._window, "Export", proposal, kinds, partial(self._write, write, caveat))

    def _write(self, write: Write, caveat: str, path: Path) -> None:
        try:
            with protecting(self._files.sources), _progress_shown(self._window, f"Saving {path.name}…") as progress:
                write(path, progress)
        except CancelledError:
            self._banner.tell(f"Cancelled. {path.name} was not written.")
            return
        except InputError as error:
            self._banner.warn(*error.messages)
            return
        self._written = path
        say = self._banner.warn if caveat else self._banner.tell
        say(f"Saved {path}. {caveat.strip()}".strip(), action=self._open_action)

    def _open_written(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(self._written)):
            self._banner.warn(f"No program on this computer opens {self._written}.")


def _csv_style() -> CsvStyle:
    """What the spreadsheet on this computer opens in columns."""
    has_semicolons = decimal_mark() == ","
    if sys.platform == "win32":  # Switzerland has them beside a decimal point.
        from mmal_desktop.ui.windows_shell import list_separator

        has_semicolons |= list_separator() == ";"
    return CsvStyle(";" if has_semicolons else ",", decimal_mark())


@contextmanager
def _progress_shown(window: QWidget, text: str) -> Iterator[Progress]:
    """Charts can only be drawn on the window's thread, so an export runs there, and lets events in as it goes."""
    dialog = QProgressDialog("", "Cancel", 0, 100, window, autoClose=False, autoReset=False)
    dialog.setWindowTitle("Export")
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.setLabel(plain_label(text))
    due = time.monotonic() + _QUIET_SECONDS

    def advance(share: float) -> None:
        if time.monotonic() >= due:
            dialog.show()
            dialog.setValue(round(100 * share))
            QApplication.processEvents()
        else:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        if dialog.wasCanceled():
            raise CancelledError

    try:
        yield Progress(advance)
    finally:
        dialog.reset()
        dialog.hide()
        dialog.deleteLater()
