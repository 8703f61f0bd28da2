"""Invented lists of orders, and their figures by the definitions, with no code of the product's."""

import itertools
import random
from dataclasses import replace

from mmal_desktop.analysis.orders.loading import loaded_on
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.orders.order_list import Order, OrderList, RatioRule
from mmal_desktop.problem.tasks import Task
from tests.crews import crew_line, crew_plan, plain_schedule
from tests.lines import random_line, random_plan

OPTIONS = "roof", "bar", "rack"


def random_orders(seed, count, models=()):
    """With any of: earlier units, launched orders, places, colours, a longest batch, and rules of both ranks."""
    rng = random.Random(seed)
    colours = ["red", "blue", "white"][: rng.choice((0, 2, 3))] or [""]

    def order(name):
        options = tuple(option for option in OPTIONS if rng.random() < 0.45)
        return Order(name, rng.choice(models or [""]), options, rng.choice(colours), row=f"row {name}")

    orders, launched = [order(str(number)) for number in range(count)], rng.choice((0, 0, 2))
    hidden = [*range(launched), *rng.sample(range(launched, count), count - launched)]
    for place, index in enumerate(hidden, 1):
        if seed % 3 == 0 and rng.random() < 0.25:
            earliest, latest = max(1, place - rng.choice((0, 2, 9))), place + rng.choice((0, 3, 9))
            orders[index] = replace(orders[index], earliest=earliest, latest=latest)
    longest = max(len([*run]) for _, run in itertools.groupby(orders[index].colour for index in hidden))
    windows = [rng.choice((1, 2, 3, 5, 19, 40)) for _ in range(rng.randrange(5))]
    rules = (RatioRule(rng.choice(OPTIONS), rng.randrange(q // 2 + 1), q, rng.random() < 0.4) for q in windows)
    return OrderList(
        orders=tuple(orders),
        options=OPTIONS,
        before=tuple(order(f"b{number}") for number in range(rng.choice((0, 1, 4)))),
        rules=tuple(rules),
        longest_batch=longest if rng.random() < 0.5 else None,
        ranking=(*rng.sample(("overflow", "rules", "colours", "minor-rules"), 4), "lateness", "calls", "spread"),
        whole_windows=rng.random() < 0.3,
        launched=launched,
        tolerated=OPTIONS,
    )


def random_plan_for_orders(seed):
    """By turns none, one with a worker a station, and one with crews."""
    if seed % 4 == 0:
        return None
    line = crew_line(seed, models=3) if seed % 4 == 1 else random_line(seed)
    line = replace(line, takt=Takt("typed", float(round(line.launch_interval * 1.1))))
    return (crew_plan if line.has_crews else random_plan)(line, seed)


def random_day(seed, count):
    plan = random_plan_for_orders(seed)
    orders = random_orders(seed, count, plan.line.models if plan else ())
    return orders, plan and loaded_on(plan, orders)


def plain_violations(orders, rule, sequence):
    units, first = [*orders.before, *(orders.orders[index] for index in sequence)], len(orders.before)
    has = [rule.option in unit.options for unit in units]
    starts = range(first - rule.window + 1, len(has))
    starts = [start for start in starts if not orders.whole_windows or 0 <= start <= len(has) - rule.window]
    return sum(max(0, sum(has[max(0, start) : start + rule.window]) - rule.most) for start in starts)


def plain_figures(orders, plan, sequence):
    """By goal."""
    units = [*orders.before, *(orders.orders[index] for index in sequence)]
    colours = [unit.colour for unit in units[max(0, len(orders.before) - 1) :]]
    figures = {"colours": sum(a != b for a, b in itertools.pairwise(colours)), "overflow": 0}
    figures |= dict.fromkeys(("lateness", "calls", "spread"), 0)
    for goal in ("rules", "minor-rules"):
        figures[goal] = sum(plain_violations(orders, rule, sequence) for rule in orders.rules if rule.goal == goal)
    if plan:
        overflow, _ = plain_schedule(plan, [plan.line.models.index(unit.model) for unit in units])
        figures["overflow"] = round(float(sum(sum(row[len(orders.before) :]) for row in overflow)), 3)
    return figures


def keeps_hard_rules(orders, sequence):
    ordered = [orders.orders[index] for index in sequence]
    runs = itertools.groupby(enumerate(ordered), key=lambda pair: pair[1].colour)
    batches = [len(run) for colour, own in runs if colour and (run := [*own])[-1][0] >= orders.launched]
    return (
        list(sequence[: orders.launched]) == orders.sequence[: orders.launched].tolist()
        and max(batches, default=0) <= (orders.longest_batch or len(ordered))
        and all((o.earliest or 1) <= at <= (o.latest or at) for at, o in enumerate(ordered, 1) if at > orders.launched)
    )


def sunroof_line():
    """Takt 60 and one station of 90 s. A unit takes 45 s, or 90 s with a sunroof, so one in three may have it."""
    tasks = Task("1", "Fit", (45.0,), current=1), Task("2", "Roof", (45.0,), ("1",), current=1, when="sunroof")
    return Line(tasks=tasks, unit="s", takt=Takt("typed", 60.0)).with_station_count(1)
