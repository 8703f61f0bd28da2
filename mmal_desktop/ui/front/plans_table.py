"""The plans as a table that sorts, and that can fold the plans of one balance into a row."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from mmal_desktop.analysis.choices import Choices
from mmal_desktop.analysis.measures import OF_LAUNCHES
from mmal_desktop.common.arrays import Ints
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import Measure
from mmal_desktop.ui.front.browser import Browser
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.list_tables import make_list_like
from mmal_desktop.ui.table_model import ALIGNMENT, DISPLAY, RIGHT, Index, Role, TableModel
from mmal_desktop.ui.text import tooltip

BALANCE = (
    "A balance says which task is on which station. "
    "Plans that share one differ only in the launch order, which is cheap to change."
)
_MEANINGS = {"plan": "The plan's number. ★ is the recommended plan, and □ a pinned one.", "balance": BALANCE}


class PlansModel(TableModel):
    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self._browser = browser
        self.choices: Choices | None = None
        self.columns: list[str] = []
        self.rows: Ints = np.empty(0, dtype=int)
        """The rows of `choices`, from top to bottom."""
        self.sorting = "", False
        """A column's key, and whether it falls. If no column has that key, the goal's rises."""
        self.grouped = False
        self._unfolded: set[bytes] = set()
        self._listed: Ints = self.rows
        self._sizes: dict[int, int] = {}
        """When grouped: the number of plans in each balance, by the row that heads it."""
        self._signs: dict[int | None, str] = {}

    def refresh(self) -> None:
        browser, shown = self._browser, self._browser.shown
        self.beginResetModel()
        self.choices = choices = shown.choices if shown else None
        self.columns = ["plan", "balance", *choices.measures] if choices else []
        self.rows = self._listed = np.empty(0, dtype=int)
        self._sizes = {}
        if shown and choices:
            if self.sorting[0] not in self.columns:
                self.sorting = choices.front.goal.key, False
            rows = choices.rows_by_moves if browser.view.is_by_moves else np.arange(len(choices))
            rows, (key, falls) = rows[shown.kept[rows]], self.sorting
            values = rows if key == "plan" else (choices.balances if key == "balance" else choices[key])[rows]
            self.rows = self._listed = rows[np.argsort(-values if falls else values, kind="stable")]
            if self.grouped:
                self._group(choices)
            self._signs = {choices.row_of(mark.plan): " □" for mark in browser.marks if mark.kind == "pinned"}
            best = choices.row_of(shown.picks.get("recommended"))
            self._signs[best] = " ★" + self._signs.get(best, "")
        self.shape = len(self.rows), len(self.columns)
        self.endResetModel()

    def plan_at(self, place: int) -> Plan:
        assert self.choices is not None
        return self.choices.plans[int(self.rows[place])]

    def place_of(self, plan: Plan | None) -> int | None:
        row = self.choices.row_of(plan) if self.choices else None
        return next(iter(np.flatnonzero(self.rows == row).tolist()), None)

    def unfold(self, plan: Plan | None, unfolded: bool | None = True) -> None:
        """Show or hide the other plans of this plan's balance; None turns it over."""
        row = self.choices.row_of(plan) if self.choices and self.grouped else None
        if self.choices is None or row is None or row not in self._listed:
            return
        balance = self.choices.plans.balances[row].tobytes()
        if unfolded != (balance in self._unfolded):
            self._unfolded ^= {balance}
            self.refresh()

    def heads_a_group(self, place: int) -> bool:
        return self._sizes.get(int(self.rows[place]), 0) > 1

    def widest(self, key: str) -> str:
        """A text as wide as any in the column."""
        if key in ("plan", "balance") or self.choices is None:
            return "888 ★ □" if key == "plan" else "▸ B88 (88)" if self.grouped else "B888"
        if (measure := self.choices.measures[key]) in OF_LAUNCHES:
            return "8.88"
        values = np.abs(self.choices[key])
        return max(f"-{measure.figure(values.max())}", measure.figure(values.min()), key=len)

    def _group(self, choices: Choices) -> None:
        groups: dict[int, list[int]] = {}
        for row, balance in zip(self.rows.tolist(), choices.balances[self.rows].tolist(), strict=True):
            groups.setdefault(balance, []).append(row)
        self._sizes = {rows[0]: len(rows) for rows in groups.values()}
        shown = (rows if self._is_unfolded(choices, rows[0]) else rows[:1] for rows in groups.values())
        self.rows = np.array([row for rows in shown for row in rows], dtype=int)

    def _is_unfolded(self, choices: Choices, row: int) -> bool:
        return choices.plans.balances[row].tobytes() in self._unfolded

    def _text(self, choices: Choices, row: int, key: str) -> str:
        if key == "plan":
            return f"{row + 1:,}{self._signs.get(row, '')}"
        if key != "balance":
            return choices.measures[key].figure(choices.value(key, row))
        name, size = f"B{choices.balances[row]}", self._sizes.get(row, 0)
        if not self.grouped or size == 1:
            return name
        return f"{'▾' if self._is_unfolded(choices, row) else '▸'} {name} ({size})" if size else "    ·"

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role == DISPLAY and self.choices is not None:
            return self._text(self.choices, int(self.rows[index.row()]), self.columns[index.column()])
        return RIGHT if role == ALIGNMENT and index.column() > 1 else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation != Qt.Orientation.Horizontal or self.choices is None or section >= len(self.columns):
            return None
        key, line = self.columns[section], self.choices.line
        measure = self.choices.measures.get(key)
        if role == DISPLAY:
            arrow = "" if key != self.sorting[0] else " ↓" if self.sorting[1] else " ↑"
            return (_heading(measure, line) if measure else key.capitalize()) + arrow
        if role == Role.ToolTipRole:
            meaning = f"{measure.heading(line)}: {measure.term.meaning}" if measure else _MEANINGS[key]
            return tooltip(f"{meaning}\nClick to sort.")
        return None


def _heading(measure: Measure, line: Line) -> str:
    """On two rows."""
    if measure.is_count or not measure.unit:
        return measure.short.replace(" ", "\n")
    return f"{measure.short}\n{measure.unit.replace(' per ', '/').replace(' a ', '/').format(time=line.unit or 'time')}"


class PlansTable(QTableView):
    """Only the mouse and the keys choose a plan. Qt moves the current row by itself too, as when focus comes in."""

    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self._browser = browser
        self.plans = PlansModel(browser)
        self.setModel(self.plans)
        make_list_like(self, "Table of the plans found")
        self.setAutoScroll(False)  # Else each live update would scroll back to the chosen plan.
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.sectionClicked.connect(self._sort)
        WhenShown(self, self._refresh, browser.changed, browser.view_changed, browser.pins_changed)
        WhenShown(self, self._follow_chosen, browser.document.plan_changed)

    def set_grouped(self, grouped: bool) -> None:
        self.plans.grouped = grouped
        self._refresh()
        self._follow_chosen()

    def _refresh(self) -> None:
        self.plans.refresh()
        self._share_width()
        self._mark_chosen()

    def _share_width(self) -> None:
        """Each column gets what its heading and its largest figure need, and an equal share of the rest."""
        plans, width_of = self.plans, self.fontMetrics().horizontalAdvance
        needs = []
        for column, key in enumerate(plans.columns):
            heading = str(plans.headerData(column, Qt.Orientation.Horizontal))
            needs.append(10 + max(map(width_of, [*heading.split("\n"), plans.widest(key)])))
        spare = max(0, self.viewport().width() - sum(needs)) // max(1, len(needs))
        for column, need in enumerate(needs):
            self.setColumnWidth(column, need + spare)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _sort(self, column: int) -> None:
        key = self.plans.columns[column]
        self.plans.sorting = key, not self.plans.sorting[1] if key == self.plans.sorting[0] else key == "gain"
        self._refresh()
        self.scrollToTop()

    def _mark_chosen(self) -> None:
        place, selection = self.plans.place_of(self._browser.wanted), self.selectionModel()
        if place is None:
            selection.clear()
        else:
            flags = selection.SelectionFlag.ClearAndSelect | selection.SelectionFlag.Rows
            selection.setCurrentIndex(self.plans.index(place, max(0, self.currentIndex().column())), flags)

    def _follow_chosen(self) -> None:
        plan = self._browser.document.plan
        if self.plans.place_of(plan) is None:
            self.plans.unfold(plan)
        self._mark_chosen()
        if not self.viewport().rect().intersects(self.visualRect(self.currentIndex())):
            self.scrollTo(self.currentIndex(), QTableView.ScrollHint.PositionAtCenter)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and event.button() == Qt.MouseButton.LeftButton:
            plan = self.plans.plan_at(index.row())
            if self.plans.columns[index.column()] == "balance" and self.plans.heads_a_group(index.row()):
                self.plans.unfold(plan, None)
            self._browser.choose(plan)
            self._mark_chosen()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """A live update may put another row under a button that is still down."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        place = self.currentIndex().row()
        if place >= 0 and self.plans.heads_a_group(place) and event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.plans.unfold(self.plans.plan_at(place), event.key() == Qt.Key.Key_Right)
            self._mark_chosen()
            return
        super().keyPressEvent(event)
        if self.selectionModel().hasSelection() and (now := self.currentIndex().row()) >= 0:
            self.scrollTo(self.currentIndex())
            if (plan := self.plans.plan_at(now)) != self._browser.wanted:
                self._browser.choose(plan)
        self._mark_chosen()
