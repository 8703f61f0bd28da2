"""The answer to 'How many workers?' in words, for the window and the terminal alike."""

from mmal_desktop.analysis.labour import labour, paid_hours
from mmal_desktop.model.line import Line
from mmal_desktop.model.staffing import Staffing
from mmal_desktop.model.words import TERMS, counted, duration, mix, money, number
from mmal_desktop.wording.answer import conveyor_text, variation_text
from mmal_desktop.wording.figures import relief_a_shift


def headline(answer: Staffing) -> str:
    workers = counted(answer.workers, "worker")
    if fewer := answer.renumbered:
        closed = [station for station in fewer.line.closed_stations if station not in answer.line.closed_stations]
        return f"{counted(len(fewer.workers), 'worker')}, if you close {counted(len(closed), 'station')}."
    if answer.proven:
        return f"{workers}, and no plan has fewer."
    return (
        f"{workers}; {'as few as ' * (answer.workers - answer.lower_bound > 1)}{answer.lower_bound:,} may be possible."
    )


def findings(answer: Staffing, allowance: float) -> list[str]:
    """Why no plan has fewer, and what that means where times vary and for today's line."""
    line, found = answer.line, []
    if answer.renumbered:
        found.append(f"With none closed, it takes at least {answer.lower_bound:,}: {answer.reason}")
    elif answer.reason:
        found.append(f"Why at least {answer.lower_bound:,}: {answer.reason}")
    if not answer.renumbered and (idle := sum(not worker.tasks for worker in answer.plan.workers)):
        found.append(f"This plan has {counted(idle, 'station')} with no task. Close those to save their workers.")
    if answer.counts:
        within, share = answer.fewest_within(allowance), f"{number(100 * allowance)}% of the work"
        if within is None:
            found.append(f"As times vary, relief stays above {share} with up to {len(answer.counts[-1].workers):,}.")
        elif within is answer.counts[0]:
            found.append(f"As times vary, relief with {len(within.workers):,} stays within {share}.")
        else:
            found.append(
                f"As times vary, it takes {counted(len(within.workers), 'worker')} to keep relief within {share}."
            )
    if (off := answer.take_off) and off.plan:
        moves = counted(len(off.plan.moved_tasks), "task")
        found.append(
            f"To go from {off.today:,} workers to {off.today - 1:,}, close s{off.closed[1:]} and move {moves}."
        )
    elif off and off.today < answer.lower_bound:
        found.append(f"The present {counted(off.today, 'worker')} cannot hold this takt, so none can be taken off.")
    elif off:
        can = "No worker can be taken" if off.today == answer.lower_bound else "No way was found to take a worker"
        found.append(f"{can} off the present {off.today:,}.")
    elif line.has_current_line:
        found.append(f"This plan moves {counted(len(answer.plan.moved_tasks), 'task')}.")
    return found


def assumed(line: Line, asked: Line, max_moves: int | None) -> str:
    """What the count rests on. `asked` is the line as the user has it, whose takt may follow from its workers."""
    takt = f"Takt {duration(line.launch_interval, line)}"
    if asked.takt.source == "efficiency":
        takt += (
            f", which is {counted(len(asked.stations), 'worker')} at {number(100 * asked.takt.efficiency)}% efficiency"
        )
    cycle = f" A cycle of {counted(line.cycle.units, 'unit')} repeats: {mix(line, line.cycle.counts)}."
    cycle *= not line.is_single_model
    kept = ["the rules"] * line.has_rules + [f"a limit of {counted(max_moves or 0, 'move')}"] * (max_moves is not None)
    count = "The count is for one worker a station, with no overflow at standard times"
    count += f", within {' and '.join(kept)}." if kept else "."
    return f"{takt}. {conveyor_text(line)}{cycle} {count}" + f" {variation_text(line)}" * line.times_vary


def count_table(answer: Staffing, allowance: float) -> tuple[list[tuple[str, str]], list[list[str]]]:
    """Each column's heading and meaning, and a row for each count."""
    has_wage, within = answer.line.costs.wage is not None, answer.fewest_within(allowance)
    headings = [
        ("Workers", "The number of stations, with one worker each."),
        ("Relief a shift", f"The least that a short search found. {TERMS['relief'].meaning}"),
        ("Of the work", "Relief as a share of all work. ✓ marks the fewest workers within the allowance."),
        ("Cost a year", "Wages and relief.")
        if has_wage
        else ("Paid hours", "Wages and relief for one shift, in hours of wages."),
    ]
    rows = []
    for plan in answer.counts:
        line, cost = plan.line, labour(plan)
        share = plan.relief / (line.work_per_unit or 1)
        rows.append(
            [
                f"{'✓ ' * (plan is within)}{len(plan.workers):,}",
                relief_a_shift(plan.relief, line),
                f"{share:.2%}",
                money(cost.per_year) if cost else f"{paid_hours(plan):,.1f}",
            ]
        )
    return headings, rows
