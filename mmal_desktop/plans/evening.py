"""A search keeps the least relief for each number of moves. Where that is a trace, a more even plan is as good."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.rules import keep_arcs, keep_rules

TRIES = 6
"""At most so many plans get their relief worked out."""
_ORDERS_LOOKED_AT, _ORDERS_TRIED = 12, 2
"""For each change, those launch orders are tried with which workers start least far behind."""
_MOST_LOOKED_AT = 200
"""Of the changes that would even the work, the best so many are checked against the rules."""


def evened(front: Front) -> Front:
    """With the recommended plan's moved tasks at stations that have more room, where that is then recommended.

    For an additive instance with a current line.
    """
    found, tried = front, set[tuple[int, ...]]()
    for _ in range(TRIES // _ORDERS_TRIED):
        plan = found.recommended()
        if (places := next((own for own in _more_even(plan) if own not in tried), None)) is None:
            break
        tried.add(places)
        others = [own for own in _launched(front, plan, places) if len(own.moved_tasks) == len(plan.moved_tasks)]
        if (best := _with(found, others).recommended()) in others and best.holds:
            is_new = front.with_few_moves.find(best) is None
            found = _with(front, [best]) if is_new else found
    return found


def _launched(front: Front, plan: Plan, places: tuple[int, ...]) -> list[Plan]:
    """The plan's launch order is fitted to its own loads, so those of the front are looked at too."""
    orders = list(dict.fromkeys([plan.sequence, *map(tuple, front.sequences.tolist())]))[:_ORDERS_LOOKED_AT]
    plans = [score(front.instance, places, order) for order in orders]
    return sorted(plans, key=lambda own: float(np.square(own.repeating.start).sum()))[:_ORDERS_TRIED]


def _with(front: Front, plans: Iterable[Plan]) -> Front:
    return replace(front, holding_by_moves=(*front.holding_by_moves, *plans))


def _more_even(plan: Plan) -> list[tuple[int, ...]]:
    """Assignments with one of the moved tasks elsewhere, the most even first."""
    instance, places, tasks = plan.instance, np.array(plan.assignment), np.array(plan.moved_tasks, dtype=int)
    loads = np.bincount(places, instance.mean_times, len(instance.stations))
    excess, times = loads - loads.mean(), instance.mean_times[tasks, None]
    own = excess[places[tasks], None]
    change = np.abs(own - times) - np.abs(own) + np.abs(excess + times) - np.abs(excess)
    rows, targets = np.nonzero((change < 0) & (loads + times < loads[places[tasks], None]))
    best = np.argsort(change[rows, targets], kind="stable")[:_MOST_LOOKED_AT]
    others = np.tile(places, (len(best), 1))
    others[np.arange(len(best)), tasks[rows[best]]] = targets[best]
    others = others[keep_rules(instance, others) & keep_arcs(instance.order_arcs, others)] if len(best) else others
    return [tuple(row) for row in others.tolist()]
