"""The open orders on their line, with what is selected. Every view of the Orders page reads this."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from mmal_desktop.analysis.choices import Choices
from mmal_desktop.analysis.orders.finding import found_orders
from mmal_desktop.analysis.orders.times import clock_of
from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.words import counted
from mmal_desktop.line.faults import known_takt
from mmal_desktop.orders.clock import Clock
from mmal_desktop.orders.order_list import Basis, OrderList
from mmal_desktop.orders.relief import Relief, relief_for
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.ui.dialogs import meanwhile
from mmal_desktop.ui.orders.footing import Footing, Loader, worked_out
from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.state.job import Job

USUAL_STRETCH = 25
"""So many ids can be read side by side."""
LONG_LIST = 2000
"""From so many orders on, the work after an edit is done in several steps, between which the window paints."""
_MOST_KNOWN = 3
"""Sequences whose figures are kept, for Undo and Redo."""


class OrderState(QObject):
    changed = Signal()
    """The orders, their sequence or their line."""
    view_changed = Signal()
    """The selected order, the stretch or the worker."""
    editing = Signal()
    """An edit is about to be made, so a running search must hand in what it has."""
    relief_counted = Signal()
    pages_wanted = Signal()
    """Those for the team leaders."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.live: Sequencing | None = None
        """A running search's best so far."""
        self.shows_given = False
        self.selected: int | None = None
        """An order's index."""
        self._first, self._size = 0, USUAL_STRETCH
        self._worker: int | None = None
        self.sought = ""
        """What was typed to find orders."""
        self._matches: tuple[object, Ints] | None = None
        self.compiler = Compiler(self, Kernels.ORDERS)
        self._loader, self._counting = Loader(document, self.compiler), Job(self)
        self._loader.loaded.connect(self._take_footing)
        self._counting.yielded.connect(self._take_relief)
        self._counting.ended.connect(self._tell_of_relief)
        self._waiting: Callable[[], object] | None = None
        self._relief: tuple[object, Relief] | None = None
        self._relief_for: object = None
        self._is_recounting = False
        self._known: deque[Sequencing] = deque(maxlen=_MOST_KNOWN)
        self._seen: tuple[object, ...] = ()
        for signal in (document.project_changed, document.plan_changed):
            signal.connect(self._follow)
        document.opened.connect(self.reset_view)

    @property
    def orders(self) -> OrderList | None:
        return self.document.project.orders

    @property
    def bases(self) -> list[Basis]:
        """What the orders can run on, with the usual first."""
        has = {"today": self.document.line.has_current_line, "plan": self.document.plan is not None, "nothing": True}
        return [basis for basis in ("today", "plan", "nothing") if has[basis]]

    @property
    def basis(self) -> Basis:
        chosen = self.orders and self.orders.runs_on
        return chosen if chosen and chosen in self.bases else self.bases[0]

    @property
    def plan_name(self) -> str:
        """Of the chosen plan, as the Trade-offs page has it."""
        plan, front = self.document.plan, self.document.front
        if plan and plan == as_staffed(plan.line):
            return "today's line"
        row = Choices(front).row_of(plan) if plan and front else None
        name = "the chosen plan" if row is None else f"plan {row + 1:,}"
        return f"{name} with {counted(plan.headcount, 'worker')}" if plan else name

    @property
    def footing(self) -> Footing:
        orders, basis = self.orders, self.basis
        return Footing() if orders is None or basis == "nothing" else self._loader.footing(orders, basis)

    @property
    def clock(self) -> Clock | None:
        """It does not wait for the orders to be put on the line, since a time may be typed meanwhile."""
        footing, line, plan = self.footing, self.document.line, self.document.plan
        if footing.is_pending and self.basis == "plan" and plan and plan.team and not plan.holds:
            return None  # The takt that its people can hold is not known yet.
        if footing.is_pending and self.orders and known_takt(line) and (clock := clock_of(line)):
            return clock.starting_at(self.orders.start)
        return footing.loaded.clock if footing.loaded else None

    def when_loaded(self, then: Callable[[], object]) -> None:
        """At once, or when the orders are on their line. Only the last that was asked for waits."""
        self._waiting = then if self.footing.is_pending else None
        if not self._waiting:
            then()

    def _take_footing(self) -> None:
        if found := self.footing.found:
            self._known.append(found)
        self.changed.emit()
        if self._waiting:
            self.when_loaded(self._waiting)

    @property
    def relief(self) -> Relief | None:
        """Of the sequence on show. None until `relief_counted`, and during a search."""
        found = self.shown
        if found is None or (loaded := found.loaded) is None or self.live:
            return None
        orders, launches = found.orders, found.launches
        wanted = loaded, launches.tobytes(), orders.areas, orders.shortest_call

        def work(stop: Stop) -> Iterator[tuple[object, Relief]]:
            relief = relief_for(orders, loaded, launches, stop.is_set, threads=1)  # A second would hold up painting.
            if not stop.is_set():
                yield wanted, relief

        if self._relief and self._relief[0] == wanted:
            return self._relief[1]
        # An earlier count is not waited for. The views ask again when it has ended.
        if not self._counting.running:
            self._relief_for, self._is_recounting = wanted, False
            self._counting.start(work)
        elif wanted != self._relief_for:
            self._is_recounting = True
            self._counting.stop()
        return None

    def stop_counting(self) -> None:
        """A search is about to replace the sequence. Counting its relief meanwhile would only hold up the window."""
        self._is_recounting = False
        self._counting.stop()

    def _take_relief(self, relief: tuple[object, Relief]) -> None:
        self._relief = relief

    def _tell_of_relief(self) -> None:
        """A count that has failed is not tried again, as it would fail for ever."""
        if self._is_recounting or (self._relief and self._relief[0] == self._relief_for):
            self.relief_counted.emit()

    def find(self, text: str) -> None:
        """Selects the first of the orders that the text means."""
        self.sought, self._matches = text.strip(), None
        self.select(None)
        self.find_next()

    def find_next(self) -> None:
        if (shown := self.shown) and len(places := self.match_places):
            at = 0 if self.place is None else int(np.searchsorted(places, self.place, side="right")) % len(places)
            self.select(int(shown.places[places[at]]), centred=True)

    @property
    def match_places(self) -> Ints:
        """Of the orders that were found, in the sequence on show."""
        if not (self.sought and (shown := self.shown)):
            return np.array([], dtype=np.int64)
        if self._matches is None or self._matches[0] is not shown.orders.orders:
            self._matches = shown.orders.orders, found_orders(shown.orders, self.sought)
        return np.flatnonzero(np.isin(shown.places, self._matches[1]))

    def shut_down(self) -> None:
        self._loader.shut_down()
        self._counting.shut_down()
        self.compiler.shut_down()

    @property
    def found(self) -> Sequencing | None:
        """The sequence as it is now."""
        orders, loaded = self.orders, self.footing.loaded
        if self.live or orders is None:
            return self.live if orders else None
        if not (found := next((own for own in self._known if own.orders is orders and own.loaded is loaded), None)):
            self._known.append(found := Sequencing(orders, loaded))
        return found

    @property
    def given(self) -> Sequencing | None:
        return found.as_given if (found := self.found) else None

    @property
    def shown(self) -> Sequencing | None:
        return self.given if self.shows_given else self.found

    @property
    def place(self) -> int | None:
        """Of the selected order in the sequence on show."""
        shown = self.shown
        if shown is None or self.selected is None or self.selected >= len(shown.places):
            return None
        return int(np.argmax(shown.places == self.selected))

    @property
    def stretch(self) -> range:
        count = len(self.orders.orders) if self.orders else 0
        first = max(0, min(self._first, count - self._size))
        return range(first, min(count, first + self._size))

    @property
    def worker(self) -> int:
        """Until the user picks one, the one who needs most relief."""
        shown = self.shown
        if shown is None or shown.loaded is None:
            return 0
        if self._worker is not None and self._worker < len(shown.loaded.workers):
            return self._worker
        overflow = shown.overflows.sum(axis=1)
        return int(overflow.argmax() if overflow.any() else shown.loaded.work.max(axis=1).argmax())

    def edit(self, label: str, change: Callable[[OrderList], OrderList | None]) -> None:
        """As one undo step. Raises InputError and changes nothing if the change is refused."""
        self.editing.emit()
        if (orders := self.orders) is None:
            return
        changed, loaded = change(orders), self.footing.loaded
        if changed and loaded and len(changed.orders) >= LONG_LIST and changed.makeup == orders.makeup:
            self._known.append(meanwhile(partial(worked_out, changed, loaded)))
        self.document.edit(label, replace(self.document.project, orders=changed))

    def show_live(self, found: Sequencing | None) -> None:
        if self.live and not found:
            self._known.append(self.live)
        self.live = found
        self.changed.emit()

    def show_given(self, shows_given: bool) -> None:
        if shows_given != self.shows_given:
            self.shows_given = shows_given
            self.changed.emit()

    def select(self, index: int | None, *, worker: int | None = None, centred: bool = False) -> None:
        """The stretch follows the order, and so does the worker if the order needs relief elsewhere."""
        self.selected, self._worker = index, self._worker if worker is None else worker
        if (found := self.shown) and (place := self.place) is not None:
            if worker is None and found.loaded:
                relief = found.overflows[:, place]
                if relief.any() and not relief[self.worker]:
                    self._worker = int(relief.argmax())
            shown = self.stretch
            nearest = min(max(shown.start, place - self._size + 1), place)
            self._first = place - self._size // 2 if centred else nearest
        self.view_changed.emit()

    def look_at(self, first: int, size: int | None = None) -> None:
        self._first, self._size = first, size or self._size
        self.view_changed.emit()

    def reset_view(self) -> None:
        self.selected, self._first, self._worker, self.shows_given = None, 0, None, False
        self.sought, self._waiting = "", None
        self.changed.emit()

    def _follow(self) -> None:
        document = self.document
        now = self.orders, document.line, document.plan
        if (self.orders or any(self._seen[:1])) and [*map(id, now)] != [*map(id, self._seen)]:
            self._seen = now
            self.changed.emit()
