"""The fields of the shift calendar, which both the takt and the costs rest on."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

from mmal_desktop.model.errors import InputError
from mmal_desktop.model.line import Line
from mmal_desktop.model.words import clock_text
from mmal_desktop.ui.line.side.form import Form
from mmal_desktop.ui.line.typed import number_text, typed_number, typed_share

# For each field of the calendar: its title, unit, least and greatest value, and meaning.
_CALENDAR = {
    "shift_minutes": ("Shift length", "min", 1, 1440, "From the start of a shift to its end, with its breaks."),
    "break_minutes": ("Breaks per shift", "min", 0, 1440, "The time in each shift when the line stands still by plan."),
    "shifts_per_day": ("Shifts per day", "", 1, 24, "How many shifts work each day."),
    "days_per_week": ("Days per week", "", 0.5, 7, "How many days the line works each week."),
    "availability": ("Availability", "%", 1, 100, "The share of the working time in which the line runs."),
}


class ShiftFields:
    def __init__(self, form: Form, purpose: str = "") -> None:
        """`purpose` tells a screen reader which of the two sets a field is in."""
        self._form = form
        self.fields = {
            name: form.field(title, tip, partial(_with_calendar, name), unit)
            for name, (title, unit, _, _, tip) in _CALENDAR.items()
        }
        tip = "When the day's first shift starts. The launch list's clock times count from it."
        self.start = form.field("First shift at", tip, _with_start)
        for field in (*self.fields.values(), self.start):
            field.setAccessibleName(f"{field.accessibleName()} {purpose}".strip())

    def show(self, line: Line, *, visible: bool) -> None:
        for name, field in self.fields.items():
            value = getattr(line.shifts, name)
            field.show_value(number_text(100 * value if name == "availability" else value))
            self._form.show_row(field, visible)
        self.start.show_value(clock_text(line.shifts.start_minute))
        self._form.show_row(self.start, visible)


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
