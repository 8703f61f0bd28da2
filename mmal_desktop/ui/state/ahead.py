"""Works out off the window's thread what a view is about to ask for, so that the view finds it done."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, QTimer

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.today import as_staffed, todays_warnings
from mmal_desktop.files.kept_columns import unused_roles
from mmal_desktop.line.faults import faults
from mmal_desktop.line.line import Line
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.project.project import Project, opening_plan
from mmal_desktop.project.renewal import is_out_of_date, renewed_front
from mmal_desktop.ui.dialogs import meanwhile
from mmal_desktop.ui.state.job import Job
from mmal_desktop.wording.answer import answer, caveats
from mmal_desktop.wording.explain import explain
from mmal_desktop.wording.figures import figure_rows
from mmal_desktop.wording.picks import picks_of

Result = TypeVar("Result")

QUICK_TASKS = 80
"""With no more, a plan's figures take less time than drawing them, and a thread would only delay that."""


def is_quick(line: Line) -> bool:
    return len(line.tasks) <= QUICK_TASKS


def off_the_window(line: Line, work: Callable[[], Result]) -> Result:
    """For work that the user's next step must come after, such as an edit. The window paints meanwhile."""
    return work() if is_quick(line) else meanwhile(work, is_kept=True)


class Ahead(QObject):
    """Does one piece of work at a time, and then acts on it. Only the latest that was asked for counts."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.job = Job(self)
        self.job.yielded.connect(self._act)
        self.job.ended.connect(self.drop)
        self._work: Callable[[], Callable[[], object]] | None = None
        """It gives what is then to be done."""
        # The thread would otherwise compete with the rest of the event that has asked for it.
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._begin)

    @property
    def running(self) -> bool:
        return self._work is not None

    def run(self, line: Line, work: Callable[[], Result], then: Callable[[Result], object]) -> None:
        """For a line that `is_quick`, both are done at once. `work` must touch no widget, and raise no InputError."""
        if is_quick(line):
            self.drop()
            then(work())
        else:
            self.start(work, then)

    def start(self, work: Callable[[], Result], then: Callable[[Result], object]) -> None:
        """Off the window's thread, whatever the line."""
        self.drop()
        self._work = lambda: partial(then, work())
        self._soon.start()

    def drop(self) -> None:
        self._work = None
        self._soon.stop()
        self.job.abandon()

    def shut_down(self) -> None:
        """Drop the work, and wait for its end."""
        self.drop()
        self.job.shut_down()

    def _begin(self) -> None:
        if work := self._work:
            self.job.start(lambda _: [work()])

    def _act(self, then: Callable[[], object]) -> None:
        self.drop()
        then()


def worked_out(plan: Plan) -> Plan:
    """The same plan. Its figures and today's are now kept, as far as its first views need them."""
    if not is_quick(plan.line):
        for own in filter(None, (as_staffed(plan.line), plan)):
            figure_rows(own)
        answer(plan)
        caveats(plan)
        explain(plan)
        figures = plan_figures(plan)
        figures.drawn_trace(figures.cycles_to_draw(figures.weakest_worker) * len(plan.sequence))
        if plan.instance.times_vary:
            figures.end_spread(figures.weakest_worker)
    return plan


def with_picks(front: Front) -> Front:
    """The same front. Its quick picks are now known, and so are the figures of today's line, which its chart shows."""
    if not is_quick(front.line) and len(front):
        picks_of(front)
        if today := as_staffed(front.line):
            today.value(front.goal, len(today.sequence))
    return front


def ready_to_show(line: Line, front: Front | None) -> Line:
    """Before an edit to this line. It is then checked, and the results are renewed for it."""
    if not is_quick(line) and not faults(line):
        _ = line.instance, todays_warnings(line)
        if front and not is_out_of_date(front.instance, line, is_sound=True):
            with_picks(renewed_front(front, line))
    return line


def ready_for(line: Line, plan: Plan, front: Front | None) -> Plan:
    """The same for an edit that leaves the plan chosen, which is worked out too."""
    ready_to_show(line, front)
    return worked_out(plan)


def ready_to_open(project: Project, front: Front | None) -> Project:
    """With the plan that it opens on, worked out, and with its line checked."""
    if not faults(project.line):
        _ = project.line.instance, todays_warnings(project.line)
    unused_roles(project)
    if front and front.line.plant is not project.line and not is_out_of_date(front.instance, project.line):
        front = renewed_front(front, project.line)  # Without the plans that break a later rule.
    if front:
        with_picks(front)
    plan = opening_plan(project, front)
    return replace(project, chosen_plan=plan and worked_out(plan))
