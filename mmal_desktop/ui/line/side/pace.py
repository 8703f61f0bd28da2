"""Workers and takt, each proposing the other, and the unit of time."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QPushButton

from mmal_desktop.common import limits
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, number
from mmal_desktop.line import edits
from mmal_desktop.line.defaults import as_searched, with_efficiency, with_variation
from mmal_desktop.line.faults import demand_faults, known_takt
from mmal_desktop.line.line import Line
from mmal_desktop.line.output import demanded_units
from mmal_desktop.line.pace import SECONDS_PER_UNIT, ShiftCalendar
from mmal_desktop.line.station_edits import as_it_stands_if_it_fits, with_worker_count, with_workers_that_fit
from mmal_desktop.problem.bounds import least_workers
from mmal_desktop.problem.crewing import seats_for
from mmal_desktop.ui.line.side.form import Choice, Form
from mmal_desktop.ui.line.side.shifts import ShiftsRow
from mmal_desktop.ui.line.side.stations import with_most_at_a_station
from mmal_desktop.ui.line.typed import exact_text, number_text, rounded_text, typed_number, typed_share, typed_time
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import button, named

_SOURCES = {"efficiency": "Target efficiency", "typed": "A typed takt", "calendar": "Shifts and demand"}
_GOALS = {"relief": "Relief", "utility": "Utility work (paper)"}
_UNITS = {
    None: "not given",
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
    "cmin": "cmin (0.01 min)",
    "TMU": "TMU (0.036 s)",
    "ms": "milliseconds",
}
_ONE_A_STATION = (
    "Workers (stations)",
    "Each station has one worker. Give the workers or the takt, and the other is proposed.",
)
_FULL_EFFICIENCY = (
    "At 100% efficiency no one has a moment to spare, so some relief is all but certain. "
    "Try 90 to 95%, or type your real takt."
)


class PaceForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.find_fewest = named(
            QPushButton("Find fewest"), "Find fewest", "Find the fewest workers that hold the takt"
        )
        self.workers = self.field(*_ONE_A_STATION, _with_workers, beside=self.find_fewest)
        tip = "The search chooses how many of the workers stand at each. The Stations tab has the limits."
        self.stations = self.field("Number of stations", tip, _with_stations)
        self.layout_note = self.note()
        self.sides_note = self.note(tone="warning")
        self.use_sides = button("Put a worker on each side", self._use_sides)
        self.add(self.use_sides)
        self.takt = self.field("Takt", f"{TERMS['takt'].meaning} Type one, such as 58 or 1:30.", _with_takt)
        self.source = self.choice("Takt comes from", "What sets the time between launches.", with_takt_source)
        tip = f"{TERMS['efficiency'].meaning} The takt is set to give this efficiency."
        self.efficiency = self.field("Target efficiency", tip, _with_efficiency, "%")
        self.shifts = ShiftsRow(self)
        self.bound_note = self.note()
        self.use_least = button("Use the least number of workers", self._use_least)
        self.add(self.use_least)
        self.efficiency_note = self.note()
        tip = f"{TERMS['variation'].meaning} A task may have its own, under More."
        self.variation = self.field("Times vary by", tip, _with_variation, "%")
        tip = f"Relief: {TERMS['relief'].meaning}\nUtility work: {TERMS['utility_work'].meaning}"
        self.goal = self.choice("Plan for least", tip, lambda line, goal: replace(line, goal=goal))
        self.goal_note = self.note()

        self.unit = Choice("Time unit")
        self.add(self.unit, title="Time unit", tip="The unit of the task times and the takt.")
        self.unit_question = self.note(tone="normal")
        self.convert = button("Convert", partial(self._change_unit, convert=True))
        self.relabel = button("Relabel", partial(self._change_unit, convert=False))
        self.add(self.convert, self.relabel, even=True)
        self._new_unit: str | None = None
        self.unit.chosen.connect(self._ask_about_unit)
        self.name = self.field("Line name", "It heads reports and sheets.", lambda line, text: replace(line, name=text))
        self.name.unit.hide()

    def show_line(self, line: Line) -> None:
        takt, least, source = known_takt(line), _least(line), line.takt.source
        self.retitle(self.workers, *_workers_field(line))
        self.workers.show_value(str(line.worker_count or ""))
        self.stations.show_value(str(len(line.stations) or ""))
        self.show_row(self.stations, len(line.crewing.seats) > 1 or line.needs_layout)
        self.say(self.layout_note, _layout_note(line))
        ignores_sides = len(line.crewing.seats) == 1 and any(task.side for task in line.tasks)
        self.say(self.sides_note, "Sides are ignored until you put a worker on each side." if ignores_sides else "")
        self.show_row(self.use_sides, ignores_sides)
        self.workers.setPlaceholderText(f"at least {least}" if least else "how many?")
        worked_out = rounded_text(takt) if takt else ""
        self.takt.show_value(exact_text(line.takt.typed) if source == "typed" and line.takt.typed else worked_out)
        self.takt.setPlaceholderText("" if line.stations else "or give the takt")
        self.takt.unit.setText(f"{line.unit}/unit" if line.unit else "per unit")
        self.source.show_value(source, _SOURCES)
        self.efficiency.show_value(number_text(100 * line.takt.efficiency))
        self.show_row(self.efficiency, source == "efficiency")
        self.shifts.show(line, visible=source == "calendar" or line.calendar is not None)
        self.variation.show_value(number_text(100 * line.variation))
        self.goal.show_value(line.goal, _GOALS)
        self.show_row(self.goal, "goal" in self.document.extras)
        settings = self.document.project.settings
        algorithm, is_overruled = settings.algorithm, as_searched(line, settings) is not line
        self.say(self.goal_note, f"{algorithm} runs as published, on the paper's utility work." if is_overruled else "")
        self._show_bound(line, takt, least)
        self.say(self.efficiency_note, _FULL_EFFICIENCY if source == "efficiency" and line.takt.efficiency == 1 else "")
        self.unit.show_value(line.unit, _UNITS if line.unit in _UNITS else {**_UNITS, line.unit: str(line.unit)})
        self.say(self.unit_question, "")
        self.name.show_value(line.name)
        for control in self.unit, self.name:
            self.show_row(control, "name" in self.document.extras)
        self.show_row(self.convert, False)

    def _show_bound(self, line: Line, takt: float | None, least: int | None) -> None:
        text, count, copies = "", line.worker_count, max(line.crewing.copies, default=1)
        if takt and least and line.mean_times.max() > copies * takt * (1 + FIGURE_NOISE):
            text, least = "A task takes longer than this takt. Find fewest gives its station copies.", None
        elif takt and not line.takt.is_given and demanded_units(line):
            text = f"This takt ignores how many units you need. For that, choose {_SOURCES['calendar']}."
        elif takt and least:
            text = f"This takt needs at least {counted(least, line.counted_in)}."
            if count >= least and line.takt.source != "efficiency":
                text += f" With {count}, efficiency is {line.work_per_unit / count / takt:.1%}."
        self.say(self.bound_note, text)
        short = least is not None and count < least <= limits.MAX_STATIONS and line.takt.source != "efficiency"
        self.use_least.setText(f"Use {counted(least or 0, 'worker')}")
        self.show_row(self.use_least, short)

    def _use_sides(self) -> None:
        most = min(limits.MAX_CREW, len(seats_for(2, self.document.line.sides)))
        self.edit("Put a worker on each side", lambda line: with_most_at_a_station(line, most))

    def use_least_if_unstaffed(self) -> None:
        """Whoever presses Optimise with no number of workers means the one that the empty field proposes."""
        line = self.document.line
        if line.stations or len(self.document.faults) > 1:
            return
        if (least := _least(line)) and least <= limits.MAX_STATIONS:
            self._use_least()
            self.document.said.emit(f"Planning for {counted(least, 'worker')}, the least that this takt needs.")

    def _use_least(self) -> None:
        self.edit("Change workers", lambda line: _with_workers(line, str(_least(line))))

    def _ask_about_unit(self, unit: str | None) -> None:
        line, self._new_unit = self.document.line, unit
        if unit is None or unit == line.unit or line.unit not in SECONDS_PER_UNIT or not line.model_times.any():
            self._change_unit(convert=False)
            self.refresh.request()
            return
        time = line.model_times.max()
        old, new = f"{number(time)} {line.unit}", number(time * SECONDS_PER_UNIT[line.unit] / SECONDS_PER_UNIT[unit])
        self.say(self.unit_question, f"Convert {old} to {new} {unit}, or relabel it as {number(time)} {unit}?")
        self.show_row(self.convert, True)
        self.convert.setFocus()
        self.reveal(self.convert)

    def _change_unit(self, convert: bool) -> None:
        unit = self._new_unit
        self.unit.setFocus()
        if convert and unit:
            self.edit("Convert the times", lambda line: edits.convert_unit(line, unit))
        else:
            self.edit("Relabel the times", lambda line: replace(line, unit=unit))


def _workers_field(line: Line) -> tuple[str, str]:
    if line.has_crews:
        return "Workers", "On the whole line, with those of every copy of a station."
    return ("Workers", "They may be more or fewer than the stations.") if line.needs_layout else _ONE_A_STATION


def _layout_note(line: Line) -> str:
    if line.needs_layout and line.worker_count < line.crewing.fewest_workers:
        return "Optimise decides which stations share a worker or stay empty."
    if line.needs_layout and line.worker_count > line.crewing.most_workers:
        return "Optimise inserts stations where they help."
    return ""


def _least(line: Line) -> int | None:
    takt = known_takt(line)
    return least_workers(line, takt) if takt and line.model_times.any() and not any(demand_faults(line)) else None


def _with_workers(line: Line, text: str) -> Line:
    return as_it_stands_if_it_fits(with_worker_count(line, int(typed_number(text, 1, limits.MAX_STATIONS, whole=True))))


def _with_stations(line: Line, text: str) -> Line:
    count = int(typed_number(text, 1, limits.MAX_STATIONS, whole=True))
    return with_workers_that_fit(replace(line, workers=line.worker_count or None).with_station_count(count))


def _with_takt(line: Line, text: str) -> Line:
    """A blank goes back to the target efficiency. A line without stations gets as few as the takt allows."""
    if not text:
        return replace(line, takt=replace(line.takt, source="efficiency"))
    takt = typed_time(text, line.unit)
    if isinstance(takt, str) or not 1e-9 <= takt <= limits.MAX_TIME:
        raise InputError(f"'{text}' is not a time above 0.")
    line = replace(line, takt=replace(line.takt, source="typed", typed=takt))
    least = _least(line)
    return with_worker_count(line, least) if least and least <= limits.MAX_STATIONS and not line.stations else line


def with_takt_source(line: Line, source: Any) -> Line:
    takt = known_takt(line)
    typed = float(f"{takt:.4g}") if source == "typed" != line.takt.source and takt else line.takt.typed
    calendar = line.calendar or (ShiftCalendar() if source == "calendar" else None)
    return replace(line, takt=replace(line.takt, source=source, typed=typed), calendar=calendar)


def _with_efficiency(line: Line, text: str) -> Line:
    return with_efficiency(line, typed_share(text))


def _with_variation(line: Line, text: str) -> Line:
    """The field is in percent, so 0.5 is half a percent."""
    return with_variation(line, typed_number(text or "0", 0, 100 * limits.MAX_VARIATION) / 100)
