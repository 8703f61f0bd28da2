"""The ratio rules that a balance implies, for systems that want rules."""

import math
from fractions import Fraction

import numpy as np

from mmal_desktop.analysis.between import between_by_model
from mmal_desktop.common.limits import MAX_WINDOW
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.orders.loaded import LoadedLine
from mmal_desktop.orders.order_list import OrderList, RatioRule
from mmal_desktop.problem.workers import copies_of

_LONGEST_RUN = 10
"""A rule that allows more units in a row says little, and may come of a chance likeness between two options."""


def implied_rules(orders: OrderList, loaded: LoadedLine) -> list[RatioRule]:
    """For each option and model, the strictest that any worker asks for, by the mean times with it and without.

    A worker can take p such units in a row before the station ends, and needs q − p others to be back at its start.
    """
    line, names = loaded.instance, list(dict.fromkeys((*orders.options, *orders.models)))
    takt, spans = line.launch_interval, line.station_spans[[worker.station for worker in loaded.workers]]
    loads = loaded.task_work + between_by_model(line, loaded.workers, loaded.variants).sum(axis=2)
    extra = (loads / copies_of(loaded.workers)[:, None])[:, loaded.variants] - takt
    rules = []
    for name, marks in zip(names, orders.having(names), strict=True):
        if marks.any() and not marks.all():
            means = zip(
                extra[:, marks].mean(axis=1), -extra[:, ~marks].mean(axis=1), np.maximum(0, spans - takt), strict=True
            )
            ratios = [_ratio(*own) for own in means if min(own[:2]) > FIGURE_NOISE * takt]
            if ratios := [(most, window) for most, window in ratios if most <= _LONGEST_RUN and window <= MAX_WINDOW]:
                rules.append(RatioRule(name, *min(ratios, key=lambda ratio: Fraction(*ratio))))
    return rules


def _ratio(lost: float, regained: float, room: float) -> tuple[int, int]:
    most = max(1, math.floor(room / lost + FIGURE_NOISE))
    return most, most + max(1, math.ceil(min(room, most * lost) / regained - FIGURE_NOISE))
