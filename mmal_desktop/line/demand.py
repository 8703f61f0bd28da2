"""From demand in real units to the short cycle of launches that repeats."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.limits import MAX_CYCLE_UNITS
from mmal_desktop.common.noise import FIGURE_NOISE, NOISE
from mmal_desktop.problem.instance import Cycle

LONGEST_EXACT_CYCLE = 60
SHARE_TOLERANCE = 0.005
WORK_TOLERANCE = 0.005
"""A cycle's mean work is within this share of that of demand."""
RARE_SHARE, RARE_WORK_TOLERANCE = 0.1, 0.001
"""Half a percentage point is much of a smaller share than this, so with such a model the cycle must come closer."""
_ROUNDED_SHARES = 0.015
"""The most that rounded shares may miss the whole by: three times 33% miss it by 0.01."""


@dataclass(frozen=True)
class Case:
    """A named demand. It keeps its key when it is renamed, so that pinned plans stay with it."""

    key: int
    name: str
    demand: tuple[tuple[str, float], ...] = ()
    """Models' names, each with its amount. Any other model has none."""


def are_shares(demand: Sequence[float]) -> bool:
    """Whether there are fractions that add up to 1 or 100, give or take their rounding, as in 0.33, 0.33, 0.33."""
    places = max(-int(Decimal(f"{amount:.12g}").as_tuple().exponent) for amount in demand)
    rounding = np.count_nonzero(demand) * 10.0**-places / 2
    is_one = abs(sum(demand) - 1) <= min(rounding, _ROUNDED_SHARES) + FIGURE_NOISE
    return places > 0 and (is_one or abs(sum(demand) - 100) < max(rounding - FIGURE_NOISE, FIGURE_NOISE))


def from_percentages(percentages: Sequence[float], warn: Callable[[str], object]) -> tuple[float, ...]:
    """As shares of 1, which is how a spreadsheet holds them."""
    total = sum(percentages)
    if not (0 < total < math.inf and min(percentages) >= 0) or abs(total - 100) <= FIGURE_NOISE:
        total = 100
    elif abs(total - 100) > 100 * _ROUNDED_SHARES:
        warn(f"The shares of demand add up to {total:g}%, so they were scaled to 100%.")
    shares = tuple(float(f"{amount / 100:.12g}") for amount in percentages)
    return shares if total == 100 or are_shares(shares) else tuple(amount / total for amount in percentages)


def minimum_part_set(demand: Sequence[float]) -> tuple[int, ...]:
    """The smallest whole numbers in exactly the ratio of the demands."""
    exact = [Fraction(str(amount)) for amount in demand]
    scale = math.lcm(*(amount.denominator for amount in exact))
    whole = [int(amount * scale) for amount in exact]
    divisor = math.gcd(*whole)
    return tuple(amount // divisor for amount in whole)


def choose_cycle(demand: Sequence[float], units: int | None = None, work: Floats | None = None) -> Cycle:
    """The cycle of `units` launches; without it, the exact one if that is short, else the shortest close one.

    It is close in each model's share and, given each model's `work`, in the mean work.
    """
    shares = np.array(demand, dtype=float) / sum(demand)
    if units is not None:
        return _apportion(shares, units)
    exact = minimum_part_set(demand)
    if sum(exact) <= LONGEST_EXACT_CYCLE:
        return Cycle(exact, 0.0)
    work = np.zeros(len(shares)) if work is None or len(work) != len(shares) else np.nan_to_num(work, posinf=0.0)
    tolerance = RARE_WORK_TOLERANCE if shares[shares > 0].min() < RARE_SHARE else WORK_TOLERANCE
    for length in range(np.count_nonzero(shares), MAX_CYCLE_UNITS):
        cycle = _apportion(shares, length)
        work_gap = abs(work @ cycle.counts / length - work @ shares)
        if cycle.error <= SHARE_TOLERANCE + NOISE and work_gap <= tolerance * abs(work @ shares):
            return cycle
    return _apportion(shares, MAX_CYCLE_UNITS)


def holds_mix(counts: Sequence[float], demand: Sequence[float]) -> bool:
    """Whether a run of launches builds every model in demand and no other, each close to its share."""
    own, wanted = np.array(counts) / sum(counts), np.array(demand) / sum(demand)
    return bool(((own > 0) == (wanted > 0)).all() and np.abs(own - wanted).max() <= SHARE_TOLERANCE + NOISE)


def _apportion(shares: Floats, units: int) -> Cycle:
    """Largest remainders, with at least one unit for each model in demand."""
    ideal = shares * units
    counts = np.where(shares > 0, np.maximum(1, np.floor(ideal)), 0)
    while counts.sum() < units:
        counts[np.argmax(np.where(shares > 0, ideal - counts, -np.inf))] += 1
    while counts.sum() > units and counts.max() > 1:
        counts[np.argmax(np.where(counts > 1, counts - ideal, -np.inf))] -= 1
    error = float(np.abs(counts / counts.sum() - shares).max())
    return Cycle(tuple(int(count) for count in counts), error if error > NOISE else 0.0)
