"""What a takt allows, known before any search.

These bounds are quick enough for every edit. Each is a proof, from packing the tasks' mean times into stations.
`staffing` starts from them, and adds the precedences, the mix and the rules.
"""

import math
from bisect import bisect_left

import numpy as np

from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.noise import FIGURE_NOISE, NOISE
from mmal_desktop.problem.bin_packing import thirds
from mmal_desktop.problem.floor import ShopFloor
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.rules import sharing_sets, task_groups
from mmal_desktop.problem.working_order import in_order

_FINEST_GRAIN = 1000
"""Task times count as round if they are whole thousandths."""
_JUST_ABOVE = 1 + 100 * FIGURE_NOISE
"""A takt longer by this factor is well clear of the noise within which a task counts as exactly a third of it."""


def least_stations(floor: ShopFloor, takt: float) -> int:
    """No fewer stations can hold this takt. The line may be unfinished, but needs demand."""
    return _least_bins(_falling_means(floor), takt)


def least_workers(floor: ShopFloor, takt: float) -> int:
    """As `least_stations`, on any line. Crews share tasks that are together, and copies a task past the takt."""
    crewing = floor.crewing
    may_share = len(crewing.seats) > 1
    if max(crewing.copies, default=1) > 1 or (may_share and floor.mean_times.max() > takt * (1 + NOISE)):
        return max(1, math.ceil(floor.work_per_unit / takt / (1 + NOISE) - FIGURE_NOISE))
    return _least_bins(np.sort(floor.mean_times[floor.hands])[::-1] if may_share else _falling_means(floor), takt)


def _least_bins(means: Floats, takt: float) -> int:
    first = max(1, math.ceil(math.fsum(means) / takt / (1 + NOISE) - FIGURE_NOISE))
    return first + bisect_left(range(first, len(means)), True, key=lambda count: _may_fit(means, count, takt))


def least_takt(instance: Instance) -> float:
    """At a shorter takt, every plan for the line's stations overflows. Each is as many takts long as it is now."""
    means, stations, lengths = (
        _falling_means(instance),
        len(instance.stations),
        instance.station_spans / instance.launch_interval,
    )
    longest = _by_group(instance, instance.times[:, instance.launched_models]).max()
    # A worker whose station is shorter than a takt cannot use the whole takt.
    work = instance.work_per_unit / np.minimum(1, lengths).sum()
    least = max(work, means[0], longest / lengths.max(), _crowded_load(means, stations))
    # From there on, only the bound by thirds can fail. It falls where the takt passes 1.5 or 3 times a task.
    takts = np.unique(np.maximum(least, [least, *(1.5 * means), *(3 * means)]))
    if least > 0:
        least = takts[bisect_left(takts, True, key=lambda takt: _may_fit(means, stations, takt * _JUST_ABOVE))]
    step = grain(instance)
    return math.ceil(least / step - FIGURE_NOISE) * step if step else float(least)


def is_hopeless(instance: Instance) -> bool:
    """Whether the bounds prove that every plan overflows at standard times."""
    takt = instance.launch_interval
    return least_stations(instance, takt) > len(instance.stations) or least_takt(instance) > takt * (1 + NOISE)


def grain(instance: Instance) -> float:
    """A time of which every plan's shortest takt is a multiple, or 0. One model with round times has one."""
    fine = instance.mean_times * _FINEST_GRAIN
    is_round = np.abs(fine - fine.round()).max() <= FIGURE_NOISE * _FINEST_GRAIN
    if (
        not instance.is_single_model
        or instance.station_spans.min() < instance.launch_interval * (1 - NOISE)
        or not is_round
    ):
        return 0.0
    return math.gcd(*map(round, fine.tolist())) / _FINEST_GRAIN


def _may_fit(means: Floats, stations: int, takt: float) -> bool:
    """By three bin-packing bounds: the total work, the longest tasks that must share a station, and thirds."""
    load = max(math.fsum(means) / stations, _crowded_load(means, stations))
    return bool(thirds(means / takt).sum() <= stations * (1 + FIGURE_NOISE) and load <= takt * (1 + FIGURE_NOISE))


def _crowded_load(means: Floats, stations: int) -> float:
    """Of the k·J + 1 longest tasks, one of J stations has k + 1, and so at least the shortest k + 1 of them."""
    shared = (means[k * stations - k : k * stations + 1].sum() for k in range(1, (len(means) - 1) // stations + 1))
    return float(max(shared, default=0.0))


def _by_group(floor: ShopFloor, times: Floats) -> Floats:
    """Added up over the tasks that must share a station. A draft whose precedences form a loop has no such groups."""
    if not sharing_sets(floor) or len(in_order(range(len(times)), floor.arcs)) < len(times):
        return times
    sums = np.zeros_like(times)
    np.add.at(sums, task_groups(floor), times)
    return sums


def _falling_means(floor: ShopFloor) -> Floats:
    return np.sort(_by_group(floor, floor.mean_times))[::-1]
