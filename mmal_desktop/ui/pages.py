"""The window's pages, and the commands that switch between them."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QStackedWidget

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.plans.front import Pick
from mmal_desktop.plans.plan import Plan
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.front.page import TradeOffsPage
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.line.kept_columns import KeptColumns
from mmal_desktop.ui.line.order.panel import InterviewPanel
from mmal_desktop.ui.line.page import LinePage
from mmal_desktop.ui.line.staffing_panel import StaffingPanel
from mmal_desktop.ui.orders.page import OrdersPage
from mmal_desktop.ui.people.page import PeoplePage
from mmal_desktop.ui.state.ahead import off_the_window, worked_out
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.runner import Runner
from mmal_desktop.ui.study.comparison import StudyPage

LINE, TRADE_OFFS, STUDY, ORDERS, PEOPLE = range(5)
_PAGES = (
    ("&Line", "Tasks, models, demand and stations"),
    ("&Trade-offs", "The plans found, and the one that you choose"),
    ("&Compare algorithms", "How the default search and the paper's three algorithms do on this line"),
    ("Or&ders", "A list of real orders, and the sequence in which to launch them"),
    ("P&eople", "Who is here today, and who is trained for what"),
)


class Pages(QStackedWidget):
    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self.document, self.line = document, LinePage(document)
        self.trade_offs = TradeOffsPage(document, runner)
        self.study = StudyPage(document, runner.compiler)
        self.orders = OrdersPage(document)
        self.people = PeoplePage(document, runner)
        for widget in (self.line, self.trade_offs, self.study, self.orders, self.people):
            self.addWidget(widget)
        self._runner, self.staffing = runner, StaffingPanel(document, runner.compiler)
        self.line.put_on_top(self.staffing)
        self.line.side.pace.find_fewest.clicked.connect(self.find_fewest)
        self.staffing.chosen.connect(self._optimise_from)
        for starting in (
            runner.starting,
            self.study.bar.starting,
            self.staffing.bar.starting,
            self.orders.runner.starting,
        ):
            starting.connect(self.line.finish_editing)
        runner.starting.connect(self.staffing.staff_if_unstaffed)
        runner.starting.connect(self.line.side.pace.use_least_if_unstaffed)
        self.interview = InterviewPanel(document, runner)
        self.line.put_across(self.interview)
        self.kept_columns = KeptColumns(document)
        self.kept_columns.used.connect(lambda _: self.go_to(LINE))
        self.kept_columns.used.connect(self.line.tools.show_fields)
        self.ask = self.line.diagram.order.ask
        self.line.diagram.order.questions_wanted.connect(self._ask)
        self.trade_offs.answer.ask_button.clicked.connect(self.ask.trigger)
        self.staffing.ask_button.clicked.connect(self.ask.trigger)
        self.staffing.bar.starting.connect(self.interview.end)
        self.interview.asked.connect(self.line.diagram.view.show_among)
        self.interview.chosen.connect(self._optimise_after_questions)
        self.line.side.today.look.clicked.connect(self._show_today)
        self.switches: list[QAction] = []
        group = QActionGroup(self)
        for page, (title, tip) in enumerate(_PAGES):
            switch = command(self, title, partial(self._switch_to, page), f"Ctrl+{page + 1}", tip=tip)
            switch.setCheckable(True)
            self.switches.append(group.addAction(switch))
        self.main_switches = [switch for page, switch in enumerate(self.switches) if page != STUDY]
        """A plant has no use for the study, so only a menu leads there."""
        self.go_to(LINE)
        follow(self._offer_orders, document.project_changed)
        tip = "Who is here today, and each one's pace for each task"
        self.line.side.more.addAction(command(self, "People and their s&kills", self.show_people, tip=tip))
        for asking in (self.line.people_wanted, self.people.import_action.triggered):
            asking.connect(self.show_people)
        follow(self._offer_people, document.project_changed, document.extras_asked)

    def show_people(self) -> None:
        self.document.show_extras({"people"})
        self.go_to(PEOPLE)

    def _offer_people(self) -> None:
        self.switches[PEOPLE].setVisible(is_wanted := "people" in self.document.extras)
        self.people.import_action.setVisible(is_wanted)
        if not is_wanted and self.currentIndex() == PEOPLE:
            self.go_to(LINE)

    def _offer_orders(self) -> None:
        """The page is there only while there are orders."""
        self.switches[ORDERS].setVisible(has_orders := self.document.project.orders is not None)
        if not has_orders and self.currentIndex() == ORDERS:
            self.go_to(LINE)

    def find_fewest(self) -> None:
        self.go_to(LINE)
        self.staffing.start()

    def _ask(self) -> None:
        """For fewer workers if that is what the user has just asked, or the line has no number of them yet."""
        is_counting = self.staffing.isVisible() or not self.document.line.stations
        self.staffing.forget()
        self.go_to(LINE)
        self.interview.start("workers" if is_counting else "relief")

    def _optimise_after_questions(self, plan: Plan, pick: Pick) -> None:
        line = self.document.line
        if plan.line.plant.stations != line.stations or plan.line.worker_count != line.worker_count:
            self.staffing.staff_as(plan.line)
        self._optimise_from([plan], pick)

    def _show_today(self) -> None:
        self.line.finish_editing()
        if not self.document.faults:
            self.document.choose(as_staffed(self.document.line))
            self.go_to(TRADE_OFFS)

    def _optimise_from(self, plans: list[Plan], pick: Pick = "recommended") -> None:
        self._runner.forget()
        self._runner.start(known=plans, pick=pick)

    def _switch_to(self, page: int) -> None:
        if page == TRADE_OFFS != self.currentIndex() and (plan := self.document.plan):
            off_the_window(plan.line, partial(worked_out, plan))  # An edit has renewed it, without its figures.
        self.go_to(page)

    def go_to(self, page: int) -> None:
        self.setCurrentIndex(page)
        self.switches[page].setChecked(True)
