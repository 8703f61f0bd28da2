"""What steers the sequence: the line that the orders run on, the goals' ranking, and the rules."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QListWidget, QListWidgetItem, QSizePolicy, QWidget

from mmal_desktop.analysis.orders.holding import without_hold
from mmal_desktop.analysis.orders.loading import Match
from mmal_desktop.analysis.orders.proposing import implied_rules
from mmal_desktop.analysis.orders.steering import with_launched, with_longest_batch, with_ranking, with_rules
from mmal_desktop.analysis.orders.times import is_time, with_typed_start
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_ORDERS
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.line import Line
from mmal_desktop.line.ordered_units import with_orders
from mmal_desktop.orders.order_list import Basis, Hold, OrderList, SequenceGoal
from mmal_desktop.orders.places import settled
from mmal_desktop.project.project import Project
from mmal_desktop.ui.dialogs import ask, show
from mmal_desktop.ui.line.sheet import SheetView
from mmal_desktop.ui.line.side.form import Form, Write
from mmal_desktop.ui.line.side.shifts import ShiftsDialog
from mmal_desktop.ui.line.typed import exact_text, rounded_text, typed_number, typed_takt
from mmal_desktop.ui.orders.rule_sheet import BROKEN, MINOR, NAME, RuleSheet
from mmal_desktop.ui.orders.state import OrderState
from mmal_desktop.ui.widgets import FLUSH, button, hbox, named, vbox
from mmal_desktop.wording.moments import launch_time
from mmal_desktop.wording.orders import GOAL_TITLES, goals_of, hold_text, left_over_text

_BASES: dict[Basis, str] = {"today": "Today's stations", "plan": "The chosen plan", "nothing": "No line"}
_NO_BALANCE = "To count relief work, give the tasks their current stations, or optimise the line and choose a plan."


class OrderSide(Form):
    def __init__(self, state: OrderState) -> None:
        super().__init__(state.document)
        self._state = state
        self._goals: list[SequenceGoal] = []
        tip = "The balance on which the relief work of a sequence is counted."
        self.basis = self.choice("Run on", tip, self._writing(lambda orders, basis: replace(orders, runs_on=basis)))
        self._basis_note = self.note()
        tip = "The time between two launches, such as 58 or 1:30. It is the Line page's takt too."
        self.takt = self.field("Takt", tip, _with_takt)
        self.takt.setPlaceholderText("needed")
        tip = "Of the first launch, such as 2027-02-15. If that is in mid-day, add its time: 2027-02-15 10:30."
        shifts = button("Shifts…", self._open_shifts, "How many there are, when they start, and their breaks")
        self.date = self.field("Date", tip, self._writing(_with_date), beside=shifts)
        self.date.setPlaceholderText("yyyy-mm-dd")
        tip = "So many of the first orders are on the line already, and stay as they are. Or type the time, as 10:30."
        self.launched = self.field("Launched so far", tip, self._writing(self._with_launched), "orders")
        self._clock_note, self._holds_note = self.note(), self.note(tone="normal")
        self.release = button("End the hold", self._release, "The orders stay where they are, until you sequence again")
        self.add(self.release)
        tip = "The most units of one colour in a row. Blank for any number."
        self.batch = self.field("Longest batch", tip, self._writing(_with_batch), "of a colour")
        self.batch.setPlaceholderText("any")
        self._ranking_note = self.note(tone="normal")
        self.goals = named(QListWidget(), "Goals, the highest first", "A lower goal is never bought with a higher one.")
        self.goals.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.goals.currentRowChanged.connect(self._enable_ranking)
        self.up, self.down = (
            button(text, partial(self._rank, by), f"Rank the selected goal {text.lower()}")
            for text, by in (("Higher", -1), ("Lower", 1))
        )
        self._ranking = QWidget()
        hbox(self._ranking, (self.goals, 1), vbox(None, self.up, self.down, (None, 1), spacing=2), margins=FLUSH)
        self._ranking.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.add(self._ranking)
        self._rules_note = self.note(tone="normal")
        self.table = SheetView(RuleSheet(state), "Rules for the sequence")
        self.table.verticalHeader().hide()
        self.add(self.table)
        self.add(self.table.reason)
        tip = "Fill in the ratio rules that keep each worker within the station, for other systems that want such rules"
        self.propose = button("Propose rules", self._propose, tip)
        tip = "Give the line these orders' take rates, so that its next balance is searched against them"
        self.count = button("Count take rates", self._count_rates, tip)
        self.add(self.propose, self.count, even=True)
        self._news = self.refusal_note()
        state.changed.connect(self.refresh.request)
        state.changed.connect(self._show_violations)

    def _writing(self, change: Callable[[OrderList, Any], OrderList]) -> Write:
        def write(_line: Line, value: object) -> Project:
            self._state.editing.emit()
            project = self.document.project
            return replace(project, orders=project.orders and change(project.orders, value))

        return write

    def finish_editing(self) -> None:
        for editor in (self.takt, self.date, self.launched, self.batch, self.table):
            editor.finish_editing()

    def show_line(self, line: Line) -> None:
        state = self._state
        if (orders := state.orders) is None:
            return
        self.basis.show_value(state.basis, {basis: _BASES[basis] for basis in state.bases})
        if state.basis == "plan":
            self.say(
                self._basis_note, f"The figures are for {state.plan_name}, and follow your choice under Trade-offs."
            )
        elif state.basis == "today" and "plan" in state.bases:
            self.say(self._basis_note, "The figures are for today's line. For those of your new plan, choose it here.")
        else:
            self.say(self._basis_note, _NO_BALANCE if len(state.bases) == 1 else "")
        self._show_takt(line)
        self._show_day(line, orders)
        self.batch.show_value(str(orders.longest_batch or ""))
        self.show_row(self.batch, bool(orders.colours))
        self._show_goals(goals_of(orders, has_line=state.basis != "nothing"))
        has_rows = bool(orders.options or orders.models[1:])
        self.say(self._rules_note, "Rules: type 1/3 for at most 1 in any 3." if has_rows else "")
        self.show_row(self.table, has_rows)
        self.table.refresh.flush()
        if (header := self.table.horizontalHeader()).count():
            header.setMinimumSectionSize(10)
            header.setSectionResizeMode(NAME, QHeaderView.ResizeMode.Stretch)
            for column in range(NAME + 1, header.count()):
                header.resizeSection(column, self.fontMetrics().horizontalAdvance("Broken") + 8)
            for column in (MINOR, BROKEN):
                header.setSectionHidden(column, not orders.rules)
        self.propose.setEnabled(state.footing.loaded is not None)
        self.count.setEnabled(line.has_options)
        self.show_row(self.propose, bool(line.tasks))

    def _show_day(self, line: Line, orders: OrderList) -> None:
        clock, count, told = self._state.clock, len(orders.orders), ""
        self.date.show_value(_start_text(orders))
        self.show_row(self.date, self._state.basis != "nothing")
        self.launched.show_value(str(orders.launched))
        if clock and orders.launched < count:
            first, last = (launch_time(orders, clock, place) for place in (orders.launched + 1, count))
            shifts = counted(line.shifts.shifts_per_day, "shift") + (" a day" if line.calendar else " a day (assumed)")
            told = f"Next launch at {first}, and the last at {last}, with {shifts}. {left_over_text(orders, clock)}"
        self.say(self._clock_note, told.rstrip())
        holds = self._standing_holds()
        self.say(self._holds_note, "\n".join(f"{hold_text(orders, clock, hold)}." for hold in holds))
        self.release.setText("End a hold…" if holds[1:] else "End the hold")
        self.show_row(self.release, bool(holds))

    def _open_shifts(self) -> None:
        self._state.editing.emit()
        show(ShiftsDialog(self.window(), self.document))

    def _standing_holds(self) -> list[Hold]:
        if (orders := self._state.orders) is None:
            return []
        return [hold for hold in orders.holds if hold.place > orders.launched + 1 and len(orders.waiting_for(hold))]

    def _release(self) -> None:
        def end(hold: Hold) -> None:
            self._state.edit("End a hold", lambda orders: without_hold(orders, hold))

        if len(holds := self._standing_holds()) > 1:
            ask(self, "Which hold ends?", {hold.what.replace("&", "&&"): partial(end, hold) for hold in holds})
        elif holds:
            end(holds[0])

    def _with_launched(self, orders: OrderList, text: str) -> OrderList:
        given = (
            text if ":" in text or is_time(text) else int(typed_number(text or "0", 0, len(orders.orders), whole=True))
        )
        return settled(with_launched(orders, given, self._state.clock))

    def _show_takt(self, line: Line) -> None:
        loaded = self._state.footing.loaded
        if line.takt.source == "typed" and line.takt.typed and not self._state.footing.is_slowed:
            self.takt.show_value(exact_text(line.takt.typed))
        else:
            self.takt.show_value(rounded_text(loaded.instance.launch_interval) if loaded else "")
        self.takt.unit.setText(f"{line.unit}/unit" if line.unit else "per unit")
        self.show_row(self.takt, self._state.basis != "nothing")

    def _show_violations(self) -> None:
        # Not while a rule is typed, which a refresh would throw away.
        if self.table.state() != SheetView.State.EditingState:
            self.table.refresh.request()

    def _show_goals(self, goals: list[SequenceGoal]) -> None:
        self.say(self._ranking_note, "Goals, the highest first:" if len(goals) > 1 else "")
        self.show_row(self._ranking, len(goals) > 1)
        if goals != self._goals:
            row, earlier, self._goals = self.goals.currentRow(), self._goals, goals
            self.goals.clear()
            for rank, goal in enumerate(goals, 1):
                self.goals.addItem(QListWidgetItem(f"{rank}. {GOAL_TITLES[goal]}"))
            self.goals.setCurrentRow(goals.index(earlier[row]) if row >= 0 and earlier[row] in goals else -1)
            self.goals.setFixedHeight(max(3, len(goals)) * self.goals.sizeHintForRow(0) + 6)
        self._enable_ranking()

    def _enable_ranking(self) -> None:
        self.up.setEnabled(self.goals.currentRow() > 0)
        self.down.setEnabled(0 <= self.goals.currentRow() < len(self._goals) - 1)

    def _rank(self, by: int) -> None:
        one, other = self._goals[self.goals.currentRow()], self._goals[self.goals.currentRow() + by]
        swapped = {one: other, other: one}
        self._state.edit(
            "Rank the goals", lambda orders: with_ranking(orders, [swapped.get(goal, goal) for goal in orders.ranking])
        )

    def _propose(self) -> None:
        orders, loaded = self._state.orders, self._state.footing.loaded
        if orders and loaded:
            ruled, implied = {rule.option for rule in orders.rules}, implied_rules(orders, loaded)
            rules = [rule for rule in implied if rule.option not in ruled]
            self._state.edit("Propose rules", lambda own: with_rules(own, rules))
            none = (
                "Each option that needs a rule has one."
                if implied
                else "No option takes a worker past the takt on average."
            )
            added = f"Added {counted(len(rules), 'rule')} that the balance implies." if rules else none
            others = [f"{own.option} {own.ratio}" for own in implied if own not in (*rules, *orders.rules)]
            self.document.said.emit(added + (f" Yours stay, where it implies {listed(others)}." if others else ""))

    def _count_rates(self) -> None:
        def counted_line(line: Line) -> Line:
            if (orders := self._state.orders) is None:
                raise InputError("There are no orders.")
            line = with_orders(line, Match(orders, line).variants()[len(orders.before) :], count_rates=True)
            self.document.said.emit("The line has these orders' take rates. Optimise it to balance for them.")
            return line

        self.edit("Count take rates", counted_line, self._news)


def _with_takt(line: Line, text: str) -> Line:
    return replace(line, takt=replace(line.takt, source="typed", typed=typed_takt(text, line.unit)))


def _with_date(orders: OrderList, text: str) -> OrderList:
    return with_typed_start(orders, text) if text else replace(orders, date=None, start=None)


def _start_text(orders: OrderList) -> str:
    return f"{orders.date or ''} {orders.start.isoformat('minutes') if orders.start else ''}".strip()


def _with_batch(orders: OrderList, text: str) -> OrderList:
    is_lifted = text.casefold() in ("", "any")
    return with_longest_batch(orders, None if is_lifted else int(typed_number(text, 1, MAX_ORDERS, whole=True)))
