"""The running search for a sequence. Its result is one undo step."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal

from mmal_desktop.analysis.orders.holding import on_time, stale_holds
from mmal_desktop.analysis.orders.steering import FEW_DISPLACED
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.orders.faults import order_faults
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.problem.settings import DEFAULT_TIME_LIMIT, Settings
from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.sequencing import sequences
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.orders.state import OrderState
from mmal_desktop.ui.state.compiled_job import CompiledJob
from mmal_desktop.wording.moments import launch_time_text
from mmal_desktop.wording.orders import figures, findings, hold_text, setbacks


class OrderRunner(QObject):
    starting = Signal()
    """The last moment to finish an edit that the run should see."""
    running_changed = Signal()
    refused = Signal(object)
    """An InputError: why a run did not start, or found no sequence."""
    told = Signal(str)

    def __init__(self, state: OrderState) -> None:
        super().__init__(state)
        self._state, self._document = state, state.document
        self.running = self.stopping = False
        self.time_limit = DEFAULT_TIME_LIMIT
        self._runs = 0
        self._before_change: Sequencing | None = None
        self._from: OrderList | None = None
        self._loaded: LoadedLine | None = None
        tip = "Search for the best sequence of the orders, from the one on show"
        self.start_action = command(self, "Se&quence", self.start, icon="play", tip=tip)
        self.start_action.setVisible(False)
        self.compiler = state.compiler
        self._job = CompiledJob(self.compiler, self, latest_only=True)
        self._job.yielded.connect(state.show_live)
        self._job.refused.connect(self.refused)
        self._job.ended.connect(self.hand_in)
        state.editing.connect(self.hand_in)
        self._document.project_changed.connect(self._follow_project)
        # Queued, since one undo step cannot be made within another.
        state.changed.connect(self._follow_line, Qt.ConnectionType.QueuedConnection)

    @property
    def elapsed(self) -> float | None:
        return self._job.seconds if self._job.is_working else None

    def start(self, before_change: Sequencing | None = None) -> None:
        """After an order was held back or rushed, only a few others may move."""
        self.starting.emit()
        self._state.when_loaded(partial(self._begin, before_change))

    def _begin(self, before_change: Sequencing | None) -> None:
        state = self._state
        try:
            if state.orders and not self.running and stale_holds(state.orders, state.clock):
                state.edit("Keep the holds to their times", lambda orders: on_time(orders, state.clock))
        except InputError as error:
            self.refused.emit(error)
            return
        if self.running or (orders := state.orders) is None:
            return
        if (found := order_faults(orders)) or state.footing.error:
            self.refused.emit(InputError(*found) if found else state.footing.error)
            return
        given, loaded = self._document.project.settings, state.footing.loaded
        self.time_limit = given.time_limit or DEFAULT_TIME_LIMIT
        # The same seed would make the same first moves again.
        seed, self._runs = (given.seed + self._runs) % 2**63, self._runs + 1
        most_displaced = FEW_DISPLACED if before_change else None
        settings = Settings(seed=seed, time_limit=self.time_limit, threads=given.threads, max_moves=most_displaced)

        def work(stop: Stop) -> Iterator[Sequencing]:
            sequencing = None
            for sequencing in sequences(orders, loaded, settings, stop):
                for own in (sequencing.as_given, sequencing):
                    figures(own)  # Worked out here, so that the window need not.
                yield sequencing
            if sequencing:
                findings(sequencing)

        self._from, self._loaded = orders, loaded
        self._before_change = before_change
        state.show_given(False)
        state.stop_counting()
        self._job.start(work, Kernels.ORDERS)
        self._set_running(True)

    def stop(self) -> None:
        if self.running:
            self.stopping = True
            self._job.stop()

    def hand_in(self) -> None:
        """Ends any run now, and makes what is on show the project's sequence."""
        found, earlier = self._state.live, self._from
        self._from = None
        if found and earlier and (found.places != earlier.sequence).any():
            # The edit ends the run, so the page never goes back to the sequence before it.
            self._document.edit("Sequence the orders", replace(self._document.project, orders=found.orders))
        self._abandon()
        if found and earlier and self._before_change:
            displaced = found.displaced_from(earlier.sequence)
            news = f"To make up for the change, {counted(displaced, 'order')} moved."
            news = news if displaced else "The other orders keep their sequence."
            clock = found.loaded.clock if found.loaded else None
            if holds := [hold for hold in found.orders.holds if hold not in self._before_change.orders.holds]:
                news = f"{hold_text(found.orders, clock, holds[-1])}. {news}"
            elif (place := self._state.place) is not None:
                when = launch_time_text(found.orders, clock, place + 1)
                news = f"Order {found.in_turn[place].id} is now at place {place + 1:,}.{when} {news}"
            self.told.emit(f"{news} {setbacks(found, self._before_change)}".strip())
            self._state.select(self._state.selected, centred=True)
        elif found and earlier and earlier.launched and (displaced := found.displaced_from(earlier.sequence)):
            self.told.emit(f"The launched orders stayed. Of the rest, {displaced:,} left their turn.")

    def shut_down(self) -> None:
        self._abandon()
        self._state.shut_down()

    def _follow_project(self) -> None:
        orders = self._state.orders
        self.start_action.setVisible(orders is not None)
        if self.running and orders is not self._from:
            self._abandon()

    def _follow_line(self) -> None:
        if self.running and self._state.footing.loaded is not self._loaded:
            self.hand_in()
            self.told.emit("The search ended, since the line changed. Press Sequence to go on with the new one.")

    def _abandon(self) -> None:
        self._from = None
        self._job.abandon()
        was_running = self.running
        self._set_running(False)
        if self._state.live or was_running:  # The views then ask for the relief again.
            self._state.show_live(None)

    def _set_running(self, running: bool) -> None:
        if running != self.running:
            self.running, self.stopping = running, False
            self.start_action.setEnabled(not running)
            self.running_changed.emit()
