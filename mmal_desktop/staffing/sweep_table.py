"""The table of workers in words and numbers, the same in the window, on the command line and in a spreadsheet."""

import math
from collections.abc import Callable
from typing import NamedTuple

from mmal_desktop.analysis.labour import labour, paid_hours, paid_relief_hours
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, listed, money, number, rounded_up
from mmal_desktop.line.cases import case_name
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, unit_of
from mmal_desktop.staffing.sentences import headline
from mmal_desktop.staffing.sweep import Row, Table
from mmal_desktop.wording.answer import what_holding_is
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.goals import relief_a_shift
from mmal_desktop.wording.layouts import layout_brief

_OPEN = "…"
_TELLING_SHARE = 0.01
"""Relief that is less of a row's cost is not worth naming."""


class Cell(NamedTuple):
    text: str = ""
    value: float | None = None
    """What a spreadsheet gets in place of the text."""


class Column(NamedTuple):
    title: str
    meaning: str
    cells: list[Cell]
    unit: str = ""
    """Of the values, where the texts have their own."""
    is_text: bool = False


def units_a_shift(plan: Plan) -> int | None:
    """At the plan's takt, rounded down. None if the times have no unit."""
    units = plan.line.units_per_shift
    return None if units is None else math.floor(units * (1 + FIGURE_NOISE))


def cases_needing(table: Table, row: Row) -> list[str]:
    return [name for name, need in table.needs if need == row.workers]


def columns(table: Table) -> list[Column]:
    """Only those that have something to say."""
    found = [*_about_workers(table), *_about_output(table), *(_about_the_takt(table, table.takt) if table.takt else ())]
    needed = [Cell(", ".join(cases_needing(table, row))) for row in table.rows]
    layouts = [Cell(layout_brief(row.best.line) if row.best else "") for row in table.rows]
    found += [
        Column("Needed for", "The cases of demand for which these are the fewest workers found.", needed, is_text=True),
        Column(
            "Use of the stations", "At the present takt. 3+4 means that one worker covers both.", layouts, is_text=True
        ),
    ]
    return [column for column in found if any(cell.text for cell in column.cells)]


def _about_workers(table: Table) -> list[Column]:
    fewest, meaning = table.fewest, "On the whole line. ✓ marks the fewest that hold the takt."
    workers = [Cell(f"{'✓ ' if row is fewest else ''}{row.workers:,}", row.workers) for row in table.rows]
    has_stations = any(crew_words(row.best.line).stations for row in table.rows if row.best)
    sizes = [len(row.best.line.stations) if row.best and has_stations else None for row in table.rows]
    stations = [Cell(f"{size:,}", size) if size else Cell() for size in sizes]
    return [
        Column("Workers", meaning, workers),
        Column("Stations", "More stations mean less waiting, and so less relief.", stations),
    ]


def _about_output(table: Table) -> list[Column]:
    line, open_cell = table.line, Cell(_OPEN if table.is_counted else "")

    def each(cell: Callable[[Plan], Cell]) -> list[Cell]:
        return [cell(row.fastest) if row.fastest else Cell("–") if row.refusal else open_cell for row in table.rows]

    def units(plan: Plan) -> Cell:
        return Cell(f"{units_a_shift(plan):,}", units_a_shift(plan))

    def takt(plan: Plan) -> Cell:
        return Cell(f"{rounded_up(plan.line.launch_interval)} {line.unit or ''}".strip(), plan.line.launch_interval)

    shift = f"a shift of {number(line.shifts.running_seconds_per_shift / 60)} running minutes"
    meaning = f"The most that they were found to build in {shift}, at their shortest takt and with the present mix."
    return [
        Column("Most units a shift", meaning, each(units) if line.units_per_shift else []),
        Column(
            "Shortest takt", f"The shortest found that they hold. {what_holding_is(line)}", each(takt), unit_of(line)
        ),
        Column(
            "Moves for that",
            "From today's line, in the plan found for the shortest takt. Fewer may do.",
            each(_moves) if line.has_current_line else [],
        ),
    ]


def _moves(plan: Plan) -> Cell:
    return Cell(f"{len(plan.moved_tasks):,}", len(plan.moved_tasks))


def _with_relief(whole: float, relief: float, text: Callable[[float], str]) -> Cell:
    """Fewer workers can cost more, and the cell then shows why."""
    return Cell(text(whole) + (f" ({text(relief)} relief)" if relief > _TELLING_SHARE * whole else ""), whole)


def _about_the_takt(table: Table, takt: float) -> list[Column]:
    line = table.line

    def each(cell: Callable[[Plan], Cell]) -> list[Cell]:
        return [cell(row.plan) if row.plan else Cell("–" if row.refusal else _OPEN) for row in table.rows]

    def relief(plan: Plan) -> Cell:
        return Cell(relief_a_shift(plan.relief, line), line.relief_seconds_per_shift(plan.relief) / 60)

    def cost(plan: Plan) -> Cell:
        if paid := labour(plan):
            return _with_relief(paid.per_year, paid.relief, money)
        return _with_relief(paid_hours(plan), paid_relief_hours(plan), "{:,.1f}".format)

    dearer = f"An hour of relief costs as much as {number(line.costs.relief_factor)} of wages."

    verdicts = [Cell(verdict(table, row)) for row in table.rows]
    return [
        Column("Holds the takt?", what_holding_is(line), verdicts, is_text=True),
        Column(
            "Relief a shift",
            f"At the present takt, from a short search. {TERMS['relief'].meaning}",
            each(relief),
            "min",
        ),
        Column("Paid hours", f"Wages and relief for one shift, in hours of wages. {dearer}", each(cost))
        if line.costs.wage is None
        else Column("Cost a year", f"Wages and relief. {dearer}", each(cost)),
        Column(
            f"Moves at {duration(takt, line)}",
            "From today's line, in the plan for the present takt. A task that stays at its station is none.",
            each(_moves) if line.has_current_line else [],
        ),
    ]


def verdict(table: Table, row: Row) -> str:
    if row.plan and row.holds:
        return "Yes"
    if row.refusal and not row.plan:
        return "No plan"
    return "No, not possible" if row.workers < table.least else "No, none found" if row.plan else _OPEN


def conclusion(table: Table) -> str:
    if table.answer:
        return headline(table.answer)
    if table.takt:
        return table.refusal
    return "No takt is given, so each number of workers gets the shortest that it holds."


def remarks(table: Table) -> list[str]:
    """What the rows cannot show."""
    found, shown = [], {row.workers for row in table.rows}
    if len(table.needs) > 1 and (name := case_name(table.line, table.line.case)):
        found.append(
            f"The rows are for the mix of {name}. What a case needs is counted with its own mix and takt, "
            "so a row's units a shift may be below that case's demand."
        )
    found += [f"{name} needs {counted(need, 'worker')}." for name, need in table.needs if need and need not in shown]
    if unmet := [name for name, need in table.needs if need is None]:
        found.append(f"No number of workers was found for {listed(unmet)}.")
    return found


def refusal_texts(table: Table) -> list[str]:
    return [
        f"With {counted(row.workers, 'worker')}: {row.refusal}" for row in table.rows if row.refusal and not row.best
    ]
