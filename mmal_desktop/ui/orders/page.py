"""The Orders page: the sequence, what it costs beside the order as given, and what steers it."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QScrollBar, QWidget

from mmal_desktop.analysis.orders.loading import UnknownOptionsError
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_ORDERS
from mmal_desktop.orders.faults import order_faults
from mmal_desktop.problem.durations import duration
from mmal_desktop.ui.actions import command
from mmal_desktop.ui.banner import Banner
from mmal_desktop.ui.dialogs import show
from mmal_desktop.ui.lazy import WhenShown
from mmal_desktop.ui.orders.commands import OrderBar
from mmal_desktop.ui.orders.footing import NoTaktError
from mmal_desktop.ui.orders.relief_dialog import COUNTING, ReliefDialog
from mmal_desktop.ui.orders.runner import OrderRunner
from mmal_desktop.ui.orders.side import OrderSide
from mmal_desktop.ui.orders.state import USUAL_STRETCH, OrderState
from mmal_desktop.ui.orders.views import MapView, MovementView, StripView
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import FLUSH, button, choice, hbox, named, split, vbox
from mmal_desktop.wording.orders import against_given, contents, figures, findings, verdict
from mmal_desktop.wording.relief_calls import relief_sentence

_STRETCHES = {f"{count} orders": count for count in (USUAL_STRETCH, 50, 100)} | {"All orders": MAX_ORDERS}
_LOW_MAP = 130
"""Pixels for the map when it has no stations to show."""


class OrdersPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setAccessibleName("Orders")
        self.state = state = OrderState(document)
        self.runner = OrderRunner(state)
        self.side, self.bar = OrderSide(state), OrderBar(state, self.runner)
        self.strip, self.map, self.movement = (
            StripView(state, self.bar.order_actions),
            MapView(state),
            MovementView(state),
        )
        self.verdict, self.comparison = plain_label(tone="heading", wrap=True), plain_label(tone="muted", wrap=True)
        self.problems, self.news = Banner("About these orders", closable=False), Banner("About the last change")
        tip = "Show the orders in the order of their file, to compare"
        self.as_given = named(QCheckBox("Show as given"), "Show as given", tip)
        self.relief = plain_label(wrap=True)
        tip = "For each shift and area, with a page for each team leader"
        self.relief_button = button("Relief workers…", self._open_relief, tip)
        self.zoom = choice("Orders in the strip", _STRETCHES, "How many orders the strip shows at once")
        self.scroll_bar = named(QScrollBar(Qt.Orientation.Horizontal), "Stretch of the sequence")
        self._tolerate = command(self, "They bring no work", self._tolerate_options)
        self._no_line = command(self, "Use no line", self._leave_the_line)
        self.remove = command(
            self, "Remove t&he orders", self._remove, tip="Take the list of orders out of the project"
        )
        self.remove.setVisible(False)
        self._lay_out()
        self.strip.moved.connect(self.bar.move_order)
        self.as_given.toggled.connect(state.show_given)
        self.zoom.activated.connect(self._zoom)
        self.scroll_bar.valueChanged.connect(state.look_at)
        self.bar.refused.connect(self._refuse)
        self.runner.refused.connect(self._refuse)
        self.runner.told.connect(self.news.tell)
        self.runner.starting.connect(self.side.finish_editing)
        self.runner.starting.connect(self.news.hide)
        document.project_changed.connect(self._follow_project)
        WhenShown(self, self._show_figures, state.changed)
        WhenShown(self, self._show_relief, state.changed, state.relief_counted, self.runner.running_changed)
        WhenShown(self, self._show_stretch, state.changed, state.view_changed)

    def _lay_out(self) -> None:
        upper, main = QWidget(), QWidget()
        vbox(
            upper,
            (hbox(None, (self.strip, 1), self.strip.option_bar, spacing=0), 1),
            hbox(None, (self.scroll_bar, 1), self.zoom),
            self.bar,
            margins=FLUSH,
            spacing=3,
        )
        self._lower = lower = split(Qt.Orientation.Horizontal, {self.map: 5800, self.movement: 4200})
        told = vbox(None, self.verdict, self.relief, self.comparison, spacing=1)
        head = hbox(None, (told, 1), vbox(None, self.as_given, self.relief_button, spacing=2))
        charts = split(Qt.Orientation.Vertical, {upper: 5700, lower: 4300})
        vbox(main, head, self.problems, self.news, (charts, 1), margins=(6, 6, 8, 4), spacing=4)
        self.side.setFixedWidth(self.fontMetrics().horizontalAdvance("Broken") * 8 + 8)
        hbox(self, self.side, (main, 1), margins=(0, 0, 0, 4), spacing=0)

    def _follow_project(self) -> None:
        self.news.hide()
        self.remove.setVisible(self.state.orders is not None)

    def _refuse(self, error: InputError) -> None:
        if isinstance(error, NoTaktError):
            self.side.takt.setFocus()
        if error is self.state.footing.error or error.messages[0] in self.problems.text:
            self.news.warn("The orders cannot be sequenced until the above is settled.")
        else:
            self.news.warn(*error.messages)

    def _tolerate_options(self) -> None:
        self.state.edit("Let unknown options bring no work", lambda orders: replace(orders, tolerated=orders.options))

    def _leave_the_line(self) -> None:
        self.state.edit("Use no line", lambda orders: replace(orders, runs_on="nothing"))

    def _remove(self) -> None:
        self.state.edit("Remove the orders", lambda _: None)

    def _open_relief(self) -> None:
        self.runner.hand_in()
        self.state.show_given(False)
        show(ReliefDialog(self.window(), self.state))

    def _show_relief(self) -> None:
        found = self.state.shown
        has_line = bool(found and found.loaded)
        relief = None if self.runner.running else self.state.relief
        waiting = "Relief workers are counted when the search ends." if self.runner.running else COUNTING
        # It keeps its room meanwhile, or all charts would jump and be painted anew, twice for each edit.
        self.relief.setMinimumHeight(0 if relief else max(0, self.relief.heightForWidth(self.relief.width())))
        self.relief.setText(relief_sentence(found, relief) if found and relief else waiting)
        for widget in (self.relief, self.relief_button):
            widget.setVisible(has_line)

    def _zoom(self) -> None:
        self.state.look_at(self.state.stretch.start, self.zoom.currentData())
        self.state.select(self.state.selected)

    def _show_figures(self) -> None:
        state, footing = self.state, self.state.footing
        if not ((found := state.found) and (given := state.given)):
            return
        self.runner.compiler.prepare()
        is_new = found is not given and bool((found.places != given.places).any())
        shows_new = is_new and not state.shows_given
        if footing.is_pending:
            self.verdict.setText("Putting the orders on the line…")
        elif footing.error and not figures(found):
            self.verdict.setText("Relief work cannot be counted yet.")
        else:
            self.verdict.setText(verdict(found) if shows_new else verdict(given, "As given, the list"))
        advice = "" if self.runner.running or footing.error else "Press Sequence to search for a better order."
        other = against_given(found, given) if shows_new else verdict(found, "The new sequence") if is_new else advice
        line = found.loaded.instance if found.loaded else None
        takt = f", at a takt of {duration(line.launch_interval, line)}" if line else ""
        self.comparison.setText(f"{found.orders.name}: {contents(found.orders)}{takt}. {other}")
        with QSignalBlocker(self.as_given):
            self.as_given.setChecked(state.shows_given)
        self.as_given.setEnabled(is_new or state.shows_given)
        self.movement.setVisible(found.loaded is not None)
        self._lower.setMaximumHeight(self.maximumHeight() if found.loaded else _LOW_MAP)
        if footing.error:
            remedy = self._tolerate if isinstance(footing.error, UnknownOptionsError) else self._no_line
            self.problems.warn(*footing.error.messages, action=remedy)
        elif not state.live:
            told = [*order_faults(found.orders), *footing.warnings, *findings(found)]
            self.problems.warn(*told)
            self.problems.setVisible(bool(told))

    def _show_stretch(self) -> None:
        stretch, orders = self.state.stretch, self.state.orders
        with QSignalBlocker(self.scroll_bar):
            self.scroll_bar.setRange(0, len(orders.orders) - len(stretch) if orders else 0)
            self.scroll_bar.setPageStep(len(stretch))
            self.scroll_bar.setValue(stretch.start)
