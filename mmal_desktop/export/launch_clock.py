"""When each unit is launched, as columns of a sheet."""

from mmal_desktop.analysis.launch_list import launch_times
from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.common.words import clock_text, counted, number
from mmal_desktop.export.worksheet import WHOLE, Column, decimals
from mmal_desktop.line.faults import calendar_faults
from mmal_desktop.line.line import Line
from mmal_desktop.problem.durations import unit_of

CLOCK = WHOLE | {"num_format": "hh:mm:ss"}


def clock_columns(line: Line, units: Ints | Floats, prefix: str = "") -> list[tuple[Column, Ints | Floats]]:
    if not line.takt.is_given:
        return []
    if (times := launch_times(line, units)) is None:
        return [
            (
                Column(f"Launch time ({unit_of(line)})", 16, decimals(line.launch_interval)),
                units.astype(float) * line.launch_interval,
            )
        ]
    day, shift, time = (f"{prefix}{title}".capitalize() for title in ("day", "shift", "time"))
    return [
        (Column(day, 9, WHOLE), times.days),
        (Column(shift, 9, WHOLE), times.shifts),
        (Column(time, 12, CLOCK), times.clock / (24 * 3600)),
    ]


def about_the_clock(line: Line) -> list[str]:
    if not line.takt.is_given:
        return ["Give the line its takt, and each launch gets its time."]
    if faults := [fault.message for fault in calendar_faults(line)]:
        return ["There are no clock times.", *faults]
    if line.units_per_shift is None:
        return ["Give the times a unit, and each launch gets its day, shift and clock time."]
    shifts = line.shifts
    day = f"{counted(shifts.shifts_per_day, 'shift')} of {number(shifts.shift_minutes)} min"
    day += f" from {clock_text(shifts.start_minute)}"
    breaks = f", with {number(shifts.break_minutes)} min of breaks taken at mid-shift" if shifts.break_minutes else ""
    stops = ["Stoppages are spread evenly over each shift."] if shifts.availability < 1 else []
    return [f"A working day has {day}{breaks}{'' if line.calendar else ' (assumed)'}.", *stops]
