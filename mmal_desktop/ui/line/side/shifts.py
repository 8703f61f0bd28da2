"""The fields of the shift calendar, which both the takt and the costs rest on."""

from dataclasses import replace
from functools import partial
from typing import Any

from mmal_desktop.model.line import Line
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
        for field in self.fields.values():
            field.setAccessibleName(f"{field.accessibleName()} {purpose}".strip())

    def show(self, line: Line, *, visible: bool) -> None:
        for name, field in self.fields.items():
            value = getattr(line.shifts, name)
            field.show_value(number_text(100 * value if name == "availability" else value))
            self._form.show_row(field, visible)


def _with_calendar(name: str, line: Line, text: str) -> Line:
    _, _, least, most, _ = _CALENDAR[name]
    whole = name == "shifts_per_day"
    value = typed_share(text) if name == "availability" else typed_number(text, least, most, whole=whole)
    change: dict[str, Any] = {name: int(value) if whole else value}
    return replace(line, calendar=replace(line.shifts, **change))
