"""The settings at the side of the Line page, in tabs over the list of checks."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QApplication, QFrame, QMenu, QPushButton, QScrollArea, QTabWidget, QWidget

from mmal_desktop.charts.theme import Theme
from mmal_desktop.common.errors import Fault
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.line.sheet import SheetView
from mmal_desktop.ui.line.side.between import BetweenForm
from mmal_desktop.ui.line.side.checks import Checks
from mmal_desktop.ui.line.side.costs import CostsForm
from mmal_desktop.ui.line.side.demand import DEMAND, MODEL, DemandForm
from mmal_desktop.ui.line.side.form import Field, Form
from mmal_desktop.ui.line.side.limits import LimitsForm
from mmal_desktop.ui.line.side.options import FAULT_FIELDS, OptionsForm
from mmal_desktop.ui.line.side.pace import PaceForm
from mmal_desktop.ui.line.side.rule_list import RuleList
from mmal_desktop.ui.line.side.stations import LengthForm, StationsForm
from mmal_desktop.ui.line.side.today import TodayForm
from mmal_desktop.ui.line.task_columns import shows_options
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.extras import BETWEEN, EXTRAS, RULES
from mmal_desktop.ui.widgets import FLUSH, named, vbox

_TODAY, _RULES, _COSTS, _OPTIONS = range(2, 6)
_FIRST_TITLE, _SHORT_FIRST_TITLE = "Demand and takt", "Demand"
_EXTRA_OF_FAULT = {"current_sequence": "current", "between": "walk_time"}


class SidePanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.demand, self.pace = DemandForm(document), PaceForm(document)
        self.lengths, self.stations = LengthForm(document), StationsForm(document)
        self.today, self.rules = TodayForm(document), RuleList(document)
        self.limits, self.costs = LimitsForm(document), CostsForm(document)
        self.options, self.between = OptionsForm(document), BetweenForm(document)
        self.more = QMenu("M&ore for the line", self, toolTipsVisible=True)
        more = named(
            QPushButton("More"), "More for the line", "Today's line, rules, shifts, costs, options and columns"
        )
        more.setMenu(self.more)
        self.checks = Checks(document, more)
        self.tabs = named(QTabWidget(), "Line settings")
        self._add_tab(_FIRST_TITLE, self.demand, self.pace)
        self._add_tab("Stations", self.between, self.lengths, self.stations)
        self._add_tab("Today", self.today)
        self._add_tab("Rules", self.limits, self.rules)
        self._add_tab("Costs", self.costs)
        self._add_tab("Options", self.options)
        vbox(self, (self.tabs, 1), self.checks, margins=FLUSH, spacing=0)
        self._look: tuple[bool, Theme] | None = None
        self.setMinimumWidth(max(self.fontMetrics().horizontalAdvance("0") * 42, self._tight_width()))
        follow(self._show_tabs, document.project_changed, document.extras_asked, document.theme_changed)
        document.opened.connect(self._show_first_tab)

    def _show_tabs(self) -> None:
        extras = self._document.extras
        self.between.setVisible(bool(BETWEEN & extras))
        wanted = {
            _TODAY: "current" in extras,
            _RULES: bool(RULES & extras),
            _COSTS: "costs" in extras,
            _OPTIONS: shows_options(self._document.line),
        }
        for tab, is_wanted in wanted.items():
            if self.tabs.isTabVisible(tab) != is_wanted:
                if self.tabs.currentIndex() == tab:
                    self._show_first_tab()
                self.tabs.setTabVisible(tab, is_wanted)
        self._set_tight(sum(wanted.values()) > 2)

    def _set_tight(self, is_tight: bool) -> None:
        """Many tabs move closer together, so that the panel takes no room from the diagram."""
        theme, bar = self._document.theme, self.tabs.tabBar()
        style = f"""
            QTabBar::tab {{ color: {theme.muted}; padding: 5px 4px 3px; border: none;
                            border-bottom: 2px solid transparent; }}
            QTabBar::tab:selected {{ color: {theme.accent}; border-bottom-color: {theme.accent}; }}
        """
        if (is_tight, theme) != self._look:
            self._look = is_tight, theme
            bar.setTabText(0, _SHORT_FIRST_TITLE if is_tight else _FIRST_TITLE)
            bar.setStyleSheet(style if is_tight else "")
            bar.setPalette(QApplication.palette())  # Once it has had a style sheet, it no longer follows by itself.

    def _tight_width(self) -> int:
        """What all the tabs need at once."""
        self._set_tight(True)
        return self.tabs.tabBar().sizeHint().width()

    def add_option(self) -> None:
        self.options.add_option()
        self.show_fault(Fault("", "option_names", key=(self._document.line.offer.named[-1].name,)))

    def _add_tab(self, title: str, *forms: Form) -> None:
        content = QWidget()
        column = vbox(content, margins=(0, 0, 0, 6))
        for form in forms:
            if form not in (forms[0], self.rules, self.lengths):
                column.addWidget(_rule())
            column.addWidget(form)
        column.addStretch(1)
        area = named(QScrollArea(widgetResizable=True), title)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        area.setWidget(content)
        self.tabs.addTab(area, title)

    def _show_first_tab(self) -> None:
        self.tabs.setCurrentIndex(0)

    def finish_editing(self) -> None:
        for field in self.findChildren(Field):
            field.finish_editing()
        for table in self.findChildren(SheetView):
            table.finish_editing()

    def show_fault(self, fault: Fault) -> None:
        """Puts the cursor where a fault of the settings is mended."""
        line = self._document.line
        if fault.field == "calendar":
            self.pace.shifts.open()
            return
        fields = {
            "cases": self.demand.case if line.cases else self.demand.add_case,
            "cycle": self.demand.cycle,
            "stations": self.pace.workers,
            "takt": self.pace.takt if line.takt.source == "typed" else self.pace.source,
            "variation": self.pace.variation,
            "name": self.pace.name,
            "goal": self.pace.goal,
            "costs": self.costs.fields["wage"],
            "length": self.lengths.length,
            **dict.fromkeys(("between", "walk_time"), self.between.walk),
            "tool_change": self.between.tool_change,
            "allowed": self.rules.list,
            "limits": self.limits.table,
            "current": self.today.limit,
            "current_sequence": self.today.order,
            **dict.fromkeys(FAULT_FIELDS, self.options.table),
        }
        self._document.show_extras(EXTRAS & {_EXTRA_OF_FAULT.get(fault.field, fault.field)})
        control = fields.get(fault.field, self.demand.table)
        self.tabs.setCurrentIndex(next(n for n in range(self.tabs.count()) if self._holds(n, control)))
        self.between.refresh.flush()
        control.setFocus(Qt.FocusReason.TabFocusReason)
        if control is self.demand.table:
            self.demand.table.go_to(fault.model or 0, DEMAND if fault.field == "demand" else MODEL)
        if control is self.options.table:
            self.options.show_fault(fault)
        Form.reveal(control)

    def show_setting(self, field: str) -> None:
        self.show_fault(Fault("", field))

    def _holds(self, tab: int, control: QWidget) -> bool:
        area = self.tabs.widget(tab)
        return area is not None and area.isAncestorOf(control)


def _rule() -> QFrame:
    rule = QFrame(frameShape=QFrame.Shape.HLine)
    rule.setForegroundRole(QPalette.ColorRole.Mid)
    return rule
