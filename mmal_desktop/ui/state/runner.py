"""The running search: starts it, shows its fronts in the document, with the plan that it recommends."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from mmal_desktop.common.errors import InputError
from mmal_desktop.line.defaults import as_searched
from mmal_desktop.line.layouts import laid_out_like
from mmal_desktop.plans.front import Front, Pick
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, DEFAULT_TIME_LIMIT
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.methods import refusals
from mmal_desktop.staffing.laying_out import kernels_of
from mmal_desktop.staffing.short_handed import search_for_team
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.lazy import follow
from mmal_desktop.ui.state.ahead import Ahead, with_picks, worked_out
from mmal_desktop.ui.state.compiled_job import CompiledJob
from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.history import History

_SECONDS_A_RECOMMENDATION = 1.0
"""Drawing a plan takes time from the search, and no one reads one faster."""


class Runner(QObject):
    starting = Signal()
    """The last moment to finish an edit that the run should see."""
    running_changed = Signal()
    progressed = Signal(object)
    """The newest front, once the document shows it."""
    recommending = Signal()
    """The best plan so far is about to be chosen."""
    refused = Signal(object)
    """An InputError: why a run did not start, or found no plan."""

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent or document)
        self._document = document
        self.running = False
        self.stopping = False
        self.time_limit = DEFAULT_TIME_LIMIT
        self._history = History()
        self._fronts_shown = 0
        self._continues = self._is_ending = False
        self._recommended: Plan | None = None
        self._pick: Pick = "recommended"
        self._next_recommendation = 0.0

        self.start_action = command(self, "&Optimise", self.start)
        self.keep_action = command(self, "&Keep searching", partial(self.start, keep=True))
        follow(self._enable_actions, document.front_changed, self.running_changed)
        self.compiler = Compiler(self)
        self._job = CompiledJob(self.compiler, self, latest_only=True)
        self._next_front, self._next_plan = Ahead(self), Ahead(self)
        self._newest: Front | None = None
        """One that waits for the window to get through with the front before."""
        self._job.yielded.connect(self._take)
        self._job.refused.connect(self.refused)
        # These let the window paint a front before it draws a plan: together they are a stall that shows.
        self._recommending, self._ending = (QTimer(self, singleShot=True, interval=40) for _ in range(2))
        self._recommending.timeout.connect(self._recommend_so_far)
        self._ending.timeout.connect(self._end)
        self._job.ended.connect(self._end_soon)
        document.opened.connect(self.forget)
        follow(self._compile_ahead, document.project_changed)

    @property
    def history(self) -> list[Front]:
        return self._history.fronts

    @property
    def elapsed(self) -> float | None:
        """Seconds searched so far; None unless the search itself is under way."""
        return self._job.seconds if self._job.is_working or self._is_ending else None

    @property
    def is_following(self) -> bool:
        """Whether the plan on show is a running search's best so far, and no choice of the user's."""
        return self.running and self._recommended is not None and self._document.plan == self._recommended

    def start(self, keep: bool = False, known: Sequence[Plan] = (), pick: Pick = "recommended") -> None:
        """Search the open line from these plans, and show this pick; with `keep`, go on from the plans found so far."""
        if self.running:
            return
        self.starting.emit()
        document = self._document
        line, settings = document.line, document.project.settings
        if found := document.faults or refusals(line, settings):
            self.refused.emit(InputError(*(fault.message for fault in found)))
            return
        if keep and settings.algorithm != DEFAULT_ALGORITHM:
            cause = f"{settings.algorithm} runs as published, and always starts afresh."
            self.refused.emit(InputError(f"{cause} To go on from these plans, use {DEFAULT_ALGORITHM}."))
            return
        self.time_limit = settings.time_limit or DEFAULT_TIME_LIMIT
        settings = replace(settings, time_limit=self.time_limit)
        earlier = document.front if keep else None
        if earlier is not None:
            # The same seed would make the same first moves again.
            settings = replace(settings, seed=(earlier.seed + 1) % 2**63)
        continues = earlier is not None and earlier.line.goal == line.goal and not document.is_out_of_date(earlier)
        continued = earlier if continues else None
        edited = [document.project.edited_plan] if document.project.edited_plan else []
        # Plans that are gone on from have had their layout chosen, and so have crews that the stations could also take.
        chosen = continued or next(iter(known), None if line.needs_layout else document.plan)
        searched = as_searched(line, settings)
        if chosen is not None and (line.needs_layout or line.has_crews):
            searched = laid_out_like(searched, chosen.line)

        def work(stop: Stop) -> Iterator[Front]:
            start = known if earlier is None else itertools.chain(earlier, earlier.for_few_moves, edited)
            for front in search_for_team(searched, settings, start, stop):
                yield front if continued is None else _counted_on(front, continued)

        self._pick = pick
        self._continues, self._fronts_shown = continued is not None, 0
        self._next_recommendation = _SECONDS_A_RECOMMENDATION / 4  # The first plans are random.
        self._job.start(work, kernels_of(searched, settings))
        self._set_running(True)

    def stop(self) -> None:
        """End the run and keep what it has found."""
        if self.running:
            self.stopping = True
            self._job.stop()

    def shut_down(self) -> None:
        self._abandon()
        self._job.shut_down()
        self._next_front.shut_down()
        self._next_plan.shut_down()
        self.compiler.shut_down()

    def _compile_ahead(self) -> None:
        document = self._document
        if not document.faults and not refusals(document.line, settings := document.project.settings):
            self.compiler.add(kernels_of(document.line, settings))

    def _enable_actions(self) -> None:
        self.start_action.setEnabled(not self.running)
        self.keep_action.setEnabled(bool(self._document.front) and not self.running)

    def _take(self, front: Front) -> None:
        self._newest = front
        self._go_on()

    def _go_on(self) -> None:
        """To the newest front, or after the last to the run's end."""
        if self._next_front.running:
            return
        front, self._newest = self._newest, None
        if front is not None:
            self._next_front.run(front.line, partial(with_picks, front), self._show)
        elif self._is_ending and self._fronts_shown:
            self._ending.start()
        elif self._is_ending:
            self._set_running(False)

    def _show(self, front: Front) -> None:
        if not self._fronts_shown and not self._continues:
            self._history = History()
            self._document.choose(None)
        self._fronts_shown += 1
        self._history.add(front)
        self._document.show_front(front)
        self.progressed.emit(front)
        if self._job.seconds >= self._next_recommendation and not self._recommending.isActive():
            self._recommending.start()
        self._go_on()

    def _recommend_so_far(self) -> None:
        if self.running and not (self._is_ending or self._next_plan.running):
            self._recommend(self._show_so_far)

    def _show_so_far(self, plan: Plan | None) -> None:
        # Not while a button is down: a plan that changed under the mouse would end the user's drag.
        if not QGuiApplication.mouseButtons():
            self._show_best(plan)

    def _recommend(self, show: Callable[[Plan | None], None]) -> None:
        """Hands the best plan so far over once its figures are there, or None if the user has picked one."""
        document = self._document
        if not document.front or document.plan not in (None, self._recommended):
            show(None)
        elif self._is_shown(best := document.front.pick(self._pick)):
            show(best)
        else:
            self._next_plan.run(best.line, partial(worked_out, best), show)

    def _is_shown(self, plan: Plan) -> bool:
        shown = self._document.plan
        return shown is not None and shown == plan and not self._document.is_out_of_date(shown)

    def _show_best(self, plan: Plan | None) -> None:
        self._next_recommendation = self._job.seconds + _SECONDS_A_RECOMMENDATION
        if plan is not None and self._document.plan in (None, self._recommended):
            self._recommended = plan
            self.recommending.emit()
            if not self._is_shown(plan):
                self._document.choose(plan)

    def keep_choice(self) -> None:
        """The user has picked the plan on show, so a run leaves it there."""
        if self.running:
            self._recommended = None

    def _end_soon(self) -> None:
        self._is_ending = True
        self._go_on()

    def _end(self) -> None:
        self._next_plan.drop()
        self._recommend(self._end_with)

    def _end_with(self, plan: Plan | None) -> None:
        self._show_best(plan)
        self._set_running(False)

    def forget(self) -> None:
        """Drop the run and its history, and leave the document as it is."""
        self._history, self._recommended = History(), self._document.plan
        self._abandon()

    def _abandon(self) -> None:
        self._job.abandon()
        self._newest = None
        self._next_front.drop()
        self._next_plan.drop()
        self._ending.stop()
        self._set_running(False)

    def _set_running(self, running: bool) -> None:
        if running != self.running:
            self.running, self.stopping, self._is_ending = running, False, False
            self.running_changed.emit()


def _counted_on(front: Front, earlier: Front) -> Front:
    """The front with its effort counted from the start of the run that it continues."""
    return replace(
        front,
        generation=earlier.generation + front.generation,
        evaluations=earlier.evaluations + front.evaluations,
        seconds=earlier.seconds + front.seconds,
    )
