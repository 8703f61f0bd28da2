"""What the count's panel says beside its table: what the count is for, and which plan a button means."""

from mmal_desktop.common.words import counted, number, plural, rounded_up
from mmal_desktop.line.line import Line
from mmal_desktop.line.output import demanded_units, working_week
from mmal_desktop.line.pace import SECONDS_PER_UNIT
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration
from mmal_desktop.staffing import sentences, sweep_table
from mmal_desktop.staffing.seeking import has_own_takt
from mmal_desktop.staffing.sweep import Table


def set_apart(finding: str) -> str:
    """The plan that is not in the table gets a paragraph of its own."""
    if not finding.startswith(sentences.ANOTHER_PLAN):
        return finding
    return f"\n{finding} Take a worker off searches on from there, and may advise more moves for less relief."


def conclusion(table: Table, asked: Line) -> str:
    """A count is led by what it is for."""
    told = sweep_table.conclusion(table)
    if not (table.takt and table.answer and table.answer.holding):
        return told
    demand = _demand_text(asked) if asked.takt.source == "calendar" else ""
    if demand and asked.period != "shift":
        demand += f" ({working_week(asked)})"
    return f"For {demand or f'a takt of {duration(table.takt, asked)}'}: {told}"


def _demand_text(line: Line) -> str:
    """Empty unless shifts would make a takt of the demand."""
    units = demanded_units(line) if line.unit in SECONDS_PER_UNIT else None
    return f"{number(units)} {plural('unit', units)} a {line.period}" if units else ""


def unused_demand(line: Line, is_meant: bool) -> str:
    """A week is what a demand gets that names no period, so it is taken at its word only on a plant's own line."""
    is_stated = line.period != "week" or line.calendar or line.has_current_line
    if line.takt.source == "calendar" or not (is_stated or is_meant) or not (demand := _demand_text(line)):
        return ""
    if has_own_takt(line):
        return f"This takt is typed, and does not follow the demand of {demand}." if is_meant else ""
    return f"This takt is worked back from the present workers, and not from the demand of {demand}."


def most_output(plan: Plan) -> str:
    """With the figures of its row."""
    if units := sweep_table.units_a_shift(plan):
        return f"{counted(units, 'unit')} a shift"
    return f"a takt of {rounded_up(plan.line.launch_interval)} {plan.line.unit or ''}".strip()
