"""The settings at the side of the Line page, in tabs over the list of checks."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QWidget

from mmal_desktop.model.errors import Fault
from mmal_desktop.ui.line.sheet import SheetView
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
from mmal_desktop.ui.widgets import FLUSH, named, vbox


class SidePanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.demand, self.pace = DemandForm(document), PaceForm(document)
        self.lengths, self.stations = LengthForm(document), StationsForm(document)
        self.today, self.rules = TodayForm(document), RuleList(document)
        self.limits, self.costs = LimitsForm(document), CostsForm(document)
        self.options = OptionsForm(document)
        self.checks = Checks(document)
        self.tabs = named(QTabWidget(), "Line settings")
        self._add_tab("Demand and takt", self.demand, self.pace)
        self._add_tab("Stations", self.lengths, self.stations)
        self._add_tab("Today", self.today)
        self._add_tab("Rules", self.limits, self.rules)
        self._add_tab("Costs", self.costs)
        self._add_tab("Options", self.options)
        vbox(self, (self.tabs, 1), self.checks, margins=FLUSH, spacing=0)
        self._show_options_tab()
        document.project_changed.connect(self._show_options_tab)
        document.opened.connect(self._show_first_tab)

    def _show_options_tab(self) -> None:
        tab, is_wanted = self.tabs.count() - 1, shows_options(self._document.line)
        if self.tabs.isTabVisible(tab) != is_wanted:
            if self.tabs.currentIndex() == tab:
                self._show_first_tab()
            self.tabs.setTabVisible(tab, is_wanted)
        self.setMinimumWidth(
            max(self.fontMetrics().horizontalAdvance("0") * 42, self.tabs.tabBar().sizeHint().width() + 4)
        )

    def add_option(self) -> None:
        self.options.add_option()
        self.show_fault(Fault("", "option_names", key=(self._document.line.offer.named[-1].name,)))

    def _add_tab(self, title: str, *forms: Form) -> None:
        content = QWidget()
        column = vbox(content, margins=(0, 0, 0, 6))
        for form in forms:
            if form not in (forms[0], self.rules):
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
        fields = {
            "cycle": self.demand.cycle,
            "stations": self.pace.workers,
            "takt": self.pace.takt if self._document.line.takt.source == "typed" else self.pace.source,
            "variation": self.pace.variation,
            "costs": self.costs.fields["wage"],
            "length": self.lengths.length,
            "allowed": self.rules.list,
            "limits": self.limits.table,
            "current": self.today.limit,
            "current_sequence": self.today.order,
            **dict.fromkeys(FAULT_FIELDS, self.options.table),
        }
        control = fields.get(fault.field, self.demand.table)
        self.tabs.setCurrentIndex(next(n for n in range(self.tabs.count()) if self._holds(n, control)))
        control.setFocus(Qt.FocusReason.TabFocusReason)
        if control is self.demand.table:
            self.demand.table.go_to(fault.model or 0, DEMAND if fault.field == "demand" else MODEL)
        if control is self.options.table:
            self.options.show_fault(fault)
        Form.reveal(control)

    def show_limits(self) -> None:
        self.show_fault(Fault("", "limits"))

    def _holds(self, tab: int, control: QWidget) -> bool:
        area = self.tabs.widget(tab)
        return area is not None and area.isAncestorOf(control)


def _rule() -> QFrame:
    rule = QFrame(frameShape=QFrame.Shape.HLine)
    rule.setForegroundRole(QPalette.ColorRole.Mid)
    return rule
