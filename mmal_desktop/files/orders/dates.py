"""Reads the due dates of an order list, and when it starts."""

import contextlib
import datetime
import re
from collections import Counter
from collections.abc import Sequence

from mmal_desktop.analysis.orders.times import YEARS
from mmal_desktop.common.words import clock_text
from mmal_desktop.files.cells import failure_in
from mmal_desktop.files.orders.added_columns import DATE_TITLE, TIME_TITLE
from mmal_desktop.files.orders.columns import Column, Layout
from mmal_desktop.files.sheets import quoted
from mmal_desktop.files.table.notes import Notes
from mmal_desktop.files.vocabulary import means_none

DAY_ORDER, FIRST_DAY, UNREAD = "orders dates", "orders first day", "unread"
"""The keys of two questions, and of an answer to either."""
_TIME = r"(?:[ T,]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::\d\d(?:\.\d+)?)? ?(?P<half>[AaPp][Mm])?)?"
_YEAR_FIRST = re.compile(rf"(?P<year>\d{{4}})(?P<mark>[-/.]?)(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?){_TIME}", re.ASCII)
_YEAR_LAST = re.compile(rf"(?P<one>\d\d?)(?P<mark>[-/.])(?P<two>\d\d?)(?P=mark)(?P<year>\d{{4}}|\d\d){_TIME}", re.ASCII)
_NAMED = re.compile(rf"(?P<day>\d\d?)[-. ]+(?P<name>[A-Za-z]{{3,9}})[-., ]+(?P<year>\d{{4}}|\d\d){_TIME}", re.ASCII)
_CLOCK = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?", re.ASCII)
_MONTHS = "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"
_NO_DATE = re.compile(r"[0./-]+")
"""As some systems write a blank."""


def _moment(text: str, *, is_month_first: bool) -> datetime.datetime | None:
    """With points between its numbers, a date has its day first everywhere."""
    with contextlib.suppress(ValueError):
        if found := _YEAR_FIRST.fullmatch(text):
            if not found["mark"] and len(found["month"] + found["day"]) < 4:
                return None
            month, day = int(found["month"]), int(found["day"])
        elif found := _YEAR_LAST.fullmatch(text):
            day, month = int(found["one"]), int(found["two"])
            month, day = (day, month) if is_month_first and found["mark"] != "." else (month, day)
        elif found := _NAMED.fullmatch(text):
            month, day = _MONTHS.index(found["name"][:3].lower()) + 1, int(found["day"])
        else:
            return None
        year, hour = int(found["year"]) + (2000 if len(found["year"]) == 2 else 0), int(found["hour"] or 0)
        if found["half"]:
            hour = hour % 12 + (12 if found["half"].lower() == "pm" else 0)
        return datetime.datetime(year, month, day, hour, int(found["minute"] or 0))
    return None


def _time_of_day(text: str) -> datetime.time | None:
    if found := _CLOCK.fullmatch(text):
        return datetime.time(int(found[1]), int(found[2]), int(found[3] or 0))
    return None


def _is_blank(text: str) -> bool:
    return means_none(text) or _NO_DATE.fullmatch(text) is not None


class OrderDates:
    def __init__(self, layout: Layout, notes: Notes, start_minute: float, *, is_wanted: bool) -> None:
        """`start_minute` is that of the line's first shift."""
        self._layout, self._notes, self._start_minute = layout, notes, start_minute
        self._due, self._start = (self._dated(layout.column(role)) if is_wanted else None for role in ("due", "start"))
        self._launch = layout.added_as(DATE_TITLE) if is_wanted else None
        own = (column for column in (self._due, self._start, self._launch) if column)
        self._moments = self._read({text for column in own for text in column.values if not _is_blank(text)})

    def _dated(self, column: Column | None) -> Column | None:
        """A column of weeks or of words is only kept."""
        if column and column.share(lambda text: _is_blank(text) or any(_readings(text))) <= 0.5 and column.values:
            self._notes.warn(f"{column.subject} is not read, since it has no dates such as 2027-02-15 or 15.02.2027.")
            return None
        return column

    def _read(self, texts: set[str]) -> dict[str, datetime.datetime | None]:
        readings = {text: _readings(text) for text in sorted(texts)}
        lost = [sum(own[way] is None for own in readings.values()) for way in (0, 1)]
        way = lost.index(min(lost))
        doubtful = [text for text, own in readings.items() if None not in own and own[0] != own[1]]
        # A date that can be read only one way settles the others, unless another can be read only the other way.
        if doubtful and all(own[0] == own[1] for own in readings.values() if None in own):
            one, other = (f"{own:%d %B %Y}".lstrip("0") for own in readings[doubtful[0]])
            options = {"day-first": one, "month-first": other, UNREAD: "Do not read the dates"}
            text = f"Which day is {quoted(doubtful[0])}?"
            answer = self._notes.ask(DAY_ORDER, text, options, "write the dates as in 2027-02-15")
            if answer == UNREAD:
                self._due = self._start = self._launch = None
            way = int(answer == "month-first")
        return {text: own[way] for text, own in readings.items()}

    def _at(self, row: int, column: Column | None) -> datetime.datetime | None:
        sheet = self._layout.sheet
        if column is None or (text := sheet.shown(row, column.index)) not in self._moments:
            return None
        if (moment := self._moments[text]) is None:
            cause = f"{quoted(text)} is not a date like the others. Write it as in 2027-02-15, or leave it blank"
            self._notes.problem(sheet, row, column.index, failure_in(text) or cause)
        return moment if moment and moment.year in YEARS else None

    def due(self, row: int) -> datetime.datetime | None:
        """A date with no time lasts to its end."""
        moment = self._at(row, self._due)
        return moment + datetime.timedelta(1) if moment and moment.time() == datetime.time() else moment

    def start(self, row: int) -> datetime.date | None:
        return moment.date() if (moment := self._at(row, self._start)) else None

    def first_launch(self, rows: Sequence[int]) -> tuple[datetime.date | None, datetime.time | None]:
        """Of a list in which these rows are not launched yet. An export states it, in whichever row that now is."""
        launches = [
            (at.date(), row) for row in self._layout.rows if self._launch and (at := self._at(row, self._launch))
        ]
        if not launches:
            return self._first_day(rows), None
        date, column = min(launches)[0], self._layout.added_as(TIME_TITLE)
        texts = (self._layout.sheet.shown(row, column.index) for day, row in launches if column and day == date)
        time = min(filter(None, map(_time_of_day, texts)), default=None)
        return date, None if time and f"{time:%H:%M:%S}" == f"{clock_text(self._start_minute)}:00" else time

    def _first_day(self, rows: Sequence[int]) -> datetime.date | None:
        days = Counter(sorted(filter(None, map(self.start, rows))))
        if not days:
            return None
        first, usual = min(days), days.most_common(1)[0][0]
        # In a list of several days, each has about as many orders. A few of an earlier day may be left over from it.
        if 2 * days[first] > days[usual]:
            return first
        options = {str(first): f"{first}, the earliest", str(usual): f"{usual}, that of most", UNREAD: "Neither"}
        answer = self._notes.ask(FIRST_DAY, "The orders have several start dates. When does the list start?", options)
        return None if answer == UNREAD else datetime.date.fromisoformat(answer)


def _readings(text: str) -> tuple[datetime.datetime | None, datetime.datetime | None]:
    """With the day first, and with the month first."""
    return _moment(text, is_month_first=False), _moment(text, is_month_first=True)
