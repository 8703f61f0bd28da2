"""The stations' lengths and names, and inserting and closing one."""

from dataclasses import replace
from typing import Any

from mmal_desktop.analysis.bounds import known_takt
from mmal_desktop.model import edits
from mmal_desktop.model.line import Line
from mmal_desktop.model.words import TERMS, duration
from mmal_desktop.ui.line.side.form import Form, Write, number_text, typed_number
from mmal_desktop.ui.state.document import Document

_USUAL_SPACING = 2.0
_SHORTEST = 0.001


class LengthForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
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


def _with_measure(line: Line, measure: Any) -> Line:
    return edits.measure_lengths(line, measure, _spacing(line) or _USUAL_SPACING)


def _with_conveyor(name: str) -> Write:
    def write(line: Line, text: str) -> Line:
        change: dict[str, Any] = {name: typed_number(text, _SHORTEST)}
        return replace(line, conveyor=replace(line.conveyor, **change))

    return write
