"""The answer to 'How many workers?' in words, for the window and the terminal alike."""

from mmal_desktop.analysis.labour import labour, paid_hours
from mmal_desktop.model.line import Line
from mmal_desktop.model.scarcity import scarcity_words
from mmal_desktop.model.staffing import Staffing
from mmal_desktop.model.words import TERMS, counted, duration, listed, mix, money, number, unit_name
from mmal_desktop.wording.answer import conveyor_text, variation_text
from mmal_desktop.wording.figures import relief_a_shift
from mmal_desktop.wording.options import sample_text


def headline(answer: Staffing) -> str:
    workers = counted(answer.workers, "worker")
    if fewer := answer.renumbered:
        closed = [station for station in fewer.line.closed_stations if station not in answer.line.closed_stations]
        return f"{counted(fewer.headcount, 'worker')}, if you close {counted(len(closed), 'station')}."
    count, noun = answer.workers, " workers" * answer.line.has_crews
    if answer.line.has_crews:
        workers += f" on {counted(answer.stations, 'station')}"
        count, noun = (count, noun) if answer.fewest == "workers" else (answer.stations, " stations")
    if answer.proven:
        return f"{workers}, and no plan has fewer{noun}."
    noun = noun.removesuffix("s" * (answer.lower_bound == 1))
    return f"{workers}; {'as few as ' * (count - answer.lower_bound > 1)}{answer.lower_bound:,}{noun} may be possible."


def findings(answer: Staffing, allowance: float) -> list[str]:
    """Why no plan has fewer, and what that means where times vary and for today's line."""
    line, found = answer.line, []
    least = answer.lower_bound if answer.fewest == "workers" else 0
    if answer.renumbered:
        found.append(f"With none closed, it takes at least {answer.lower_bound:,}: {answer.reason}")
    elif answer.reason:
        found.append(f"Why at least {answer.lower_bound:,}: {answer.reason}")
    found += [_why_copied(line, *copied) for copied in answer.copied]
    found += _needless_copies(answer)
    if not answer.renumbered and (idle := len(line.stations) - len(set(answer.plan.assignment))):
        found.append(f"This plan has {counted(idle, 'station')} with no task. Close those to save their workers.")
    if answer.counts:
        within, share = answer.fewest_within(allowance), f"{number(100 * allowance)}% of the work"
        if within is None:
            found.append(f"As times vary, relief stays above {share} with up to {answer.counts[-1].headcount:,}.")
        elif within is answer.counts[0]:
            found.append(f"As times vary, relief with {within.headcount:,} stays within {share}.")
        else:
            found.append(
                f"As times vary, it takes {counted(within.headcount, 'worker')} to keep relief within {share}."
            )
    if (off := answer.take_off) and off.plan:
        moves = counted(len(off.plan.moved_tasks), "task")
        closing = f"close s{off.closed[1:]} and " * bool(off.closed)
        found.append(f"To go from {off.today:,} workers to {off.plan.headcount:,}, {closing}move {moves}.")
    elif off and off.today < least:
        found.append(f"The present {counted(off.today, 'worker')} cannot hold this takt, so none can be taken off.")
    elif off:
        can = "No worker can be taken" if off.today == least else "No way was found to take a worker"
        found.append(f"{can} off the present {off.today:,}.")
    elif line.has_current_line:
        found.append(f"This plan moves {counted(len(answer.plan.moved_tasks), 'task')}.")
    return found


def _why_copied(line: Line, place: int, task: int) -> str:
    own, copies = line.tasks[task], line.stations[place].copies
    longest = max(line.launched_models, key=line.times[task].__getitem__)
    takes = duration(line.times[task, longest], line) + f" on {unit_name(line, longest, [task])}" * (
        not line.is_single_model
    )
    cause = f"task {own.label} ({takes}){', with those that share its station,' * bool(own.together)}"
    return f"{line.station_label(place)} has {copies} copies, which take units in turn: {cause} is too long for one."


def _needless_copies(answer: Staffing) -> list[str]:
    """The user's own, if the long tasks have ended up on another station."""
    line, given = answer.line, dict(answer.copied)
    return [
        f"{line.station_label(place)} keeps the {station.copies} copies that you set. Clear them for a free choice."
        for place, station in enumerate(line.stations)
        if given and station.copies > 1 and place not in given
    ]


def assumed(line: Line, asked: Line, max_moves: int | None) -> str:
    """What the count rests on. `asked` is the line as the user has it, whose takt may follow from its workers."""
    takt = f"Takt {duration(line.launch_interval, line)}"
    if asked.takt.source == "efficiency":
        takt += (
            f", which is {counted(asked.worker_count, 'worker')} at {number(100 * asked.takt.efficiency)}% efficiency"
        )
    cycle = f" A cycle of {counted(line.cycle.units, 'unit')} repeats: {mix(line, line.cycle.counts)}."
    cycle = f" This is for {sample_text(line)}." if line.is_sampled else cycle * (not line.is_single_model)
    kept = ["the rules"] * any(task.has_rules for task in line.tasks) + scarcity_words(line)
    kept += [f"a limit of {counted(max_moves or 0, 'move')}"] * (max_moves is not None)
    crew = f"up to {most} workers" if (most := max(line.crewing.most)) > 1 else "one worker"
    count = f"The count is for {crew} a station, with no overflow at standard times"
    count += f", within {listed(kept)}." if kept else "."
    return f"{takt}. {conveyor_text(line)}{cycle} {count}" + f" {variation_text(line)}" * line.times_vary


def count_table(answer: Staffing, allowance: float) -> tuple[list[tuple[str, str]], list[list[str]]]:
    """Each column's heading and meaning, and a row for each count."""
    has_wage, within = answer.line.costs.wage is not None, answer.fewest_within(allowance)
    headings = [
        ("Workers", "On the whole line."),
        ("Relief a shift", f"The least that a short search found. {TERMS['relief'].meaning}"),
        ("Of the work", "Relief as a share of all work. ✓ marks the fewest workers within the allowance."),
        ("Cost a year", "Wages and relief.")
        if has_wage
        else ("Paid hours", "Wages and relief for one shift, in hours of wages."),
    ]
    if has_crews := answer.line.has_crews:
        headings.insert(1, ("Stations", "More stations mean less waiting, and so less relief."))
    rows = []
    for plan in answer.counts:
        line, cost = plan.line, labour(plan)
        share = plan.relief / (line.work_per_unit or 1)
        rows.append(
            [
                f"{'✓ ' * (plan is within)}{plan.headcount:,}",
                *[f"{len(line.stations):,}"] * has_crews,
                relief_a_shift(plan.relief, line),
                f"{share:.2%}",
                money(cost.per_year) if cost else f"{paid_hours(plan):,.1f}",
            ]
        )
    return headings, rows
