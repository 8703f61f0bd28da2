"""The answer to 'How many workers?', over the Line page, with a row for each number of them as it is found."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QDoubleSpinBox, QFrame, QHeaderView, QPushButton, QToolButton

from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.words import counted
from mmal_desktop.line.faults import known_takt
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import GOALS
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, DEFAULT_TIME_LIMIT
from mmal_desktop.problem.tasks import Station
from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.staffing import sentences, sweep_table
from mmal_desktop.staffing.answer import Fewest, Staffing, staffed_as
from mmal_desktop.staffing.budget import useful_seconds
from mmal_desktop.staffing.seeking import has_own_takt
from mmal_desktop.staffing.staff import roomiest, with_fixed_takt
from mmal_desktop.staffing.sweep import Row, Table, sweep, sweep_kernels
from mmal_desktop.ui.appearance import themed_icon
from mmal_desktop.ui.line import staffing_texts
from mmal_desktop.ui.line.order.bar import ASK, ASK_TIP
from mmal_desktop.ui.line.side.form import Note
from mmal_desktop.ui.line.side.pace import with_takt_source
from mmal_desktop.ui.list_tables import ListTable
from mmal_desktop.ui.state.ahead import is_quick
from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.job import Work
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import button, choice, hbox, named, vbox
from mmal_desktop.ui.work_bar import WorkBar, whole_number
from mmal_desktop.wording.answer import WHAT_RELIEF_IS

_SHOWN_ROWS = 8
"""More are scrolled to, so that the diagram keeps its room."""
_ALLOWANCE_PLACES = 4
"""The field has two decimals of a percent."""
_ROWS_A_LIMIT, _SEARCHES_A_ROW = 5, 8
"""The count has the whole time limit, and so many rows as much again. A large line's rows get more."""
_RECOUNT_DELAY_MS = 300
"""Several edits in a row are counted once."""
_WEIGHS_MOVES = "It searches on from the fewest moves, and may recommend a few more if they save much relief."
_TWO_PLANS = (
    "The shortest takt has a plan of its own, which a longer time limit may better. "
    "The columns from 'Holds the takt?' on are for the present takt."
)


class StaffingPanel(QFrame):
    chosen = Signal(object)
    """Plans for the line's new number of workers, from which to search for the trade-offs."""

    def __init__(self, document: Document, compiler: Compiler) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.setAccessibleName("How many workers?")
        self._document, self._compiler = document, compiler
        self._asked, self._max_moves = document.line, document.project.settings.max_moves
        self.found: Table | None = None
        self._counts: range | None = None
        """Those that the user has asked for."""
        self._earlier: Table | None = None
        self._picked: int | None = None
        """The number of workers in the row that the user has selected."""
        self._is_demand_meant = False
        """The user has edited the demand with the count in sight, so it is more than a mix."""
        self._recount = QTimer(self, singleShot=True, interval=_RECOUNT_DELAY_MS)
        self.heading = plain_label(tone="heading", wrap=True)
        font = self.heading.font()
        font.setPointSizeF(1.25 * font.pointSizeF())
        self.heading.setFont(font)
        self.not_for_demand, self.findings, self.assumed = Note("warning"), Note("normal"), Note("muted")
        self.table = ListTable("Each number of workers")
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.first = whole_number("Fewest workers in the table", MAX_STATIONS, 1)
        self.last = whole_number("Most workers in the table", MAX_STATIONS, 1)
        tip = "A plan holds the takt only if at most so much of the work is left to relief workers."
        self.allowance = named(QDoubleSpinBox(suffix=" %", maximum=100), "Allowance", tip)
        self.allowance.setSingleStep(0.25)
        self._allowance_label = plain_label("Allow relief for")
        tip = "Which comes first. Fewer stations make a shorter line, and may take more workers."
        self.fewest = choice("Count the fewest", {"Fewest workers": "workers", "Fewest stations": "stations"}, tip)
        self.bar = WorkBar("Count again", (), self._prepare, compiler)
        self.go_on = button("Trade-offs", self._go_on, "Give the line these workers and this takt, and optimise it")
        tip = "Give the line these workers and their shortest takt, and optimise it"
        self.go_fastest = button("Shortest takt", self._go_fastest, tip)
        self.take_off = button("Take a worker off", self._take_off, _WEIGHS_MOVES)
        tip = "Work the takt out from the demand and the shifts, which you can then change, and count"
        self.use_demand = button("Use shifts and demand", self._use_demand, tip)
        self.ask_button = named(QPushButton(ASK), ASK, ASK_TIP)
        self.export_button = named(QPushButton("Export…"), "Export the table", "Save it for a spreadsheet")
        self._range = plain_label("Rows for"), self.first, plain_label("to"), self.last
        self._lay_out()

        self.bar.job.yielded.connect(self._take)
        self.bar.changed.connect(self._show)
        self._recount.timeout.connect(self.bar.start_unasked)
        compiler.changed.connect(self._show)
        for box, slot in ((self.first, self._set_first), (self.last, self._set_last), (self.allowance, self._allow)):
            box.setKeyboardTracking(False)
            box.valueChanged.connect(slot)
        self.fewest.activated.connect(self._count_afresh)
        self.table.itemSelectionChanged.connect(self._pick)
        self.table.activated.connect(self._go_on)
        document.opened.connect(self._start_over)
        document.project_changed.connect(self._follow_line)
        self.fewest.hide()
        self.hide()

    def _lay_out(self) -> None:
        close = named(QToolButton(autoRaise=True), "Close the answer")
        close.setIcon(themed_icon("close"))
        close.clicked.connect(self._start_over)
        top = hbox(None, (self.heading, 1), self.fewest, self._allowance_label, self.allowance, *self._range)
        top.addWidget(close, alignment=Qt.AlignmentFlag.AlignTop)
        actions = hbox(None, self.use_demand, self.go_on, self.go_fastest, self.take_off, self.ask_button)
        actions.addWidget(self.bar, 1)
        actions.addWidget(self.export_button)
        vbox(
            self,
            top,
            self.not_for_demand,
            self.findings,
            self.table,
            self.assumed,
            self.bar.banner,
            actions,
            margins=(10, 6, 6, 6),
            spacing=4,
        )

    @property
    def answer(self) -> Staffing | None:
        return self.found.answer if self.found else None

    def start(self) -> None:
        if not self.bar.running:
            self.show()
            self.bar.start()

    def _count_afresh(self) -> None:
        self.bar.abandon()
        self.start()

    def _set_first(self, first: int) -> None:
        self._show_rows_for(range(first, max(first, self.last.value()) + 1))

    def _set_last(self, last: int) -> None:
        self._show_rows_for(range(min(last, self.first.value()), last + 1))

    def _show_rows_for(self, counts: range) -> None:
        is_same_takt = known_takt(self._document.line) == known_takt(self._asked)
        self._counts, self._earlier = counts, self.found if is_same_takt else None
        self._count_afresh()

    def _allow(self, percent: float) -> None:
        self._asked = replace(self._document.line, allowance=round(percent / 100, _ALLOWANCE_PLACES))
        self._document.edit_line("Change the allowance", self._asked)
        self._count_afresh()

    def _use_demand(self) -> None:
        self._document.edit_line("Take the takt from demand", with_takt_source(self._document.line, "calendar"))
        self._count_afresh()

    def _prepare(self) -> tuple[Work, Kernels]:
        line, settings, earlier = self._document.line, self._document.project.settings, self._earlier
        self._asked, self._max_moves, self.found, self._earlier = line, settings.max_moves, earlier, None
        self._picked = self._picked if earlier else None
        self._recount.stop()
        self.show()  # An edit that has only just been finished has hidden it.
        with QSignalBlocker(self.allowance):
            self.allowance.setValue(100 * line.allowance)
        for widget in (self._allowance_label, self.allowance):
            widget.setVisible(GOALS[line.goal].allows_relief)
        lacks_takt = not has_own_takt(line) and not line.stations
        self.use_demand.setVisible(lacks_takt or bool(staffing_texts.unused_demand(line, self._is_demand_meant)))
        takt = None if lacks_takt else with_fixed_takt(line).launch_interval
        self.fewest.setVisible(is_crewed := len(line.crewing.seats) > 1)
        fewest: Fewest = self.fewest.currentData() if is_crewed else "workers"
        limit, settings = settings.time_limit or DEFAULT_TIME_LIMIT, replace(settings, algorithm=DEFAULT_ALGORITHM)
        kernels = sweep_kernels(line, settings, takt)
        each = min(limit, max(limit / _ROWS_A_LIMIT, _SEARCHES_A_ROW * useful_seconds(roomiest(line).instance)))
        settings = replace(settings, time_limit=each)
        work = partial(sweep, line, self._counts, settings, takt, counting=limit / each, fewest=fewest, earlier=earlier)
        return lambda stop: map(_worded, work(stop=stop)), kernels

    def _take(self, table: Table) -> None:
        self.found = table
        self._show()

    def forget(self) -> None:
        self.bar.abandon()
        self._recount.stop()
        self.found, self._is_demand_meant = None, False
        self.hide()

    def _start_over(self) -> None:
        self._counts = None
        self.forget()

    def _follow_line(self) -> None:
        """An answer for another line would mislead. While the tasks stay the same, it counts again."""
        line, max_moves = self._document.line, self._document.project.settings.max_moves
        if self.isHidden() or (max_moves == self._max_moves and self._is_answered(line)):
            return
        if not self.isVisible() or line.tasks != self._asked.tasks:
            self.forget()
            return
        self._is_demand_meant |= (line.demand, line.period) != (self._asked.demand, self._asked.period)
        self.found = self._counts = None
        self._recount.start()
        self.bar.abandon()

    def _is_answered(self, line: Line) -> bool:
        """A row for the shortest takt gives the line that takt, and the others still stand."""
        own = {row.fastest.line.launch_interval for row in self.found.rows if row.fastest} if self.found else set()
        is_same_takt = known_takt(line) == known_takt(self._asked) or known_takt(line) in own
        return is_same_takt and _question(line) == _question(self._asked)

    @property
    def remarks(self) -> list[str]:
        """What the table rests on. The first stands under it."""
        assert self.found is not None
        line = self.answer.leading.line if self.answer else self.found.line
        assumed = sentences.assumptions(line, self._asked, self._max_moves, self.found.takt)
        return [*assumed, *([_TWO_PLANS] if self.found.takt and self.found.rows else []), WHAT_RELIEF_IS]

    def _show(self) -> None:
        found, answer = self.found, self.answer
        waiting = "Compiling the search, which happens only once…" if self._compiler.compiling else "Counting…"
        title = waiting if self.bar.running or self._recount.isActive() else "How many workers?"
        self.heading.setText(staffing_texts.conclusion(found, self._asked) if found and not found.refusal else title)
        told = (
            [*(sentences.findings(answer) if answer else [found.refusal]), *sweep_table.remarks(found)] if found else []
        )
        unused = staffing_texts.unused_demand(self._asked, self._is_demand_meant) if found and found.takt else ""
        self.not_for_demand.setVisible(bool(unused))
        self.not_for_demand.show_text(f"{unused} To count for that, press {self.use_demand.text()}.")
        self.findings.show_text(" ".join(map(staffing_texts.set_apart, filter(None, told))))
        remarks = self.remarks if found else []
        self.assumed.show_text(f"{remarks[0]} Point here for what else is assumed." if remarks else "")
        self.assumed.setToolTip(tooltip("\n".join(remarks[1:])))
        off = answer.take_off if answer else None
        self.take_off.setVisible(bool(off and off.plan))
        if off:
            self.take_off.setText(f"Take a worker off today's {off.today:,}")
        self.ask_button.setVisible(answer is not None and bool(answer.line.order_arcs))
        rows = found.rows if found else ()
        for widget in (self.table, self.export_button, *self._range):
            widget.setVisible(bool(rows))
        if found and found.is_counted:
            self.bar.show_progress(sum(row.is_done for row in rows), len(rows), "rows")
        else:
            self.bar.progress.setRange(0, 0)
        if found and rows:
            self._show_table(found)
        self._show_choice()

    def _show_table(self, found: Table) -> None:
        columns, table = sweep_table.columns(found), self.table
        table.horizontalHeader().setStretchLastSection(columns[-1].is_text)
        counts = self._counts or [row.workers for row in found.rows]
        for box, count in ((self.first, counts[0]), (self.last, counts[-1])):
            if not box.hasFocus() or not box.lineEdit().isModified():
                with QSignalBlocker(box):
                    box.setValue(count)
        texts = list(zip(*([cell.text for cell in column.cells] for column in columns), strict=True))
        selected = self._row()
        with QSignalBlocker(table):
            table.show_rows([(column.title, column.meaning) for column in columns], texts)
            table.clearSelection()
            for at, row in enumerate(found.rows):
                if item := table.item(at, len(columns) - 1):
                    item.setToolTip(tooltip(row.refusal or item.text()))
                for column in range(len(columns)) if row is found.fewest else ():
                    table.stress(at, column)
                if row is selected:
                    table.selectRow(at)
        height = table.verticalHeader().defaultSectionSize() * min(len(texts), _SHOWN_ROWS)
        table.setFixedHeight(height + table.horizontalHeader().sizeHint().height() + 4)
        if refusals := sweep_table.refusal_texts(found):
            self.bar.banner.warn(*refusals)

    def _pick(self) -> None:
        for index in self.table.selectedIndexes()[:1] if self.found else ():
            assert self.found is not None
            self._picked = self.found.rows[index.row()].workers
        self._show_choice()

    def _row(self) -> Row | None:
        """The one that the user has selected, or else the answer's."""
        wanted = self._picked or (self.answer.leading.workers if self.answer else None)
        return next((row for row in self.found.rows if row.workers == wanted), None) if self.found else None

    def _choice(self) -> Plan | None:
        """The plan of the row that is selected, or else the answer's."""
        if self._picked and (row := self._row()):
            return row.best
        return self.answer.leading.plan if self.answer else None

    def _fastest(self) -> Plan | None:
        """The selected row's plan for its shortest takt, if it has another for the present one."""
        return row.fastest if (row := self._row()) and row.plan else None

    def _show_choice(self) -> None:
        self.go_on.setVisible((plan := self._choice()) is not None)
        if plan:
            self.go_on.setText(f"Show the trade-offs for {counted(plan.headcount, 'worker')}")
        self.go_fastest.setVisible((fastest := self._fastest()) is not None)
        if fastest:
            self.go_fastest.setText(f"Plan for {staffing_texts.most_output(fastest)}")

    def _go_fastest(self) -> None:
        if plan := self._fastest():
            self._choose(plan)

    def _go_on(self) -> None:
        if plan := self._choice():
            self._choose(plan)

    def _take_off(self) -> None:
        if self.answer and self.answer.take_off and self.answer.take_off.plan:
            self._choose(self.answer.take_off.plan)

    def staff_if_unstaffed(self) -> None:
        """Whoever presses Optimise on seeing the count means that count."""
        if (plan := self._choice()) and not self._document.line.stations:
            self.staff_as(plan.line)
        self._give_way()

    def _give_way(self) -> None:
        """A count that no one has asked for does not run beside a search."""
        if self._recount.isActive() or (self.bar.running and not self.bar.is_asked):
            self.forget()

    def _choose(self, plan: Plan) -> None:
        self.staff_as(plan.line)
        self.chosen.emit([plan])

    def staff_as(self, staffed: Line) -> None:
        self.bar.abandon()
        line = replace(staffed_as(self._document.line, staffed), takt=staffed.takt, conveyor=staffed.conveyor)
        self._document.edit_line(f"Use {counted(line.worker_count, 'worker')}", line)
        self._give_way()


def _worded(table: Table) -> Table:
    """Wording it works out the relief of its plans, which are then kept. That is too slow for the window's thread."""
    if not is_quick(table.line) and table.rows:
        sweep_table.columns(table)
    return table


def _question(line: Line) -> Hashable:
    """All that the answer depends on beside the takt, which the numbers of stations and workers are not."""
    stations = enumerate(line.stations + line.stations_beyond)
    own = tuple((place, station) for place, station in stations if station != Station(place + 1))
    return replace(line, name="", stations=(), dropped_stations=(), workers=None, takt=Takt()), own
