"""What a plan's labour takes and costs, beside today's if it is given."""

from collections.abc import Callable
from functools import partial

from mmal_desktop.analysis.labour import labour, payback
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.common.words import money, number
from mmal_desktop.export.handout import Handout
from mmal_desktop.export.pdf_layout import GAP, HEADING, SHADE, WIDTH, Paper, Row, Text, head, table_height
from mmal_desktop.line.line import Line
from mmal_desktop.plans.plan import Plan
from mmal_desktop.wording.answer import payback_text
from mmal_desktop.wording.further_times import between_terms
from mmal_desktop.wording.goals import relief_a_shift, relief_time

_PADDING = 3


class LabourTable:
    def __init__(self, handout: Handout, today: Plan | None) -> None:
        plan, line = handout.plan, handout.line
        plans = [today, plan] if today else [plan]
        hours = [each.headcount * line.shifts.shift_minutes / 60 for each in plans]
        self._rows = [
            _row("Workers' hours a shift", hours, lambda value: f"{number(value)} h"),
            _row("Relief a shift", [each.relief for each in plans], partial(relief_a_shift, line=line)),
        ]
        for kind, term in between_terms(line).items():
            seconds = [line.relief_seconds_per_shift(float(each.between[:, kind].sum())) for each in plans]
            self._rows.append(_row(f"{term.title} a shift", seconds, relief_time))
        self._title, self._remark = "Labour", "in time, as no wage is given"
        if costs := [cost for each in plans if (cost := labour(each))]:
            self._title, self._remark, whole = "The money", "", "{:,.0f}".format
            self._rows += [
                _row("Wages a year", [cost.wages for cost in costs], whole),
                _row("Cost of relief a year", [cost.relief for cost in costs], whole),
                _row("Labour cost a year", [cost.per_year for cost in costs], whole, is_total=True),
            ]
            if per_unit := [cost.per_unit for cost in costs if cost.per_unit is not None]:
                self._rows.append(_row("Labour cost a unit", per_unit, money))
        paid = payback(plan, handout.front)
        self._notes = [Text(payback_text(paid), 12, True)] if paid else []
        self._notes.append(Text(_hours_text(line), 11, colour=PRINT.muted))
        self._head = head("", "Today", "This plan", "Change") if today else None
        self._widths = [0, 140, 140, 140] if today else [180, 100]

    @property
    def height(self) -> float:
        notes = sum(note.height(WIDTH) + GAP for note in self._notes)
        return HEADING + table_height(self._head, self._rows, self._widths, _PADDING) + notes

    def write(self, paper: Paper) -> None:
        paper.heading(self._title, remark=self._remark)
        paper.table(self._head, self._rows, self._widths, _PADDING)
        for note in self._notes:
            paper.paragraph(note)


def _hours_text(line: Line) -> str:
    whole, running = number(line.shifts.shift_minutes), number(line.shifts.running_seconds_per_shift / 60)
    shift = f"{'a whole' if line.calendar else 'an assumed'} shift of {whole} minutes"
    return f"Workers' hours are for {shift}, of which the line runs {running}."


def _row(title: str, values: list[float], text: Callable[[float], str], *, is_total: bool = False) -> Row:
    """Two values are followed by their difference."""
    texts = list(map(text, values))
    if len(values) == 2:
        change = values[1] - values[0]
        texts.append("the same" if texts[0] == texts[1] else f"{text(abs(change))} {'less' if change < 0 else 'more'}")
    cells = [Text(title, 11, is_total), *(Text(own, 11, is_total, right=True) for own in texts)]
    return Row(cells, SHADE if is_total else None)
