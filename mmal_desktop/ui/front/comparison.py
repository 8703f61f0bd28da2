"""Pinned plans side by side, after today's line if there is one: figures, station loads, and the tasks that differ."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from mmal_desktop.analysis.differences import differing_tasks
from mmal_desktop.analysis.today import as_staffed, joint_label
from mmal_desktop.charts.front_compare import draw_compared_loads
from mmal_desktop.common.words import counted
from mmal_desktop.project.project import Pin
from mmal_desktop.ui.chart_view import ChartView
from mmal_desktop.ui.list_tables import ListTable
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import hbox, split, tabs, vbox
from mmal_desktop.wording.answer import is_todays
from mmal_desktop.wording.figures import Row, figure_rows, setting_rows

_LESS_IS_BETTER = (
    *("shift_relief", "unit_cost", "workload_deviation", "utility_work", "repeating_overflow"),
    *("part_usage", "option_bunching", "lead_or_lag", "longest_run"),
)
_RANKED = dict.fromkeys(_LESS_IS_BETTER, min) | dict.fromkeys(("efficiency", "room"), max)
"""The figures that compare whatever the plans' demand and takt, and which end is best."""
_FLATTERED = "efficiency", "unit_cost"
_ONLY_IF_UNLIKE = "demand", "output", "stations", "length", "variation", "value_added"
"""These are the line's, and take no row while all plans share them."""


class Comparison(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.back_button = QPushButton("Back to the plan")
        self.figures = ListTable("Figures of the pinned plans", of_texts=True)
        self.tasks = ListTable("Tasks that differ", of_texts=True)
        for table in (self.figures, self.tasks):
            table.horizontalHeader().setMinimumSectionSize(
                self.fontMetrics().horizontalAdvance("Station 88, 88.88 s per unit  ")
            )
            table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
            table.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.loads = ChartView(document, "Station loads of the pinned plans")
        self.loads.setMinimumHeight(150)
        key = plain_label("The best of each figure is in bold.", "muted")
        top = hbox(None, plain_label("Pinned plans side by side", "heading"), (key, 1), self.back_button)
        views = (self.loads, "Station loads", "Each worker's mean work"), (self.tasks, "", "Where each plan has them")
        self.tabs = tabs("Details of the pinned plans", views)
        parts = split(Qt.Orientation.Vertical, {self.figures: 5200, self.tabs: 4800})
        vbox(self, top, (parts, 1), margins=(8, 6, 6, 4))

    def show_pins(self, pins: Sequence[Pin]) -> None:
        names = [(pin.name + (" (out of date)" if self._document.is_out_of_date(pin.plan) else ""), "") for pin in pins]
        if today := self._today(pins):
            pins, names = [today, *pins], [(today.name, ""), *names]
        self._show_figures(pins, names)
        self.loads.show_chart(lambda plot, theme: draw_compared_loads(plot, pins, theme))
        differing = differing_tasks([pin.plan for pin in pins])
        rows = [[task.label, *(joint_label(crew) if crew else "–" for crew in crews)] for task, crews in differing]
        self.tabs.setTabText(self.tabs.indexOf(self.tasks), f"{counted(len(rows), 'task')} on other stations")
        self.tasks.show_rows([("Task", ""), *names], rows or [["The plans share one balance."]])

    def _today(self, pins: Sequence[Pin]) -> Pin | None:
        """As the pins that are up to date know it, or else the newest. It has no second column if it is pinned."""
        fresh = [pin for pin in pins if not self._document.is_out_of_date(pin.plan)] or list(pins)
        today = as_staffed(fresh[-1].plan.line)
        if today is None or any(pin.plan == today and is_todays(pin.plan) for pin in pins):
            return None
        return Pin("Today", today)

    def _show_figures(self, pins: Sequence[Pin], names: list[tuple[str, str]]) -> None:
        figures = [{row.key: row for row in (*setting_rows(pin.plan), *figure_rows(pin.plan, 1))} for pin in pins]
        every = {key: row for own in figures for key, row in own.items()}
        for key in _ONLY_IF_UNLIKE:
            if len({own[key].text if key in own else "" for own in figures}) == 1:
                every.pop(key, None)
        texts = [[row.title, *(own[key].text if key in own else "–" for own in figures)] for key, row in every.items()]
        self.figures.show_rows([("", ""), *names], texts)
        lines = [pin.plan.line for pin in pins]
        same_unit, same_cycle = (
            len({line.unit for line in lines}) == 1,
            len({len(pin.plan.sequence) for pin in pins}) == 1,
        )
        is_telling = {"part_usage": same_cycle} | {key: False for pin in pins for key in pin.plan.goal.passed_over}
        for place, (key, row) in enumerate(every.items()):
            if title := self.figures.item(place, 0):
                title.setToolTip(tooltip(f"{row.title}: {row.meaning}"))
            if same_unit and key in _RANKED and is_telling.get(key, True):
                # Too few workers look cheap and efficient, but cannot build what is asked.
                rows = [
                    None if line.is_overloaded and key in _FLATTERED else own.get(key)
                    for line, own in zip(lines, figures, strict=True)
                ]
                for column in _best(rows):
                    self.figures.stress(place, column + 1)


def _best(rows: list[Row | None]) -> list[int]:
    """Which of the plans are best in one figure; none if all look the same."""
    known = [row for row in rows if row is not None]
    if len({row.text for row in known}) < 2:
        return []
    best = _RANKED[known[0].key](known, key=lambda row: row.value)
    return [index for index, row in enumerate(rows) if row is not None and row.text == best.text]
