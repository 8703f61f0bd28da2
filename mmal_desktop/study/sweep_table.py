"""A sweep in words, the same in the window and on the command line."""

from collections.abc import Sequence

from mmal_desktop.analysis.bounds import is_hopeless, too_long_for_any
from mmal_desktop.model.limits import MAX_STATIONS
from mmal_desktop.model.line import Line
from mmal_desktop.model.objectives import GOALS
from mmal_desktop.model.words import TERMS, counted, duration, number, rounded_up, unit_of
from mmal_desktop.study.fewest import longest_line
from mmal_desktop.study.sweep import Row

HOLDING = "Here a line holds a takt if, at standard times, no work overflows a station when cycles repeat."


def headings(line: Line, takt_is_given: bool) -> list[tuple[str, str]]:
    """Each column's heading and its meaning."""
    unit, overflow, goal = unit_of(line), TERMS["repeating_overflow"], GOALS[line.goal]
    workers = ("Workers", "The number of stations, with one worker each.")
    efficiency = (TERMS["efficiency"].title, TERMS["efficiency"].meaning)
    least = (f"Least {goal.noun}\n{goal.unit_on(line)}", goal.term.meaning)
    if not takt_is_given:
        return [workers, (f"Shortest takt held\n{unit} between launches", HOLDING), efficiency, least]
    repeating = (f"Overflow when cycles\nrepeat, {unit} per cycle", overflow.meaning)
    return [workers, efficiency, least, repeating, ("Holds the takt?", HOLDING)]


def cells(row: Row, rows: Sequence[Row], takt_is_given: bool) -> list[str]:
    if row.front is None or row.plan is None:
        return [str(row.stations), "–", "–", "–", *["No plan within the rules"] * takt_is_given]
    efficiency = f"{row.line.efficiency:.1%}"
    least = number(least_goal(row))
    if not takt_is_given:
        return [str(row.stations), rounded_up(row.line.launch_interval), efficiency, least]
    if row.holds:
        verdict = "Yes, the fewest" if row is fewest_that_hold(rows) else "Yes"
    else:
        verdict = "No, not possible" if row.stations < row.least or is_hopeless(row.line) else "No, none found"
    return [str(row.stations), efficiency, least, number(row.overflow), verdict]


def least_goal(row: Row) -> float:
    assert row.front is not None and row.plan is not None
    return min(row.front.least_goal, row.plan.goal_value)


def fewest_that_hold(rows: Sequence[Row]) -> Row | None:
    return next((row for row in rows if row.holds), None)


def conclusion(rows: Sequence[Row], takt_is_given: bool) -> str:
    solved = [row for row in rows if row.plan]
    if not solved:
        return "None of these station counts has a plan."
    if not takt_is_given:
        line = solved[-1].line
        lengths = sorted({round(length, 3) for length in (line.station_spans / line.launch_interval).tolist()})
        span = " to ".join(dict.fromkeys(map(number, (lengths[0], lengths[-1]))))
        return f"These are the shortest takts held at standard times, with stations {span} takts long."
    takt = f"the takt of {duration(solved[0].line.launch_interval, solved[0].line)}"
    if (best := fewest_that_hold(rows)) is None:
        if rows[-1].least > MAX_STATIONS:
            causes = too_long_for_any(longest_line(solved[-1].line)) or ["Loosen a rule, or lengthen the takt."]
            return f"No number of stations can hold {takt}. {causes[0]}"
        if rows[-1].stations < rows[-1].least:
            return f"None of these can hold {takt}: it needs at least {counted(rows[-1].least, 'station')}."
        return f"No plan was found that holds {takt}. Try more stations, longer ones, or a longer takt."
    count, efficiency = counted(best.stations, "station"), best.line.efficiency
    found = f"The fewest found to hold {takt}: {count}, at {efficiency:.1%} efficiency."
    if best.stations <= best.least or is_hopeless(best.line.with_station_count(best.stations - 1)):
        return f"{found} Fewer cannot."
    return f"{found} Fewer were not tried." if best is rows[0] else found


def refusal_texts(rows: Sequence[Row]) -> list[str]:
    return [f"With {counted(row.stations, 'station')}: {row.refusal}" for row in rows if row.refusal]
