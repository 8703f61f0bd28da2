"""The Trade-offs page: the answer on top, the plans found on the left, and the chosen one on the right."""

from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QToolButton, QWidget

from mmal_desktop.common.words import counted
from mmal_desktop.line.cases import case_name
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.plans.front import Front
from mmal_desktop.problem.rules import keep_arcs
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM
from mmal_desktop.project.project import Pin
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.appearance import themed_icon
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.front.answer_strip import AnswerStrip
from mmal_desktop.ui.front.browser import Browser, Shown
from mmal_desktop.ui.front.chart_panel import ChartPanel
from mmal_desktop.ui.front.comparison import Comparison
from mmal_desktop.ui.front.filters import Filters
from mmal_desktop.ui.front.pins import Pins
from mmal_desktop.ui.front.plans_table import BALANCE, PlansTable
from mmal_desktop.ui.front.quick_picks import QuickPicks
from mmal_desktop.ui.front.replay import Replay
from mmal_desktop.ui.lazy import Turns, follow
from mmal_desktop.ui.plan.panel import PlanPanel
from mmal_desktop.ui.state.ahead import Ahead, worked_out
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import FLUSH, hbox, named, split, tabs, vbox

OUT_OF_DATE = (
    "These plans are out of date: the line has changed since they were found. Optimise again, or undo the change."
)


class TradeOffsPage(QWidget):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self._arrangement: tuple[bool, bool] | None = None
        self.browser = Browser(document, self)
        self.out_of_date = Banner("Out of date", closable=False)
        self.answer = AnswerStrip(document, runner)
        self.quick_picks = QuickPicks(self.browser, runner)
        self.chart_panel = ChartPanel(self.browser)
        self.front_view = self.chart_panel.view
        self.table = PlansTable(self.browser)
        self.filters = Filters(self.browser)
        self.pins = Pins(self.browser)
        self.replay = Replay(self.browser, runner)
        self.plan_panel = PlanPanel(document)
        turns, overview = Turns(self), self.plan_panel.overview
        self._charts = self.front_view, overview.loads, overview.movement, self.replay.least, self.replay.quality
        for chart in self._charts:
            chart.turns = turns
        runner.recommending.connect(self.plan_panel.overview.stagger)
        self.plan_panel.moves.obstacle_named.connect(self._search_on)
        self.comparison, self._comparing = Comparison(document), Ahead(self)

        self.pin_action = command(self, "&Pin", self._pin, "Ctrl+B", tip="Keep the chosen plan, to name and compare it")
        self.compare_action = command(self, "&Compare pinned plans", self._compare)
        self.clear_action = command(self, "Clear &filters", self.browser.clear_limits)
        self.keep_action = runner.keep_action
        self.count = plain_label(tone="muted")
        self.group_box = QCheckBox("Group by balance")
        self.group_box.setToolTip(tooltip(BALANCE))
        self._clear_button = _button(self.clear_action)
        self.details_button = named(QToolButton(), "Table, filters, pins and progress")
        self._lay_out()
        self.details_button.toggled.connect(self._show_state)
        self.browser.chose.connect(runner.keep_choice)

        self.group_box.toggled.connect(self.table.set_grouped)
        self.tabs.currentChanged.connect(self._show_state)
        self.pins.compare_button.toggled.connect(self._show_right)
        self.pins.compare_button.toggled.connect(self._show_state)
        self.pins.ticks_changed.connect(self._show_right)
        self.comparison.back_button.clicked.connect(self._show_plan)
        for signal in (self.browser.chose, document.opened, runner.starting):
            signal.connect(self._show_plan)
        changes = self.browser.changed, document.project_changed, document.plan_changed, runner.running_changed
        follow(self._show_state, *changes)
        document.project_changed.connect(self._show_right)

    def menu_actions(self) -> list[QAction | None]:
        zooming = self.clear_action, self.chart_panel.zoom_action, self.chart_panel.fit_action
        return [*self.quick_picks.picks.values(), None, self.pin_action, self.compare_action, None, *zooming]

    def _lay_out(self) -> None:
        ways = (
            (self.table, "Table", "All plans, to sort by any figure"),
            (self.filters, "Filters", "Narrow the plans down to those that you could accept"),
            (self.pins, "Pinned", "Your shortlist"),
            (self.replay, "Progress", "Whether a longer search would pay, and a replay of this one"),
        )
        self.tabs = tabs("Ways to choose", ways, self.group_box)
        for action in (self.pin_action, self.keep_action):
            self.quick_picks.row.addWidget(_button(action))
        details = self.details_button
        details.setText("Table, filters, pins, progress")
        details.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        details.setCheckable(True)
        details.setAutoRaise(True)
        self._foot = QWidget()
        hbox(self._foot, details, (None, 1), self.count, self._clear_button, margins=FLUSH)
        halves = split(Qt.Orientation.Vertical, {self.chart_panel: 6000, self.tabs: 4000})
        left = QWidget()
        vbox(left, self.quick_picks, (halves, 1), self._foot, margins=(6, 6, 2, 2), spacing=2)
        self._right = QStackedWidget()
        self._right.addWidget(self.plan_panel)
        self._right.addWidget(self.comparison)
        self._sides = split(Qt.Orientation.Horizontal, {left: 3100, self._right: 6900})
        vbox(self, self.out_of_date, self.answer, (self._sides, 1), margins=FLUSH, spacing=0)

    def _search_on(self) -> None:
        self._runner.forget()
        self._runner.start(keep=self._document.project.settings.algorithm == DEFAULT_ALGORITHM)

    def _pin(self) -> None:
        self._document.plan_needed.emit()
        plan, shown = self._document.plan, self.browser.shown
        if pin := self.browser.pin_of(plan):
            self.pins.unpin(pin)
        elif plan is not None:
            row, pick = shown.choices.row_of(plan) if shown else None, self.quick_picks.pick_chosen
            if plan == self._document.project.edited_plan:
                self.pins.pin(plan, "Edited plan")
            elif shown and shown.choices.is_today(plan):
                self.pins.pin(plan, "Today's line")
            else:
                self.pins.pin(
                    plan, self.quick_picks.picks[pick].text() if pick else "Plan" if row is None else f"Plan {row + 1}"
                )
            if len(self._document.project.pins) == 2:  # From now on there is something to compare.
                self._show_pins()

    def _show_pins(self) -> None:
        self.details_button.setChecked(True)
        self.tabs.setCurrentWidget(self.pins)

    def _compare(self) -> None:
        self._show_pins()
        self.pins.compare_button.setChecked(True)

    def _show_plan(self) -> None:
        self.pins.compare_button.setChecked(False)

    def _show_right(self) -> None:
        pins = self.pins.ticked
        self.compare_action.setEnabled(len(pins) > 1)
        if len(pins) < 2:
            self._show_plan()
        if self.pins.compare_button.isChecked():
            self._comparing.run(
                pins[0].plan.line, lambda: [Pin(p.name, worked_out(p.plan)) for p in pins], self._compared
            )
        else:
            self._comparing.drop()
            self._right.setCurrentWidget(self.plan_panel)

    def _compared(self, pins: list[Pin]) -> None:
        self.comparison.show_pins(pins)
        self._right.setCurrentWidget(self.comparison)

    def _show_state(self) -> None:
        document, browser, shown = self._document, self.browser, self.browser.shown
        self._show_standing()
        pins = document.project.pins
        self.quick_picks.setVisible(shown is not None or bool(pins))
        self._foot.setVisible(shown is not None or bool(pins))
        is_detailed = self.details_button.isChecked() and (shown is not None or bool(pins))
        self.tabs.setVisible(is_detailed)
        self.pin_action.setEnabled(document.plan is not None)
        self.pin_action.setText("Un&pin" if browser.pin_of(document.plan) else "&Pin")
        self.compare_action.setVisible(len(pins) > 1)
        self.compare_action.setEnabled(len(self.pins.ticked) > 1)
        self._name_tab(self.pins, "Pinned", len(pins))
        measures = shown.choices.measures if shown else {}
        limits = sum(key in measures for key in browser.limits)
        self._name_tab(self.filters, "Filters", limits)
        self.clear_action.setVisible(limits > 0)
        self._clear_button.setVisible(limits > 0)
        self.count.setText(_tally(shown, limits > 0) if shown else "")
        is_mixed = shown is not None and not shown.choices.front.instance.is_single_model
        is_narrow = self.pins.compare_button.isChecked() or (shown is not None and not is_mixed)
        self.group_box.setVisible(self.tabs.currentWidget() is self.table and is_mixed)
        if (is_detailed, is_narrow) != self._arrangement:
            self._arrangement = is_detailed, is_narrow
            for chart in self._charts:
                if chart.isVisible():
                    chart.rest()
            self.details_button.setIcon(themed_icon("chevron-down" if is_detailed else "chevron-right"))
            self.chart_panel.set_detailed(is_detailed)
            # With one model there is little to trade off, so the plan gets the room. So does a comparison.
            self._sides.setSizes([4200, 5800] if is_detailed and not is_narrow else [3100, 6900])

    def _show_standing(self) -> None:
        """Whether the plans on show are still those that a search of this line would give."""
        document, front, again = self._document, self._document.front, self._runner.start_action
        is_default = document.project.settings.algorithm == DEFAULT_ALGORITHM
        if front is None or self._runner.running:
            self.out_of_date.hide()
        elif self.browser.is_out_of_date:
            own, shown = (case_name(document.line, line.case) for line in (front.line, document.line))
            if own and own != shown:
                self.out_of_date.tell(f"The dots are plans for the demand of {own}, and not of {shown}.", action=again)
            else:
                self.out_of_date.warn(OUT_OF_DATE, action=again)
        elif is_default and front.line.goal != document.line.goal:
            self.out_of_date.tell(f"These plans were found for the least {front.goal.noun}.", action=again)
        elif against := sum(~keep_arcs(front.instance.order_arcs, front.assignments)):
            cause = f"Of these plans, {against:,} break today's order, which binds since the diagram is not known."
            self.out_of_date.warn(f"{cause} They may not be possible.", action=again)
        elif _breaks_rules(front):
            self.out_of_date.warn("None of these plans keeps the rules as they are now.", action=again)
        elif left_out := document.plans_left_out:
            self.out_of_date.tell(f"Left out, as they break a new rule: {counted(left_out, 'plan')}.", action=again)
        else:
            self.out_of_date.hide()

    def _name_tab(self, widget: QWidget, title: str, count: int) -> None:
        tab, text = self.tabs.indexOf(widget), f"{title} ({count})" if count else title
        if self.tabs.tabText(tab) != text:
            self.tabs.setTabText(tab, text)


@lru_cache(maxsize=1)
def _breaks_rules(front: Front) -> bool:
    """If one of its plans does, all do. Kept, since the page asks after every edit and click."""
    return any(map(plan_breaks, front[:1]))


def _tally(shown: Shown, filtered: bool) -> str:
    plans = counted(len(shown.choices), "plan")
    return f"{int(shown.kept.sum()):,} of {plans}" if filtered else plans


def _button(action: QAction) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    return button
