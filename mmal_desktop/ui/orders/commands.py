"""What can be done to the selected order, and the row of controls that does it."""

import bisect
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from mmal_desktop.analysis.orders.holding import without_holds_on
from mmal_desktop.analysis.orders.steering import FEW_DISPLACED, moved, with_places, without_order
from mmal_desktop.common.errors import InputError
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.dialogs import show
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.orders.change_dialog import ChangeDialog
from mmal_desktop.ui.orders.runner import OrderRunner
from mmal_desktop.ui.orders.state import OrderState
from mmal_desktop.ui.text import plain_label, tooltip
from mmal_desktop.ui.widgets import FLUSH, FindField, button, hbox, named
from mmal_desktop.wording.orders import order_facts

_NONE_SELECTED = "Click or find an order to lock, rush or leave it out. If a part is missing, press Hold back."
_NAMED_WORKERS = 2
"""Of those who need relief on the selected order."""


class OrderBar(QWidget):
    refused = Signal(object)
    """The InputError of an edit that was not made."""

    def __init__(self, state: OrderState, runner: OrderRunner) -> None:
        super().__init__()
        self._state, self._runner = state, runner
        few = f"The launched orders stay, and at most {FEW_DISPLACED} others move."
        self.lock = command(self, "&Lock", self._lock_or_free, tip="A locked order keeps its place in every search")
        tip = f"Let an order, or all with some option or model, wait until a place or a time. {few}"
        self._hold = hold = command(self, "&Hold back…", partial(self._ask, is_held=True), tip=tip)
        rush = command(self, "&Rush…", partial(self._ask, is_held=False), tip=f"Give it a latest place. {few}")
        leave = command(self, "Leave &out", self._leave_out, tip="Take it off this list, to build it on another day")
        self.order_actions = self.lock, hold, rush, leave
        self._buttons = [
            button(own.iconText() + ("…" if own in (hold, rush) else ""), own.trigger, own.statusTip())
            for own in self.order_actions
        ]
        tip = "An id, an option, a condition such as GPS and not T55, any cell, or Market: DE. Enter goes to the next"
        self.finder = named(FindField("Find an order"), "Find an order", tip)
        self.finder.setFixedWidth(self.fontMetrics().horizontalAdvance("Find an order") + 60)
        self.finder.textEdited.connect(state.find)
        self.finder.returnPressed.connect(state.find_next)
        self.facts = plain_label(wrap=True)
        self._told = ""
        self.facts.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.facts.setFixedHeight(2 * self.fontMetrics().lineSpacing())
        self.facts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.facts.installEventFilter(self)
        hbox(self, self.finder, *self._buttons, (self.facts, 1), margins=FLUSH)
        WhenShown(self, self._show_order, state.changed, state.view_changed)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit_facts()
        return False

    def _fit_facts(self) -> None:
        """As many words as the two lines hold. The tooltip has all."""
        metrics, area, words = self.facts.fontMetrics(), self.facts.contentsRect(), self._told.split()

        def shortened(count: int) -> str:
            return " ".join(words[:count]) + (" …" if words[count:] else "")

        def is_too_long(count: int) -> bool:
            return metrics.boundingRect(area, Qt.TextFlag.TextWordWrap, shortened(count)).height() > area.height() + 2

        self.facts.setText(shortened(max(1, bisect.bisect_left(range(1, len(words) + 1), True, key=is_too_long))))

    def move_order(self, origin: int, target: int) -> None:
        self._edit("Move an order", lambda orders: moved(orders, origin, target))

    def _edit(self, label: str, change: Callable[[OrderList], OrderList]) -> bool:
        try:
            self._state.edit(label, change)
        except InputError as error:
            self.refused.emit(error)
            return False
        self._state.select(self._state.selected)
        return True

    def _is_bound(self) -> bool:
        found, place = self._state.shown, self._state.place
        if found is None or place is None:
            return False
        return bool(found.orders.earliest[found.places[place]] or found.in_turn[place].latest)

    def _lock_or_free(self) -> None:
        index, place = self._state.selected, self._state.place
        if index is None or place is None:
            return

        def released(orders: OrderList) -> OrderList:
            own = orders.orders[index]
            return with_places(orders if own.is_fixed else without_holds_on(orders, own.id), {index: (None, None)})

        if self._is_bound():
            self._edit("Release an order", released)
        else:
            self._edit("Lock an order", lambda orders: with_places(orders, {index: (place + 1, place + 1)}))

    def _leave_out(self) -> None:
        orders, index = self._state.orders, self._state.selected
        self._state.select(None)
        if orders and index is not None and self._edit("Leave out an order", lambda own: without_order(own, index)):
            self._runner.told.emit(f"Order {orders.orders[index].id} is off the list. Undo brings it back.")

    def _ask(self, *, is_held: bool) -> None:
        self._state.editing.emit()
        self._state.when_loaded(partial(self._open_dialog, is_held))

    def _open_dialog(self, is_held: bool) -> None:
        state = self._state
        if (orders := state.orders) is None:
            return
        what = "" if state.selected is None or state.place is None else orders.orders[state.selected].id
        if is_held and len(state.match_places) > 1 and state.place in state.match_places:
            what = state.sought
        dialog = ChangeDialog(self.window(), orders, state.clock, what, is_held=is_held)
        dialog.chosen.connect(partial(self._change_plan, dialog.windowTitle()))
        state.document.project_changed.connect(dialog.reject)
        show(dialog)

    def _change_plan(self, label: str, changed: OrderList) -> None:
        before = self._state.found
        if self._edit(label, lambda _: changed):
            self._runner.start(before)

    def _show_order(self) -> None:
        found, place = self._state.shown, self._state.place
        is_free = (
            found is not None and place is not None and place >= found.orders.launched and not self._state.shows_given
        )
        is_locked = found is not None and place is not None and found.in_turn[place].is_fixed
        self.lock.setText("Un&lock" if is_locked else "Re&lease" if self._is_bound() else "&Lock")
        self._buttons[0].setText(self.lock.iconText())
        for action, own in zip(self.order_actions, self._buttons, strict=True):
            action.setEnabled(is_free or (action is self._hold and not self._state.shows_given))
            own.setEnabled(action.isEnabled())
        facts = [_NONE_SELECTED] if found is None or place is None else order_facts(found, place, _NAMED_WORKERS)
        sought, matches = self._state.sought, self._state.match_places.tolist()
        if sought != self.finder.text().strip():
            self.finder.setText(sought)
        if sought and not matches and place is None:
            facts = [f"No order has '{sought[:40]}' in any column."]
        elif len(matches) > 1 and place in matches:
            facts.insert(0, f"{matches.index(place) + 1:,} of {len(matches):,} found.")
        self._told = " ".join(facts)
        self._fit_facts()
        self.facts.setToolTip(
            tooltip("\n".join(facts if found is None or place is None else order_facts(found, place)))
        )
