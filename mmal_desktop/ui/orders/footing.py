"""The line that the open orders run on. A long list is put on it off the window's thread."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal

from mmal_desktop.analysis.orders.loading import Match, loaded_on, todays_balance
from mmal_desktop.common.errors import InputError
from mmal_desktop.line.compiling import instance_like
from mmal_desktop.line.faults import known_takt
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import Basis, OrderList
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.teams import with_team
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.staffing.team_answer import as_run, slowing_texts
from mmal_desktop.ui.state.compiled_job import CompiledJob
from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.state.document import Document
from mmal_desktop.wording.orders import figures, findings

_QUICK = 60_000
"""Units × tasks that are put on the line in about a twentieth of a second."""
_PAINTING_MS = 100
"""The page is painted first. That takes twice as long beside a thread that runs Python, and longer on Windows."""


@dataclass(frozen=True)
class Footing:
    """The line that the orders run on, or why they cannot."""

    loaded: LoadedLine | None = None
    error: InputError | None = None
    warnings: tuple[str, ...] = ()
    is_pending: bool = False
    is_slowed: bool = False
    """Whether it runs slower than the line's takt, which its people cannot hold."""
    found: Sequencing | None = None
    """The orders as they were when they were put on the line."""


def worked_out(orders: OrderList, loaded: LoadedLine) -> Sequencing:
    """With all that the page says of it, so that the window's thread finds that ready."""
    found = Sequencing(orders, loaded)
    figures(found.as_given)
    figures(found)
    findings(found)
    return found


class NoTaktError(InputError):
    def __init__(self) -> None:
        super().__init__("What is the line's takt? Relief work and launch times rest on it. Type it on the left.")


class Loader(QObject):
    loaded = Signal()
    """A footing that was pending is there."""

    def __init__(self, document: Document, compiler: Compiler) -> None:
        super().__init__(compiler.parent())
        self._document, self._footing = document, Footing()
        self._made_for: tuple[Line, Plan | None, object] | None = None
        self._next: tuple[Footing, Callable[[], Footing]] | None = None
        self._job = CompiledJob(compiler, self)
        self._job.yielded.connect(self._take)
        self._job.ended.connect(self._start)
        self._soon = QTimer(self, singleShot=True, interval=_PAINTING_MS)
        self._soon.timeout.connect(self._start)

    def footing(self, orders: OrderList, basis: Basis) -> Footing:
        line, plan = self._document.line, self._document.plan if basis == "plan" else None
        # A rule lets the orders have an option that the line does not know.
        makeup = orders.makeup, orders.ruled.difference(line.models, line.offer.names.options)
        made_for, self._made_for = self._made_for, (line, plan, makeup)
        if not (made_for and made_for[0] is line and made_for[1] is plan and made_for[2] == makeup):
            self._next = None
            self._footing = self._begin(orders, basis)
            self._soon.start()
        return self._footing

    def shut_down(self) -> None:
        self._next = None
        self._job.abandon()

    def _begin(self, orders: OrderList, basis: Basis) -> Footing:
        document, line = self._document, self._document.line
        try:
            if not line.takt.is_given:
                raise NoTaktError
            chosen = self._chosen_plan() if basis == "plan" else None
        except InputError as error:
            return Footing(error=error)
        is_stale = chosen is not None and document.is_out_of_date(chosen)
        stale = ["The chosen plan is out of date: it is for the line before your last edits."] if is_stale else []

        def load() -> Footing:
            try:
                plan = as_run(chosen) if chosen else todays_balance(line, orders)
                assert plan
                slowing = slowing_texts(chosen, plan) if chosen else []
                warnings = *stale, *slowing, *Match(orders, plan.line).warnings()
                return Footing(loaded_on(plan, orders), warnings=warnings, is_slowed=bool(slowing))
            except InputError as error:
                return Footing(error=error)

        def load_and_time() -> Footing:
            footing = load()
            return replace(footing, found=worked_out(orders, footing.loaded)) if footing.loaded else footing

        is_quick = len(orders.units) * len(line.tasks) <= _QUICK and not (chosen and chosen.team)
        if is_quick and warmup.is_loaded(warmup.Kernels.ORDERS):
            return load()
        self._next = Footing(is_pending=True), load_and_time
        return self._next[0]

    def _start(self) -> None:
        """Work that is under way is not waited for. Its result is dropped, and the newest follows it."""
        if self._next and not self._job.is_working:
            (pending, load), self._next = self._next, None

            def work(_stop: Stop) -> Iterator[tuple[Footing, Footing]]:
                yield pending, load()

            self._job.start(work, warmup.Kernels.ORDERS)

    def _take(self, result: tuple[Footing, Footing]) -> None:
        if result[0] is self._footing:
            self._footing = result[1]
            self.loaded.emit()

    def _chosen_plan(self) -> Plan:
        """At the takt and the shifts that the line has now, whichever it was found for."""
        plan, line = self._document.plan, self._document.line
        assert plan
        if found := [fault.message for fault in self._document.faults if fault.field in ("takt", "calendar")]:
            raise InputError(*found)
        if (takt := known_takt(line)) is None:
            raise NoTaktError
        if plan.line.unit and plan.line.unit != line.unit:
            raise InputError("The chosen plan has its times in another unit than the line has now. Optimise again.")
        paced = replace(plan.line, takt=Takt("typed", takt), calendar=line.calendar, unit=line.unit)
        instance = with_team(instance_like(paced, plan.instance), plan.routes, plan.instance.team)
        relief = plan.known_relief if takt == plan.line.launch_interval else None
        return replace(plan, instance=instance, known_relief=relief)
