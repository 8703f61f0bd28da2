"""A plan's figures as rows of text, and its gain over today's line."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from mmal_desktop.analysis.equipment import class_shares, has_value_added
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.analysis.labour import labour
from mmal_desktop.analysis.measures import (
    BUNCHING,
    LEAD_OR_LAG,
    LONGEST_RUN,
    MOVES,
    SHIFT_RELIEF,
    main_measures,
    option_gaps,
    value_of,
)
from mmal_desktop.analysis.unattended import curing_stations
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.terms import TERMS
from mmal_desktop.common.words import counted, listed, money, number, plural, rounded
from mmal_desktop.line.line import Line
from mmal_desktop.line.output import output_text
from mmal_desktop.line.unit_words import mix
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.durations import duration, floor_duration, lengths_in_takts, unit_of
from mmal_desktop.problem.goals import Measure
from mmal_desktop.problem.rules import task_name
from mmal_desktop.timing.rounds import Gap
from mmal_desktop.wording.crews import crew_words
from mmal_desktop.wording.further_times import between_share, between_terms
from mmal_desktop.wording.goals import goal_amount, relief_a_shift

_SMALL_NUMBERS = "no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"


@dataclass(frozen=True)
class Row:
    """One figure of a plan, for any summary."""

    key: str
    title: str
    value: float
    unit: str
    text: str
    """The value with its unit."""
    meaning: str


def figure_rows(plan: Plan, units: int | None = None, *, in_full: bool = False) -> list[Row]:
    """Relief and its cost, the objectives, then the plant's measures. `in_full` adds those that the goal passes over.

    What is per cycle is given for a cycle of `units` if that is not the plan's own, so that plans can be compared.
    """
    rows, passed_over = _all_rows(plan, units or plan.instance.cycle.units), plan.goal.passed_over
    return sorted(
        (row for row in rows if in_full or row.key not in passed_over), key=lambda row: row.key in passed_over
    )


def _all_rows(plan: Plan, units: int) -> list[Row]:
    line, figures, time = plan.line, plan_figures(plan), unit_of(plan.line)
    scale = units / plan.instance.cycle.units

    def row(key: str, value: float, unit: str, text: str | None = None) -> Row:
        title, meaning = _OWN_TERMS.get(key) or (TERMS[key].title, TERMS[key].meaning)
        return Row(key, title, value, unit, text or f"{number(value)} {unit}".strip(), meaning)

    def per_cycle(key: str, value: float) -> Row:
        return row(key, value * scale, f"{time} per {'unit' if units == 1 else 'cycle'}")

    def measured(measure: Measure) -> Row:
        value, unit = value_of(plan, measure, units), measure.unit_on(line)
        if units == 1:
            unit = unit.replace("per cycle", "per unit")
        text = measure.text(value, line) if measure.is_count else f"{measure.figure(value)} {unit}".strip()
        return row(measure.key, value, unit, text)

    minutes = value_of(plan, SHIFT_RELIEF, units)
    rows = [row("shift_relief", minutes, "min per shift", relief_a_shift(plan.relief, line))]
    if cost := labour(plan):
        rows += [] if cost.per_unit is None else [row("unit_cost", cost.per_unit, "", money(cost.per_unit))]
        rows.append(row("yearly_cost", cost.per_year, "", money(cost.per_year)))
    load, busiest = figures.mean_loads[figures.bottleneck], plan.workers[figures.bottleneck]
    heaviest = f"{floor_duration(load, line)} per unit" + (
        f" in each of {busiest.copies} copies" if busiest.copies > 1 else ""
    )
    if (cycle := figures.machine_loads[figures.bottleneck]) > load:
        machine = f"the machine of task {task_name(line, figures.machines[figures.bottleneck])}"
        heaviest = f"{machine}, {floor_duration(cycle, line)}{heaviest.removeprefix(floor_duration(load, line))}"
    efficiency = f"{plan.instance.efficiency:.1%}" + (": too few workers" if plan.instance.is_overloaded else "")
    if between := plan.between.sum() / plan.headcount / line.launch_interval:
        efficiency += f"; {plan.instance.efficiency + between:.1%} with the time between tasks"
    _, deviation, *steadiness = main_measures(plan.goal, plan.instance)
    rows += [
        row(room_key(line), room := float(figures.spare.min()), time, floor_duration(room, line)),
        measured(deviation),
        per_cycle("utility_work", plan.utility_work),
        *map(measured, steadiness),
    ]
    if BUNCHING in steadiness:
        rows[-1] = replace(rows[-1], text=f"{rows[-1].text}, {_most_bunched(plan)}")
    parts = figures.utility_parts
    rows += [per_cycle(key, float(parts[key].sum())) for key in ("overflow", "end_of_cycle") if key in parts]
    rows += [
        per_cycle("repeating_overflow", figures.repeating_overflow),
        row("efficiency", plan.instance.efficiency, "", efficiency),
        row("bottleneck", busiest.station + 1, "station number", f"{busiest.label}, {heaviest}"),
        per_cycle("idle", figures.idle),
    ]
    if line.gaps is not None:
        rows[-1] = replace(rows[-1], meaning=f"{rows[-1].meaning} Time between tasks is work, and not part of it.")
    for kind, term in between_terms(line).items():
        amount = float(plan.between[:, kind].sum())
        text = f"{duration(rounded(amount, 3), line)} per unit, {between_share(plan, kind)} of the workers' time"
        rows.append(Row(Gap._fields[kind], term.title, amount, f"{time} per unit", text, term.meaning))
    if has_value_added(line):
        shares = class_shares(line, between=float(plan.between.sum()))
        others = "".join(f"; {name or 'no class'} {share:.0%}" for name, share in [*shares.items()][1:] if share)
        others += f"; between tasks {1 - sum(shares.values()):.0%}" if plan.between.any() else ""
        rows.append(row("value_added", shares["value-added"], "", f"{shares['value-added']:.0%}{others}"))
    if may_wait(line):
        waiting = float(figures.mean_waits.sum())
        rows.append(row("waiting", waiting, f"{time} per unit", f"{floor_duration(waiting, line)} per unit"))
    if plan.instance.has_launch_order:
        rows += map(measured, (LEAD_OR_LAG, LONGEST_RUN))
    if empty := sorted(set(figures.empty_stations).difference(curing_stations(plan))):
        rows.append(row("empty_stations", len(empty), "stations", f"S{station_numbers(plan.line, empty)[1:]}"))
    return rows


def _most_bunched(plan: Plan) -> str:
    name = plan.line.offer.used_in_order[option_gaps(plan.line, np.array([plan.sequence])).argmax()]
    return f"for {name}" if any(option.name == name for option in plan.line.offer.named) else f"for task {name}"


def room_key(line: Line) -> str:
    """The term for `Figures.spare` on this line."""
    return "spare" if line.has_unattended_times else "room"


def may_wait(line: Line) -> bool:
    return len(line.crewing.seats) > 1 or line.has_unattended_times


def setting_rows(plan: Plan) -> list[Row]:
    """What a plan was found for, which tells pinned plans apart."""
    line, spans = plan.line, plan.line.station_spans / plan.line.launch_interval
    crews = crew_words(line)
    demand, built = mix(line.models, line.demand or (1,)), line.units_per_shift
    moves = len(plan.moved_tasks)
    return [
        Row("workers", "Workers", plan.headcount, "", str(plan.headcount), f"{crews.where.capitalize()}."),
        *(
            [Row("moves", MOVES.term.title, moves, "", f"{moves:,}", MOVES.term.meaning)]
            if line.has_current_line
            else []
        ),
        Row("demand", "Demand", sum(line.demand or (1,)), "units", demand, f"Units of each model a {line.period}."),
        Row(
            "takt",
            "Takt",
            line.launch_interval,
            unit_of(line),
            duration(line.launch_interval, line),
            TERMS["takt"].meaning,
        ),
        *(
            [Row("output", "Units a shift", built, "units", output_text(built), "What the takt builds.")]
            if built
            else []
        ),
        *(
            [Row("stations", "Stations", len(line.stations), "", crews.copies, "With any copies.")]
            if crews.copies
            else []
        ),
        Row("length", "Station length", spans.max(), "takts", lengths_in_takts(line), TERMS["station_length"].meaning),
        Row(
            "variation", "Variation", line.variation, "", f"{number(100 * line.variation)}%", TERMS["variation"].meaning
        ),
    ]


def gain_text(plan: Plan, today: Plan) -> str:
    """What a plan gains or loses against today's line, and what it takes to get there."""
    if plan == today and not plan.moved_tasks and plan.headcount == today.headcount:
        return "This is today's line."
    against = (
        "today" if today.headcount == plan.headcount else f"today's {counted(today.headcount, 'worker')} at this takt"
    )
    if not (plan.instance.is_single_model or plan.instance.todays_launches):
        against += " in an unplanned order" if plan.line.is_sampled else " with the models evenly mixed"
    staff = "" if today.headcount == plan.headcount else f"{headcount_change(plan, today, 'worker')}, and "
    opening, moves = f"Against {against}: {staff}", moves_text(plan)
    line, goal, before = plan.line, plan.goal, today.value(plan.goal, len(plan.sequence))
    saved = before - plan.goal_value
    if abs(saved) <= FIGURE_NOISE * line.launch_interval:
        return f"{opening}the same {goal.noun}, with {moves}."
    # Of next to nothing, a rise would be thousands of percent.
    share = f" ({_percentage(abs(saved) / before)})" if abs(saved) <= before else ""
    amount, per = goal_amount(goal, abs(saved), line)
    return f"{opening}{amount}{share} {'less' if saved > 0 else 'more'} {goal.noun} {per}, with {moves}."


def moves_text(plan: Plan) -> str:
    return f"{counted(len(plan.moved_tasks), 'task')} moved" if plan.moved_tasks else "no task moved"


def headcount_change(plan: Plan, today: Plan, noun: str = "") -> str:
    """'two fewer', or with a noun 'one worker more'. A small number is a word, to stand apart from the headcount."""
    gap = abs(plan.headcount - today.headcount)
    count = _SMALL_NUMBERS[gap] if gap < len(_SMALL_NUMBERS) else f"{gap:,}"
    words = count, noun and plural(noun, gap), "fewer" if plan.headcount < today.headcount else "more"
    return " ".join(filter(None, words))


def _percentage(share: float) -> str:
    """Only all of it reads as 100%, and nothing as 0%."""
    return f"{share:,.0%}" if 0.01 <= share <= 0.99 or share >= 1 else "under 1%" if share < 0.01 else "over 99%"


def station_numbers(line: Line, stations: Sequence[int], most: int = 6) -> str:
    """'station 3', 'stations 3 and 7', or how many there are with the first few."""
    names = list(map(line.station_tag, stations))
    if len(names) == 1:
        return f"station {names[0]}"
    if len(names) > most:
        return f"{len(names)} stations ({', '.join(names[: most - 1])}, …)"
    return f"stations {listed(names, most=most)}"


_OWN_TERMS = {
    "shift_relief": ("Relief a shift", "The time that relief workers spend helping in one shift, at all stations."),
    "unit_cost": (
        "Labour cost a unit",
        "Wages for whole shifts, and relief, over the units built for the demand.",
    ),
    "yearly_cost": ("Labour cost a year", "Wages for whole shifts, and relief on the units built, for 52 weeks."),
    "bottleneck": (
        "Bottleneck",
        "The station with the most work on an average unit. It sets the fastest pace that the line can keep.",
    ),
    "idle": ("Idle time", "The time that all workers together have no task to work on."),
    "empty_stations": ("Empty stations", "Stations without a task. The line could run without their workers."),
}
