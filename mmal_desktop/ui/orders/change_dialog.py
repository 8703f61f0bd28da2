"""Asks which orders are held back and until when, or by when one is needed."""

from collections.abc import Callable
from itertools import chain

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCompleter, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from mmal_desktop.analysis.orders.finding import found_orders, require_all, typed_ids
from mmal_desktop.analysis.orders.holding import hold_of, with_hold
from mmal_desktop.analysis.orders.steering import latest_place, with_changes_of_plan
from mmal_desktop.analysis.orders.times import is_place
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.line.options.conditions import name_key
from mmal_desktop.orders.clock import Clock
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.orders.places import furthest_place
from mmal_desktop.ui.text import plain_label, set_tone
from mmal_desktop.ui.widgets import named, vbox
from mmal_desktop.wording.moments import launch_time_text

Change = Callable[[OrderList], OrderList]
_WHICH = "Which orders must wait? Type one or several, a model, an option, or what any column says, such as a status."
_NONE_LAUNCHED = "Any order may move. If the shift has begun, fill in Launched so far first."


class ChangeDialog(QDialog):
    chosen = Signal(object)
    """The list with the change."""

    def __init__(self, parent: QWidget, orders: OrderList, clock: Clock | None, what: str, *, is_held: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Hold back orders" if is_held else "Rush an order")
        self._orders, self._clock, self._is_held = orders, clock, is_held
        tip = "Orders, an option, a model, a condition with and, or and not, or a column's value, as in Market: DE"
        self.what = named(QLineEdit(what, readOnly=not is_held), "Orders" if is_held else "Order", tip)
        self.what.setPlaceholderText("order numbers, a model, an option or a status")
        names = QCompleter([*orders.options, *orders.models], self.what)
        names.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.what.setCompleter(names)
        tip = "A place in the sequence, or the clock time of a launch, such as 10:30 or day 2 10:30"
        self.when = named(QLineEdit(), "Until" if is_held else "By", tip)
        self.when.setPlaceholderText("a time such as 10:30, or a place such as 120" if clock else "a place such as 120")
        if what in orders.index and orders.index[what] not in orders.sequence[: orders.launched]:
            self.when.setText(str(furthest_place(orders, orders.index[what], is_late=is_held)))
        self.note, form = plain_label(wrap=True), QFormLayout()
        self.note.setMinimumHeight(4 * self.fontMetrics().lineSpacing())
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        for field in (self.what, self.when):
            form.addRow(field.accessibleName(), field)
            field.textChanged.connect(self._tell)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self._hand_over)
        buttons.rejected.connect(self.reject)
        vbox(self, form, self.note, buttons)
        self.setMinimumWidth(460)
        (self.when if what else self.what).setFocus()
        self.when.selectAll()
        QTimer.singleShot(0, self, self._tell)

    def _read(self) -> tuple[Change, str]:
        """With what it means."""
        orders, clock, what, when = self._orders, self._clock, self.what.text().strip(), self.when.text().strip()
        if not what:
            raise InputError(_WHICH)
        if not len(indexes := found_orders(orders, what)):
            raise InputError(f"No order matches '{what[:40]}'.")
        if (ids := typed_ids(orders, what)) and set(indexes.tolist()) == set(chain.from_iterable(ids.values())):
            require_all(ids)
        if not when:
            raise InputError(f"{counted(len(indexes), 'order')} found. {'Until' if self._is_held else 'By'} when?")
        if not self._is_held:
            rushed = {int(indexes[0]): (place := latest_place(orders, when, what, clock))}
            told = f"It gets place {place:,} or an earlier one."
            return lambda own: with_changes_of_plan(own, {}, rushed), told + self._time_of(place)
        if what not in orders.index:
            what = next((name for name in (*orders.options, *orders.models) if name_key(name) == name_key(what)), what)
        hold = hold_of(orders, what, indexes, when, clock)
        told = f"{counted(len(orders.waiting_for(hold)), 'order')} will wait until place {hold.place:,}."
        told += self._time_of(hold.place)
        if what in orders.index and is_place(when):
            return lambda own: with_changes_of_plan(own, {orders.index[what]: hold.place}, {}), told
        return lambda own: with_hold(own, hold), told

    def _time_of(self, place: int) -> str:
        return launch_time_text(self._orders, self._clock, place) if 1 <= place <= len(self._orders.orders) else ""

    def _tell(self) -> None:
        count = self._orders.launched
        try:
            told = self._read()[1]
        except InputError as error:
            told = error.messages[0]
        set_tone(self.note, "normal")
        launched = f"The places up to {count:,} are launched, and stay." if count else _NONE_LAUNCHED
        self.note.setText(f"{told}\n{launched}")

    def _hand_over(self) -> None:
        try:
            changed = self._read()[0](self._orders)
        except InputError as error:
            set_tone(self.note, "warning")
            self.note.setText(error.messages[0])
            return
        self.accept()
        self.chosen.emit(changed)
