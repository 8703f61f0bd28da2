"""The stations' lengths and names, and inserting and closing one."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

from mmal_desktop.analysis.bounds import known_takt
from mmal_desktop.model import edits
from mmal_desktop.model.line import Line
from mmal_desktop.model.pace import Conveyor
from mmal_desktop.model.stations import close_station, insert_station, rename_station
from mmal_desktop.model.words import TERMS, counted, duration, listed
from mmal_desktop.ui.line.sheet import SmallSheetView
from mmal_desktop.ui.line.sheet_model import Cell, SheetModel
from mmal_desktop.ui.line.side.form import Form, Write
from mmal_desktop.ui.line.typed import number_text, typed_number
from mmal_desktop.ui.state.document import Document
from mmal_desktop.ui.widgets import button

NAME, LENGTH, TASKS = range(3)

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


class StationSheet(SheetModel):
    def read(self) -> None:
        self._today = Counter(task.current for task in self.line.tasks)

    def measure(self) -> tuple[int, int]:
        return len(self.line.stations), 3

    def heading(self, column: int) -> tuple[str, str]:
        return (
            ("Name", "Optional. Rules, move lists and station sheets use it."),
            (f"Length\n{length_unit(self.line)}", "Blank for the station length above."),
            ("Tasks\ntoday", "How many tasks have this as their current station."),
        )[column]

    def text(self, row: int, column: int) -> str:
        station = self.line.stations[row]
        return (station.name, number_text(station.length), str(self._today[station.key] or ""))[column]

    def shown(self, row: int, column: int) -> str:
        return (f"Station {row + 1}", number_text(self.line.conveyor.station_length), "–")[column]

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
            else:
                stations[row] = replace(stations[row], length=typed_number(text, _SHORTEST) if text else None)
        line = replace(self.document.line, stations=tuple(stations))
        for (row, column), text in texts.items():
            line = rename_station(line, row, text) if column == NAME else line
        self.document.edit_line(label, line)


class StationsForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.table = SmallSheetView(StationSheet(document), "Stations of the line", most_rows=12)
        self.add(self.table)
        self.add(self.table.reason)
        self.append = button("Add", self._append, "Add a station at the end of the line.")
        self.insert = button("Insert", self._insert, "Insert a station before the selected one.")
        self.shut = button("Close", self._close, "Close the selected station. Its tasks will have to move.")
        for made in (self.append, self.insert, self.shut):
            made.setAccessibleName(f"{made.text()} station")
        self.add(self.append, self.insert, self.shut, even=True)
        self.closed_note = self.note()
        self.table.selectionModel().selectionChanged.connect(self._enable)

    def show_line(self, line: Line) -> None:
        text = "Rules and current stations follow a station when its number changes."
        if line.closed_stations:
            text += f" Closed: {listed(station.name for station in line.closed_stations)}."
        self.say(self.closed_note, text)
        self._enable()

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
