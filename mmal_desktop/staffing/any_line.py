"""Which of the two counts a line needs, and what follows from having one worker a station."""

from collections.abc import Iterator
from dataclasses import replace

from mmal_desktop.line.line import Line
from mmal_desktop.staffing.answer import Fewest, Staffing
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.fewest import fewest_stations, longest_line
from mmal_desktop.staffing.fewest_crews import fewest_with_crews
from mmal_desktop.staffing.parallel_stations import copies_needed


def needs_crews(line: Line) -> bool:
    """Whether the count takes a schedule for each station, as with several workers or with copies."""
    longest = longest_line(line).instance
    return not longest.is_additive or bool(copies_needed(longest).max() > 1)


def fewest_by_lengthening(line: Line, fewest: Fewest, budget: Budget, until: float) -> Iterator[Staffing]:
    """Stations are added to the line's end, or dropped from it."""
    if needs_crews(line):
        return fewest_with_crews(line, fewest, budget, until)
    return fewest_stations(replace(line, workers=None), budget, until)


def is_its_average_unit(line: Line) -> bool:
    """Whether only mean work decides if a plan holds: there is one model, no one waits, and no station is short."""
    longest = longest_line(line).instance
    return longest.is_single_model and longest.is_additive and longest.station_spans.min() >= line.launch_interval
