"""What there is to say about a list of orders and its sequence."""

from typing import NamedTuple

import numpy as np

from mmal_desktop.analysis.launch_list import launch_times
from mmal_desktop.common.words import clock_text, counted, listed
from mmal_desktop.line.line import Line
from mmal_desktop.orders import counting
from mmal_desktop.orders.order_list import OrderList, RatioRule, SequenceGoal
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.problem.durations import duration

GOAL_TITLES: dict[SequenceGoal, str] = {
    "overflow": "Little relief work",
    "rules": "Keep the rules",
    "colours": "Few colour changes",
    "minor-rules": "Keep the minor rules",
    "spread": "Even spread",
}


class Figure(NamedTuple):
    title: str
    value: float
    text: str
    is_time: bool = False


def balance_used(*, is_todays: bool, plan_name: str = "the chosen plan") -> str:
    return f"Relief is counted on {'the stations of today' if is_todays else plan_name}."


def rule_text(rule: RatioRule) -> str:
    return f"{rule.option}: at most {rule.most} in {rule.window}"


def contents(orders: OrderList) -> str:
    """'400 orders with 3 models, 12 options and 6 colours'."""
    counts = (len(orders.models), "model"), (len(orders.options), "option"), (len(orders.colours), "colour")
    parts = listed(counted(*count) for count in counts if count[0])
    before = f", after {counted(len(orders.before), 'unit')} already on the line" if orders.before else ""
    launched = f", {orders.launched:,} launched" if orders.launched else ""
    return counted(len(orders.orders), "order") + (f" with {parts}" if parts else "") + before + launched


def goals_of(orders: OrderList, *, has_line: bool) -> list[SequenceGoal]:
    """Those that apply, as they are ranked."""
    applies = {"overflow": has_line, "colours": bool(orders.colours), "spread": True}
    return [goal for goal in orders.ranking if applies.get(goal, any(rule.goal == goal for rule in orders.rules))]


def figures(found: Sequencing) -> list[Figure]:
    """Of the goals that have one, as they are ranked."""
    rows = []
    for goal in goals_of(found.orders, has_line=bool(found.loaded)):
        if goal == "overflow" and found.loaded:
            overflow, units = found.overflow or 0.0, int(np.count_nonzero(found.overflow_by_place))
            rows.append(Figure("Relief work", overflow, duration(overflow, found.loaded.instance), is_time=True))
            rows.append(Figure("Orders that need relief", units, f"{units:,}"))
        elif goal == "colours":
            rows.append(Figure("Colour changes", found.colour_changes, f"{found.colour_changes:,}"))
        elif goal != "spread":
            counts = zip(found.orders.rules, found.rule_violations, strict=True)
            total = sum(count for rule, count in counts if rule.goal == goal)
            rows.append(Figure("Rule violations" if goal == "rules" else "Minor rule violations", total, f"{total:,}"))
    return rows


def verdict(found: Sequencing, subject: str = "This sequence") -> str:
    """One sentence on the goals that apply."""
    parts = []
    if found.loaded:
        units = counted(int(np.count_nonzero(found.overflow_by_place)), "order")
        work = f"{duration(found.overflow or 0, found.loaded.instance)} of relief work on {units}"
        parts.append(work if found.overflow else "no relief work")
    for goal, noun in (("rules", "rule violation"), ("minor-rules", "minor rule violation")):
        if counts := [
            n for rule, n in zip(found.orders.rules, found.rule_violations, strict=True) if rule.goal == goal
        ]:
            parts.append(counted(sum(counts), noun) if any(counts) else f"no {noun}")
    if found.orders.colours:
        parts.append(counted(found.colour_changes, "colour change"))
    if excess := int(found.past_the_batch.sum()):
        parts.append(f"{counted(excess, 'order')} past the longest batch")
    return f"{subject} has {listed(parts)}." if parts else "With no line and no rules, the aim is an even spread."


def overloads(orders: OrderList) -> list[str]:
    """A sentence for each rule that no sequence can keep."""
    found, run = [], orders.run(orders.sequence)
    for rule, marks in zip(orders.rules, orders.having([rule.option for rule in orders.rules]), strict=True):
        if least := counting.least_violations(orders, rule, marks[run]):
            have, count = int(marks[len(orders.before) :].sum()), len(orders.orders)
            room = rule.most * (count // rule.window) + min(rule.most, count % rule.window)
            cause = f"{have:,} of the {count:,} orders have it, and there is room for {room:,}"
            cause = cause if have > room else "the launched units leave too little room"
            cost = f"It must cost at least {counted(least, 'violation')}"
            found.append(f"The rule {rule.option} {rule.ratio} cannot be kept: {cause}. {cost}.")
    return found


def findings(found: Sequencing) -> list[str]:
    """What no sequence can mend."""
    if not found.loaded:
        return overloads(found.orders)
    line, trace, workers = found.loaded.instance, found.trace, found.loaded.workers
    work, takts = trace.end - trace.start - trace.waiting, np.array([w.copies for w in workers]) * line.launch_interval
    told = []
    if hurried := int(trace.cut_off.any(axis=0).sum()):
        where = listed(workers[worker].name for worker in np.flatnonzero(trace.cut_off.any(axis=1)))
        cause = f"a machine or a cure is cut short at {where}, and no relief worker can hurry that"
        told.append(f"On {counted(hurried, 'order')} {cause}.")
    is_slow = np.asarray(((work + trace.returns).mean(axis=1) > takts) & trace.overflow.any(axis=1))
    if slow := [workers[worker].name for worker in np.flatnonzero(is_slow)]:
        told.append(f"On these orders the mean work passes the takt at {listed(slow)}, which no sequence can mend.")
    is_long = (work > trace.spans[:, None]) & (trace.overflow > 0)
    if units := int(is_long.any(axis=0).sum()):
        where = listed(workers[worker].name for worker in np.flatnonzero(is_long.any(axis=1)))
        least = duration(((work - trace.spans[:, None]) * is_long).sum(), line)
        cause = f"{counted(units, 'order')} bring{'s' if units == 1 else ''} more work than fits in {where}"
        told.append(f"{least} of relief work is there in any sequence: {cause}. Only another balance mends that.")
    return overloads(found.orders) + told


def relief_places(found: Sequencing, place: int) -> str:
    """'Station 3: 12 s; Station 7: 4 s'."""
    assert found.loaded
    own, line = found.trace.overflow[:, place], found.loaded.instance
    return "; ".join(f"{found.loaded.workers[w].label}: {duration(own[w], line)}" for w in np.flatnonzero(own))


def broken_rules(found: Sequencing, place: int) -> str:
    texts = [rule_text(found.orders.rules[rule]) for rule in np.flatnonzero(found.offenders[:, place])]
    batch = f"at most {found.orders.longest_batch} of one colour in a row"
    return "; ".join([*texts, batch] if found.past_the_batch[place] else texts)


def against_given(found: Sequencing, given: Sequencing) -> str:
    return verdict(given, "As given, it").replace(" has ", " had ", 1) if figures(found) else ""


def launch_time_text(line: Line, place: int) -> str:
    """For a place from 1, with a space in front. Nothing if the line has no clock."""
    if (times := launch_times(line, np.array([place - 1]))) is None:
        return ""
    day = f" on day {times.days[0]}" if times.days[0] > 1 else ""
    return f" Place {place:,} is launched at {clock_text(times.clock[0] // 60)}{day}."


def setbacks(found: Sequencing, before: Sequencing) -> str:
    """What a change has made worse."""
    pairs = zip(figures(before), figures(found), strict=False)
    worse = [
        f"{new.title} rose from {old.text} to {new.text}."
        for old, new in pairs
        if new.value > old.value and new.text != old.text
    ]
    return " ".join([*worse, "Sequence may do better, by moving more orders."]) if worse else ""


def order_facts(found: Sequencing, place: int) -> list[str]:
    """Sentences on the order at a place, from 0."""
    order = found.in_turn[place]
    makeup = ", ".join(filter(None, [order.model, order.colour, *order.options]))
    facts = [f"Place {place + 1:,}: order {order.id}."]
    if place < found.orders.launched or order.is_fixed:
        facts.append("Launched." if place < found.orders.launched else "Locked.")
    else:
        limits = ("Not before", order.earliest), ("Not after", order.latest)
        facts += [f"{words} place {limit:,}." for words, limit in limits if limit]
    if found.loaded and (relief := relief_places(found, place)):
        facts.append(f"Needs relief at {relief}.")
    if broken := broken_rules(found, place):
        facts.append(f"Breaks the rule {broken}.")
    return facts + ([f"{makeup}."] if makeup else [])
