"""What there is to say about a list of orders and its sequence."""

import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mmal_desktop.analysis.orders.holding import stale_holds
from mmal_desktop.common.noise import NOISE
from mmal_desktop.common.words import counted, listed
from mmal_desktop.orders import counting
from mmal_desktop.orders.clock import Clock
from mmal_desktop.orders.lateness import deadlines
from mmal_desktop.orders.order_list import Hold, OrderList, RatioRule, SequenceGoal
from mmal_desktop.orders.relief import shortest_call
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.timing.rounds import time_between
from mmal_desktop.wording.moments import date_text, launch_time, relief_text, time_text, work_text

GOAL_TITLES: dict[SequenceGoal, str] = {
    "lateness": "Keep the due dates",
    "overflow": "Little relief work",
    "rules": "Keep the rules",
    "colours": "Few colour changes",
    "minor-rules": "Keep the minor rules",
    "calls": "Few relief calls at once",
    "spread": "Even spread",
}
_AT_ONCE = "Pairs of calls at once"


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
    applies |= {"calls": has_line, "lateness": has_line and orders.has_due_dates}
    return [goal for goal in orders.ranking if applies.get(goal, any(rule.goal == goal for rule in orders.rules))]


def figures(found: Sequencing) -> list[Figure]:
    """Of the goals that have one, as they are ranked."""
    rows = []
    for goal in goals_of(found.orders, has_line=bool(found.loaded)):
        if goal == "overflow" and found.loaded:
            overflow, units = found.overflow or 0.0, int(np.count_nonzero(found.overflow_by_place))
            rows.append(Figure("Relief work", overflow, relief_text(overflow, found.loaded), is_time=True))
            rows.append(Figure("Orders that need relief", units, f"{units:,}"))
        elif goal == "colours":
            rows.append(Figure("Colour changes", found.colour_changes, f"{found.colour_changes:,}"))
        elif goal == "lateness" and found.days_late is not None:
            late, days = found.late_orders or 0, int(found.days_late.sum())
            rows += [Figure("Late orders", late, f"{late:,}"), Figure("Total days late", days, f"{days:,}")]
        elif goal == "calls":
            rows.append(Figure(_AT_ONCE, found.pairs_at_once, f"{found.pairs_at_once:,}"))
        elif goal in ("rules", "minor-rules"):
            counts = zip(found.orders.rules, found.rule_violations, strict=True)
            total = sum(count for rule, count in counts if rule.goal == goal)
            rows.append(Figure("Rule violations" if goal == "rules" else "Minor rule violations", total, f"{total:,}"))
    return rows


def verdict(found: Sequencing, subject: str = "This sequence") -> str:
    """One sentence on the goals that apply."""
    parts = []
    if (late := found.late_orders) is not None:
        parts.append(counted(late, "late order") if late else "no late order")
    if found.loaded:
        units = counted(int(np.count_nonzero(found.overflow_by_place)), "order")
        work = f"{relief_text(found.overflow or 0, found.loaded)} of relief work on {units}"
        none = "no relief work at standard times" if found.loaded.instance.times_vary else "no relief work"
        parts.append(work if found.overflow else none)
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
    """What no sequence can mend, and what cannot be counted."""
    return [*overloads(found.orders), *_about_dates(found), *(_about_work(found) if found.loaded else ())]


def _about_dates(found: Sequencing) -> list[str]:
    orders, clock = found.orders, found.loaded.clock if found.loaded else None
    told = [
        f"The takt or the shifts have changed, so '{hold.what}' is not held until its time. Sequence the orders again."
        for hold, place in stale_holds(orders, clock).items()
        if place > hold.place
    ]
    if known := deadlines(orders, found.loaded):
        if days := known.least(orders.sequence, orders.launched):
            told.append(f"Not all due dates can be kept: any sequence is late by {counted(days, 'day')} in all.")
    elif orders.has_due_dates and found.loaded:
        need = "you give the date on which this list is built" if clock else "the line has its time unit and its shifts"
        told.append(f"The due dates are not counted until {need}.")
    return told


@lru_cache(maxsize=3)
def _about_work(found: Sequencing) -> list[str]:
    assert found.loaded
    loaded, before, workers = found.loaded, len(found.orders.before), found.loaded.workers
    variants, cut_off = found.launches[before:], found.timed.cut_off[:, before:]
    counts, crews = np.bincount(variants, minlength=loaded.work.shape[1]), [loaded.crews[at] for at in loaded.crew_of]
    told = []
    if hurried := int(cut_off.any(axis=0).sum()):
        where = listed(workers[worker].name for worker in np.flatnonzero(cut_off.any(axis=1)))
        cause = f"a machine or a cure is cut short at {where}, and no relief worker can hurry that"
        told.append(f"On {counted(hurried, 'order')} {cause}.")
    tasks = loaded.task_work @ counts / len(variants)
    means = tasks + time_between(loaded.instance, workers, variants.tolist()).sum(axis=1)
    # A worker may end the list as far behind as the station is long, which takes up a slight excess.
    rooms = [crew.takt + crew.copies * max(0.0, crew.span - crew.takt) / len(variants) for crew in crews]
    is_slow = (means > rooms) & found.overflows.any(axis=1)
    if slow := [workers[worker].name for worker in np.flatnonzero(is_slow)]:
        told.append(f"These orders average more than a takt of work at {listed(slow)}, so any sequence needs relief.")
    spans = np.array([crew.span for crew in crews])[:, None]
    is_long = (loaded.work > spans * (1 + NOISE)) & (counts > 0)
    if units := int(counts[is_long.any(axis=0)].sum()):
        where = listed(workers[worker].name for worker in np.flatnonzero(is_long.any(axis=1)))
        least = relief_text(float(((loaded.work - spans) * is_long).sum(axis=0) @ counts), loaded)
        cause = f"{counted(units, 'order')} bring{'s' if units == 1 else ''} more work than fits in {where}"
        told.append(f"{least} of relief work is there in any sequence: {cause}. Only another balance mends that.")
    return told


def relief_places(found: Sequencing, place: int, most: int | None = None) -> str:
    """'Station 3: 12 s; Station 7: 4 s', without what is too short for a call. Of more than `most`, the longest."""
    assert found.loaded
    own, loaded = found.overflows[:, place], found.loaded
    called = np.flatnonzero((own > 0) & (own >= shortest_call(found.orders, loaded) * (1 - NOISE))).tolist()
    named = called if most is None else sorted(sorted(called, key=lambda worker: -own[worker])[:most])
    text = "; ".join(f"{loaded.workers[w].label}: {work_text(own[w], loaded)}" for w in named)
    return f"{text}; and {len(called) - len(named):,} more" if named != called else text


def hold_text(orders: OrderList, clock: Clock | None, hold: Hold) -> str:
    """'GPS (24 orders) waits until 10:30, place 91'."""
    count = len(orders.waiting_for(hold))
    time = f"{time_text(orders, clock, hold.until)}, " if clock and hold.until is not None else ""
    what = hold.what if hold.ids == (hold.what,) else f"{hold.what} ({counted(count, 'order')})"
    return f"{what} waits until {time}place {hold.place:,}"


def left_over_text(orders: OrderList, clock: Clock) -> str:
    """For a list that ends on its second working day, and so may have been meant for one."""
    days = clock.day_of(clock.seconds(np.arange(len(orders.orders))))
    return f"The first day has no room for {counted(int(days.sum()), 'order')}." if days[-1] == 1 else ""


def stretch_text(found: Sequencing, stretch: range) -> str:
    """'Places 1 to 25, from 06:00 to 07:12', for places from 0."""
    places = f"Places {stretch.start + 1:,} to {stretch.stop:,}"
    if not (found.loaded and (clock := found.loaded.clock)):
        return places
    first, last = (launch_time(found.orders, clock, place) for place in (stretch.start + 1, stretch.stop))
    time, _, day = first.partition(" on ")
    return f"{places}, from {time if last.endswith(day) else first} to {last}"


def broken_rules(found: Sequencing, place: int) -> str:
    texts = [rule_text(found.orders.rules[rule]) for rule in np.flatnonzero(found.offenders[:, place])]
    batch = f"at most {found.orders.longest_batch} of one colour in a row"
    return "; ".join([*texts, batch] if found.past_the_batch[place] else texts)


def against_given(found: Sequencing, given: Sequencing) -> str:
    subject = "As given, with nothing held back, it" if found.orders.holds else "As given, it"
    return verdict(given, subject).replace(" has ", " had ", 1) if figures(found) else ""


def setbacks(found: Sequencing, before: Sequencing) -> str:
    """What a change has made worse."""
    pairs, ranking = zip(figures(before), figures(found), strict=False), found.orders.ranking
    untold = _AT_ONCE if ranking.index("calls") > ranking.index("overflow") else ""
    worse = [
        f"{new.title} rose from {old.text} to {new.text}."
        for old, new in pairs
        if new.value > old.value and new.text != old.text and new.title != untold
    ]
    return " ".join([*worse, "Sequence may do better, by moving more orders."]) if worse else ""


def order_facts(found: Sequencing, place: int, most_workers: int | None = None) -> list[str]:
    """Sentences on the order at a place, from 0."""
    order = found.in_turn[place]
    makeup = ", ".join(filter(None, [order.model, order.colour, *order.options]))
    clock = found.loaded.clock if found.loaded else None
    when = f", {launch_time(found.orders, clock, place + 1)}" if clock else ""
    facts = [f"Place {place + 1:,}{when}: order {order.id}."]
    if place < found.orders.launched or order.is_fixed:
        facts.append("Launched." if place < found.orders.launched else "Locked.")
    else:
        limits = ("Not before", int(found.orders.earliest[found.places[place]])), ("Not after", order.latest)
        facts += [f"{words} place {limit:,}." for words, limit in limits if limit]
    if order.due:
        days = 0 if found.days_late is None else int(found.days_late[place])
        is_a_day = order.due.time() == datetime.time()
        due = date_text(order.due.date() - datetime.timedelta(is_a_day)) + ("" if is_a_day else f" {order.due:%H:%M}")
        facts.append(f"Due {due}, and {counted(days, 'day')} late." if days else f"Due {due}.")
    if found.loaded and (relief := relief_places(found, place, most_workers)):
        facts.append(f"Needs relief at {relief}.")
    if broken := broken_rules(found, place):
        facts.append(f"Breaks the rule {broken}.")
    return facts + ([f"{makeup}."] if makeup else [])
