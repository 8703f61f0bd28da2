"""What all views of the front share: the plans on show, the filters and the kind of chart."""

import math
from functools import cached_property, partial

from PySide6.QtCore import QObject, Signal

from mmal_desktop.analysis.choices import Choices, Limits
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.charts.front import Mark, View, Views, views_for
from mmal_desktop.common.arrays import Flags
from mmal_desktop.plans.front import Front, Pick
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.goals import GOALS, Goal
from mmal_desktop.project.project import Pin
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.state.ahead import Ahead, worked_out
from mmal_desktop.ui.state.document import Document
from mmal_desktop.wording.picks import picks_of

NO_LIMITS = (-math.inf, math.inf)


class Shown:
    """One state of the plans on show. A view keeps the one that it drew, so a click means what the user saw."""

    def __init__(self, choices: Choices, limits: Limits, final: Choices | None) -> None:
        self.choices, self._limits = choices, limits
        self.final = final
        """In a replay, the plans at the search's end."""

    @cached_property
    def kept(self) -> Flags:
        return self.choices.within(self._limits)

    @cached_property
    def candidates(self) -> Front:
        return self.choices.among(self.kept)

    @cached_property
    def picks(self) -> dict[Pick, Plan]:
        """The quick picks among the plans that pass the filters."""
        return picks_of(self.candidates) if self.candidates else {}


class Browser(QObject):
    changed = Signal()
    """Other plans are on show, or other filters apply."""
    view_changed = Signal()
    marks_changed = Signal()
    pins_changed = Signal()
    chose = Signal()
    """The user picked a plan from the front, which may be the one that was chosen already."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = document
        self.shown: Shown | None = None
        self.limits: dict[str, tuple[float, float]] = {}
        self.view = self.views.flat[0]
        self._own_view: View | None = None
        self.marks: tuple[Mark, ...] = ()
        self.is_out_of_date = False
        self._latest: Choices | None = None
        self._replayed: Choices | None = None
        self._ahead, self._asked = Ahead(self), document.plan
        for signal in (document.plan_changed, document.opened):
            signal.connect(self._ahead.drop)
        document.plan_needed.connect(self._choose_now)
        document.opened.connect(self._start_over)
        follow(self._take_front, document.front_changed)
        follow(self._take_project, document.project_changed)

    @property
    def goal(self) -> Goal:
        """Of the front, or without one of the line."""
        return GOALS[(self.document.front or self.document).line.goal]

    @property
    def views(self) -> Views:
        return views_for(self.goal)

    @property
    def wanted(self) -> Plan | None:
        """The document's plan, or the one that it gets as soon as its figures are there."""
        return self._asked if self._ahead.running else self.document.plan

    def choose(self, plan: Plan) -> None:
        if not (self._ahead.running and plan == self._asked):  # A key that is held asks again and again.
            self._asked = plan
            self._ahead.run(plan.line, partial(worked_out, plan), self.document.choose)
        self.chose.emit()

    def _choose_now(self) -> None:
        wanted = self.wanted
        self._ahead.drop()
        self.document.choose(wanted)

    def set_view(self, view: View) -> None:
        """The user's own choice, which holds for every later front that it fits."""
        self._own_view = view
        self._take_view(view)

    def _fitting_view(self) -> View:
        views, own, latest = self.views, self._own_view, self._latest
        is_offered = own in (*views.flat, views.cube, views.by_moves)
        if own and is_offered and (latest is None or set(own.axes) <= set(latest.measures)):
            return own
        return views.by_moves if latest and latest.today and latest.front.by_moves else views.flat[0]

    def _take_view(self, view: View) -> None:
        if view != self.view:
            self.view = view
            self.view_changed.emit()

    def limit(self, key: str, low: float, high: float) -> None:
        if (low, high) != self.limits.get(key, NO_LIMITS):
            self.limits = {k: v for k, v in {**self.limits, key: (low, high)}.items() if v != NO_LIMITS}
            self._show()

    def clear_limits(self) -> None:
        self.limits = {}
        self._show()

    def replay(self, front: Front | None) -> None:
        """Show an earlier front of the search, or with None the latest again."""
        front = self.document.renewed(front)
        if self._latest is not None and front is not (self._replayed.front if self._replayed else None):
            self._replayed = None if front is None else Choices(front, self._latest.today)
            self._show()

    def pin_of(self, plan: Plan | None) -> Pin | None:
        if plan is None:
            return None
        pins = self.document.project.pins
        return next(
            (pin for pin in pins if pin.plan == plan and pin.plan.instance.essence == plan.instance.essence), None
        )

    def _take_front(self) -> None:
        front = self.document.front
        self.is_out_of_date = front is not None and self.document.is_out_of_date(front)
        self._latest, self._replayed = Choices(front, as_staffed(front.line)) if front else None, None
        before, self.view = self.view, self._fitting_view()
        self._show()
        if self.view != before:
            self.view_changed.emit()

    def _take_project(self) -> None:
        document, front = self.document, self.document.front
        marks = [Mark("pinned", pin.name, pin.plan) for pin in document.project.pins]
        if (edited := document.project.edited_plan) is not None:
            marks.append(Mark("edited", "Your edited plan", edited))
        before, self.marks = self.marks, tuple(marks)
        if front and document.is_out_of_date(front) != self.is_out_of_date:
            self._take_front()
        elif changed := {(m.kind, m.name, id(m.plan)) for m in before} ^ {(m.kind, m.name, id(m.plan)) for m in marks}:
            self.marks_changed.emit()
            if any(kind == "pinned" for kind, *_ in changed):
                self.pins_changed.emit()

    def _start_over(self) -> None:
        self._own_view = None
        self._take_view(self._fitting_view())
        if self.limits:
            self.clear_limits()

    def _show(self) -> None:
        choices = self._replayed or self._latest
        self.shown = Shown(choices, self.limits, self._latest if self._replayed else None) if choices else None
        self.changed.emit()
