"""The stations' lengths, names and crews, and inserting and closing one."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import partial, reduce
from typing import Any

from PySide6.QtWidgets import QCheckBox

from mmal_desktop.analysis.pace_warnings import stations_for_crews
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_COPIES, MAX_CREW
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, listed
from mmal_desktop.files.task_fields import parse_mark
from mmal_desktop.line import edits
from mmal_desktop.line.faults import faults, known_takt
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Conveyor
from mmal_desktop.line.station_edits import (
    close_station,
    insert_station,
    rename_station,
    with_crews_of,
    with_workers_that_fit,
    without_crews,
)
from mmal_desktop.problem.durations import duration
from mmal_desktop.problem.tasks import Station
from mmal_desktop.ui.line.sheet import SmallSheetView
from mmal_desktop.ui.line.sheet_model import Cell, SheetModel
from mmal_desktop.ui.line.side.form import Form, Write
from mmal_desktop.ui.line.typed import number_text, typed_number
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import button, named
from mmal_desktop.wording.crews import crew_words

NAME, LENGTH, TASKS, WORKERS, COPIES, SHARES = range(6)

_USUAL_SPACING = 2.0
_SHORTEST = 0.001


class LengthForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.kind = self.choice("The line", "On a line that stops, each station is one takt long.", _with_kind)
        self.length = self.field("Station length", TERMS["station_length"].meaning, _with_conveyor("station_length"))
        self.measure = self.choice("Measured in", "Takts need no tape measure; metres do.", _with_measure)
        tip = "The distance along the belt from one unit to the next."
        self.spacing = self.field("Spacing of units", tip, _with_conveyor("spacing"), "m")
        self.speed = self.field(
            "Belt speed", "The distance that a unit moves per time unit.", _with_conveyor("belt_speed")
        )
        self.length_note = self.note()

    def show_line(self, line: Line) -> None:
        conveyor, takt = line.conveyor, known_takt(line)
        by_distance = conveyor.measure == "distance"
        stops = not by_distance and {conveyor.station_length, *(s.length or 1 for s in line.stations)} == {1}
        self.kind.show_value(stops, {False: "moves on", True: "stops at each station"})
        self.length.show_value(number_text(conveyor.station_length))
        self.length.unit.setText(length_unit(line))
        self.measure.show_value(conveyor.measure, {"takts": "takts", "distance": "metres"})
        self.spacing.show_value(number_text(conveyor.spacing))
        self.show_row(self.spacing, by_distance)
        self.speed.show_value(number_text(conveyor.belt_speed))
        self.show_row(self.speed, by_distance and conveyor.spacing is None)
        text = "At 1 takt workers never drift; more gives them room to catch up."
        if takt and (spacing := _spacing(line)):
            takts = conveyor.station_length / spacing if by_distance else conveyor.station_length
            text = f"A unit passes a station in {duration(takts * takt, line)}. {text}"
        self.say(self.length_note, text)


def length_unit(line: Line) -> str:
    return "takts" if line.conveyor.measure == "takts" else "m"


def _spacing(line: Line) -> float:
    conveyor = line.conveyor
    if conveyor.spacing is not None:
        return conveyor.spacing
    return _USUAL_SPACING if conveyor.measure == "takts" else conveyor.belt_speed * (known_takt(line) or 1.0)


def _with_kind(line: Line, stops: bool) -> Line:
    if stops:
        return edits.with_stops(line)
    conveyor = line.conveyor
    length = (
        Conveyor.station_length
        if (conveyor.measure, conveyor.station_length) == ("takts", 1)
        else conveyor.station_length
    )
    return replace(line, conveyor=replace(conveyor, station_length=length, assumed=False))


def _with_measure(line: Line, measure: Any) -> Line:
    line = replace(line, conveyor=replace(line.conveyor, assumed=False))
    return edits.measure_lengths(line, measure, _spacing(line) or _USUAL_SPACING)


def _with_conveyor(name: str) -> Write:
    def write(line: Line, text: str) -> Line:
        change: dict[str, Any] = {name: typed_number(text, _SHORTEST)}
        return replace(line, conveyor=replace(line.conveyor, assumed=False, **change))

    return write


def with_most_at_a_station(line: Line, most: int) -> Line:
    return with_crews_of(line, most, 1 if faults(line) else stations_for_crews(line)[0])


def _with_most(line: Line, text: str) -> Line:
    return with_most_at_a_station(line, int(typed_number(text or "1", 1, MAX_CREW, whole=True)))


def _with_crew(station: Station, text: str) -> Station:
    """'2' for exactly two workers, and '1-3' or 'up to 3' for as many as the search chooses."""
    if not text:
        return replace(station, workers=None, most_workers=None)
    if (found := re.fullmatch(r"(1\s*(?:-|–|to)|up to|max\.?|<=|≤)?\s*(\d+)", text, re.IGNORECASE)) is None:
        raise InputError(f"'{text}' is neither a number of workers, such as 2, nor a range from 1, such as 1-3.")
    size = int(typed_number(found[2], 1, MAX_CREW, whole=True))
    return replace(station, workers=None if found[1] else size, most_workers=size if found[1] else None)


def _up_to(most: int | None) -> str:
    return f"1-{most}" if most and most > 1 else str(most or "")


class StationSheet(SheetModel):
    shows_crews = shows_sharing = False

    def read(self) -> None:
        self._today = Counter(task.current for task in self.line.tasks)

    def measure(self) -> tuple[int, int]:
        return len(self.line.stations), 1 + (SHARES if self.shows_sharing else COPIES if self.shows_crews else TASKS)

    def heading(self, column: int) -> tuple[str, str]:
        return (
            ("Name", "Optional. Rules, move lists and station sheets use it."),
            (f"Length\n{length_unit(self.line)}", "Blank for the station length above."),
            ("Tasks\ntoday", "How many tasks have this as their current station."),
            ("Workers", "On one unit. 2 for exactly two; 1-3 for up to three, as the search chooses."),
            ("Copies", "For a task that is longer than the takt. Copies take units in turn, each with its own crew."),
            ("Same\nworker", "x if today the worker of the station before covers this one too."),
        )[column]

    def text(self, row: int, column: int) -> str:
        station = self.line.stations[row]
        today, crew = str(self._today[station.key] or ""), str(station.workers or _up_to(station.most_workers))
        copies = str(station.copies) if station.copies > 1 else ""
        return (station.name, number_text(station.length), today, crew, copies, "x" if station.shares_worker else "")[
            column
        ]

    def shown(self, row: int, column: int) -> str:
        length, crew = number_text(self.line.conveyor.station_length), _up_to(self.line.workers_per_station)
        return (f"Station {row + 1}", length, "–", crew, "1", "")[column]

    def is_number(self, column: int) -> bool:
        return column != NAME

    def is_editable(self, column: int) -> bool:
        return column != TASKS

    def store(self, texts: Mapping[Cell, str], label: str) -> None:
        stations = list(self.document.line.stations)
        for (row, column), text in texts.items():
            # Old names go first, so that one paste can swap two of them.
            if column == NAME:
                stations[row] = replace(stations[row], name="")
            elif column == WORKERS:
                stations[row] = _with_crew(stations[row], text)
            elif column == SHARES:
                stations[row] = replace(stations[row], shares_worker=parse_mark(text))
            elif column == COPIES:
                stations[row] = replace(stations[row], copies=int(typed_number(text or "1", 1, MAX_COPIES, whole=True)))
            else:
                stations[row] = replace(stations[row], length=typed_number(text, _SHORTEST) if text else None)
        line = with_workers_that_fit(replace(self.document.line, stations=tuple(stations)))
        for (row, column), text in texts.items():
            line = rename_station(line, row, text) if column == NAME else line
        before = self.document.line.worker_count
        self.document.edit_line(label, line)
        if line.worker_count != before:
            self.document.said.emit(f"The line now has {counted(line.worker_count, 'worker')}, not {before}.")


def _crews_text(line: Line) -> str:
    if not (words := crew_words(line)).workers:
        return ""
    text = f"The line has {words.workers} {words.where}."
    return text + (f" Sides: {listed(line.crewing.seats, most=8)}." if line.crewing.is_sided else "")


class StationsForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        tip = "For two-sided lines, crews on one unit, and tasks that are longer than the takt."
        self.crews_box = named(
            QCheckBox("Several workers at a station, or copies"), "Several workers at a station", tip
        )
        self.crews_box.clicked.connect(self._offer_crews)
        self.add(self.crews_box)
        tip = "How many may work on one unit at once. Where tasks name sides, each has a side."
        self.most = self.field("Most at a station", tip, _with_most, "workers")
        self.crews_note = self.note()
        self._sheet = StationSheet(document)
        self.table = SmallSheetView(self._sheet, "Stations of the line", most_rows=12)
        self.add(self.table)
        self.add(self.table.reason)
        self.append = button("Add", self._append, "Add a station at the end of the line.")
        self.insert = button("Insert", self._insert, "Insert a station before the selected one.")
        self.shut = button("Close station", self._close, "Close the selected station. Its tasks will have to move.")
        for made in (self.append, self.insert):
            made.setAccessibleName(f"{made.text()} station")
        self.add(self.append, self.insert, self.shut, even=True)
        self.closed_note = self.note()
        self.table.selectionModel().selectionChanged.connect(self._enable)
        document.opened.connect(partial(self.crews_box.setChecked, False))
        document.opened.connect(self.refresh.request)

    def show_line(self, line: Line) -> None:
        text = "Rules and current stations follow a station when its number changes."
        if line.closed_stations:
            text += f" Closed: {listed(station.name for station in line.closed_stations)}."
        self.say(self.closed_note, text)
        self._enable()
        crews = _crews_text(line)
        is_offered = bool(crews) or self.crews_box.isChecked()
        self.crews_box.setChecked(is_offered)
        self.most.show_value(str(line.workers_per_station))
        self.show_row(self.most, is_offered)
        self.say(self.crews_note, crews if line.stations else "")
        is_shared = line.has_current_line and (line.needs_layout or any(own.shares_worker for own in line.stations))
        if (self._sheet.shows_crews, self._sheet.shows_sharing) != (is_offered, is_shared):
            self._sheet.shows_crews, self._sheet.shows_sharing = is_offered, is_shared
            self._sheet.refresh()
            self.table.refresh.request()
        for column in (WORKERS, COPIES):
            self.table.setColumnHidden(column, not is_offered)
        self.table.setColumnHidden(TASKS, is_offered and not line.has_current_line)

    def _offer_crews(self, is_offered: bool) -> None:
        if not is_offered:
            self.edit("Go back to one worker a station", without_crews)
        self.refresh.request()

    def _enable(self) -> None:
        rows = self.table.selected_rows()
        self.insert.setEnabled(bool(rows))
        self.shut.setEnabled(0 < len(rows) < len(self.document.line.stations))

    def _append(self) -> None:
        self._insert_at(len(self.document.line.stations))

    def _insert(self) -> None:
        self._insert_at(self.table.selected_rows()[0])

    def _insert_at(self, place: int) -> None:
        self.edit("Insert station", lambda line: insert_station(line, place))
        self.table.go_to(place, NAME)

    def _close(self) -> None:
        rows = self.table.selected_rows()
        self.edit(f"Close {counted(len(rows), 'station')}", lambda line: reduce(close_station, reversed(rows), line))
        self.table.clearSelection()
