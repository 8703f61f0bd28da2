"""The one dialog for the shifts, which the takt, the relief, the costs and the orders' clock rest on."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QLayout, QWidget

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import clock_text, counted, number
from mmal_desktop.line.faults import calendar_faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import DAYS_A_WEEK, MINUTES_A_DAY, ShiftCalendar
from mmal_desktop.ui.dialogs import show
from mmal_desktop.ui.line.side.form import Form, Note
from mmal_desktop.ui.line.typed import number_text, typed_number, typed_share
from mmal_desktop.ui.settings_dialog import SettingsDialog
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.text import plain_label
from mmal_desktop.ui.widgets import button, vbox

# For each field of the calendar: its title, unit, least and greatest value, and meaning.
_CALENDAR = {
    "shift_minutes": ("Shift length", "min", 1, MINUTES_A_DAY, "From a shift's start to its end, with its breaks."),
    "break_minutes": ("Breaks per shift", "min", 0, MINUTES_A_DAY, "When the line stands still by plan."),
    "shifts_per_day": ("Shifts per day", "", 1, 24, "How many shifts work each day."),
    "days_per_week": ("Days per week", "", 0.5, DAYS_A_WEEK, "How many days the line works each week."),
    "availability": ("Availability", "%", 1, 100, "The share of the working time in which the line runs."),
}
_ABOUT = "Each shift follows the one before, and has its breaks in its middle."


class ShiftsDialog(SettingsDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Shifts")
        form = _ShiftsForm(document)
        vbox(self, form, plain_label(_ABOUT, "muted"), self.buttons).setSizeConstraint(
            QLayout.SizeConstraint.SetFixedSize
        )
        form.fields["shift_minutes" if document.line.shifts.fits_a_day else "shifts_per_day"].setFocus()


class ShiftsRow:
    """Says in a form what the shifts are, and leads to the dialog."""

    def __init__(self, form: Form) -> None:
        self._form, self._text = form, plain_label()
        self._button = button("Shifts…", self.open, "How many there are, when they start, and their breaks")
        form.add(self._text, self._button)

    def show(self, line: Line, *, visible: bool = True) -> None:
        lost = "breaks" if line.shifts.availability == 1 else "all stops"
        running = f"{number(line.shifts.running_seconds_per_shift / 60)} min a shift, after {lost}."
        if line.takt.source == "calendar" and line.period not in ("shift", "day"):
            running += f"\n{number(line.shifts.days_per_week)} days a week."
        self._text.setText(f"{_in_hours(line.shifts)} a day{'' if line.calendar else ' (assumed)'}.\n{running}")
        self._form.show_row(self._button, visible)

    def open(self) -> None:
        show(ShiftsDialog(self._form.window(), self._form.document))


class _ShiftsForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.fields = {}
        for name, (title, unit, _, _, tip) in _CALENDAR.items():
            self.fields[name] = self.field(title, tip, partial(_with_calendar, name), unit)
            if name == "shifts_per_day":
                self._fault: Note = self.note(tone="warning")
                self._remedies = {mend: button(name, partial(self._mend, mend)) for mend, name in _REMEDIES.items()}
                self.add(*self._remedies.values(), even=True)
        tip = "When the day's first shift starts. The launch list's clock times count from it."
        self._start = self.field("First shift at", tip, _with_start)

    def show_line(self, line: Line) -> None:
        for name, field in self.fields.items():
            value = getattr(line.shifts, name)
            field.show_value(number_text(100 * value if name == "availability" else value))
        self._start.show_value(clock_text(line.shifts.start_minute))
        self.say(self._fault, " ".join(fault.message for fault in calendar_faults(line)))
        for mend, remedy in self._remedies.items():
            remedy.setText(_in_hours(mend(line.shifts)))
            self.show_row(remedy, not line.shifts.fits_a_day)

    def _mend(self, mend: Callable[[ShiftCalendar], ShiftCalendar]) -> None:
        self.edit("Fit the shifts into a day", lambda line: replace(line, calendar=mend(line.shifts)))


def _in_hours(calendar: ShiftCalendar) -> str:
    return f"{counted(calendar.shifts_per_day, 'shift')} of {calendar.shift_minutes / 60:.3g} h"


def _shorter(calendar: ShiftCalendar) -> ShiftCalendar:
    return replace(calendar, shift_minutes=MINUTES_A_DAY / max(1, calendar.shifts_per_day))


def _fewer(calendar: ShiftCalendar) -> ShiftCalendar:
    minutes = min(MINUTES_A_DAY, max(1.0, calendar.shift_minutes))
    return replace(calendar, shift_minutes=minutes, shifts_per_day=math.floor(MINUTES_A_DAY / minutes))


_REMEDIES = {_shorter: "Shorter shifts", _fewer: "Fewer shifts"}


def _with_start(line: Line, text: str) -> Line:
    clock = re.fullmatch(r"(?i)([01]?\d|2[0-3])(?:[:.h]?([0-5]\d))? ?([ap]m)?", text)
    if clock is None:
        raise InputError(f"'{text[:40]}' is not a time of day, such as 6:00 or 14:30.")
    hour = int(clock[1]) % 12 + 12 * (clock[3].lower() == "pm") if clock[3] else int(clock[1])
    return replace(line, calendar=replace(line.shifts, start_minute=60.0 * hour + int(clock[2] or 0)))


def _with_calendar(name: str, line: Line, text: str) -> Line:
    _, _, least, most, _ = _CALENDAR[name]
    whole = name == "shifts_per_day"
    value = typed_share(text) if name == "availability" else typed_number(text, least, most, whole=whole)
    change: dict[str, Any] = {name: int(value) if whole else value}
    return replace(line, calendar=replace(line.shifts, **change))
