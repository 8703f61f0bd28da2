"""How many relief workers a sequence needs, and the calls that a team leader should expect."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from mmal_desktop.analysis.orders.areas import stations_text
from mmal_desktop.common.arrays import Floats
from mmal_desktop.common.words import counted, listed, number, rounded
from mmal_desktop.orders.order_list import Order
from mmal_desktop.orders.relief import ANSWERED, Need, Relief, Shift, shortest_call
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.wording.moments import relief_text, shift_name, work_text

LIKELY = 0.5
"""The chance from which a call is listed."""
NEED_TITLES = "Shift", "Area", "Relief workers", "Calls", "Relief work", "Calls answered", "With one fewer"
ALL_AREAS = "All areas"
_FEW_CALLS = 0.1
"""Whoever is called in at most this share of the takts has time for another job."""
_SIDE_JOB = "That is no job of its own: someone on call, such as the team leader, can do it."
_NAMED_CAUSES = 3
_LITTLE = 0.02
"""As a share of the takt: less than this is not named as a cause."""


class Call(NamedTuple):
    shift: Shift
    area: int
    worker: int
    takts: float
    """After the first launch, when relief must start."""
    order: Order
    place: int | None
    """From 1. None for a unit of the list before."""
    chance: float
    work: float
    cause: str


def expected_calls(found: Sequencing, most: int | None = None) -> list[Call]:
    """Those that are likely, as they fall, or the first so many."""
    assert found.loaded
    loaded, relief, before = found.loaded, found.relief, len(found.orders.before)
    workers, units = np.nonzero(relief.chance >= LIKELY)
    shifts, work = list(relief.by_shift), relief.amount[workers, units]
    falls = units - before + loaded.call_lags[workers]
    turns = np.searchsorted([shift.takts.start for shift in shifts], falls, side="right") - 1
    takts = units - before + loaded.exits[workers] - work / loaded.instance.launch_interval
    takts = np.maximum(takts, np.array([shift.takts.start for shift in shifts])[turns])
    launched, causes = [*found.orders.before, *found.in_turn], _Causes(found)
    kept = np.flatnonzero((falls >= 0) & (falls < shifts[-1].takts.stop))
    columns = turns, relief.areas.of_worker[workers], workers, takts, units, relief.chance[workers, units], work
    kept = kept[np.argsort(takts[kept], kind="stable")][:most]
    rows = zip(*(own[kept].tolist() for own in columns), strict=True)
    return [
        Call(
            *(shifts[turn], area, worker, start, launched[unit]),
            *(unit - before + 1 if unit >= before else None, chance, amount, causes.of(worker, unit, launched)),
        )
        for turn, area, worker, start, unit, chance, amount in rows
    ]


class _Causes:
    def __init__(self, found: Sequencing) -> None:
        assert found.loaded
        self._found, self._loaded = found, found.loaded
        self._extras = cache(self._extra_tasks)

    def of(self, worker: int, unit: int, launched: list[Order]) -> str:
        loaded, variant, index = self._loaded, int(self._found.launches[unit]), int(self._loaded.crew_of[worker])
        crew, work = loaded.crews[index], float(loaded.work[worker, variant])
        start = float(self._found.timed.frees[index][unit, crew.workers.index(loaded.workers[worker])])
        standard, little = float(self._found.timed.relief[worker, unit]), _LITTLE * crew.takt
        parts = []
        if work > crew.takt + little:
            parts.append(f"{self._heavy(worker, variant, launched[unit])}: {work_text(work, loaded)} of work")
        if start > little and unit >= crew.copies:
            parts.append(f"starts {work_text(start, loaded)} behind, after {launched[unit - crew.copies].id}")
        if standard and crew.span + standard - start - work > little:
            waited = "the other side" if len(crew.rest) == len(crew.workers) == 2 and not crew.cures else "other work"
            parts.append(f"waits {work_text(crew.span + standard - start - work, loaded)} for {waited}")
        text = "; ".join(parts) or "task times vary, and little room is left"
        return text if work > crew.takt + little else text[0].upper() + text[1:]

    def _heavy(self, worker: int, variant: int, order: Order) -> str:
        """The unit's options that bring this worker the most work, or else its model."""
        weights: dict[str, float] = {}
        own = {name.casefold(): name for name in order.options}
        for times, names in self._extras(worker):
            if time := times[variant]:
                for name in filter(own.__contains__, names):
                    weights[own[name]] = weights.get(own[name], 0.0) + time
        options = sorted(weights, key=weights.__getitem__, reverse=True)[:_NAMED_CAUSES]
        return " with ".join(filter(None, [order.model, listed(options)])) or "This unit"

    def _extra_tasks(self, worker: int) -> list[tuple[Floats, list[str]]]:
        instance = self._loaded.instance
        whens = ((task, instance.line.offer.whens[task]) for task in self._loaded.workers[worker].tasks)
        return [(instance.times[task], [name.casefold() for name in when.options]) for task, when in whens if when]


def calls_text(calls: float) -> str:
    return number(round(calls)) if calls >= 1 else "under 1" if calls else "0"


def _total_calls(needs: Iterable[Need]) -> float:
    """Of the figures as they are shown, so that the reader's own sum is the same."""
    return sum(round(need.calls) if need.calls >= 1 else need.calls for need in needs)


def share_text(share: float) -> str:
    """Never 100% for less than all, nor the share that is needed for less than that."""
    return f"{min([share, *(mark - 0.01 for mark in (ANSWERED, 1) if share < mark)]):.0%}"


def need_rows(found: Sequencing, relief: Relief) -> Iterator[tuple[str, ...]]:
    """Under `NEED_TITLES`. With several areas, each shift ends with their total."""
    loaded = found.loaded
    assert loaded

    def amounts(*needs: Need) -> tuple[str, str, str]:
        workers, work = sum(need.workers for need in needs), sum(need.work for need in needs)
        return f"{workers:,}", calls_text(_total_calls(needs)), relief_text(work, loaded)

    for shift, needs in relief.by_shift.items():
        name = shift_name(found.orders, loaded.clock, shift)
        for need in needs:
            shares = (share_text(need.answered(own)) if own > 0 else "" for own in (need.workers, need.workers - 1))
            yield name, relief.areas.names[need.area], *amounts(need), *shares
        if needs[1:]:
            yield name, ALL_AREAS, *amounts(*needs), "", ""


def area_stations(found: Sequencing, area: int) -> str:
    assert found.loaded
    workers = np.flatnonzero(found.relief.areas.of_worker == area)
    places = (found.loaded.instance.stations[found.loaded.workers[worker].station] for worker in workers)
    return stations_text({key for place in places for key in place.keys}, found.loaded.instance)


def need_sentence(found: Sequencing, need: Need) -> str:
    assert found.loaded
    if not need.workers:
        return "No relief worker is needed." + (" A call is possible, but rare." if need.calls else "")
    calls = f"about {counted(max(1, round(need.calls)), 'call')} and {relief_text(need.work, found.loaded)} of work"
    free = f"Someone is free for {share_text(need.answered(need.workers))} of the calls"
    fewer = f", or for {share_text(need.answered(need.workers - 1))} with one fewer" if need.workers > 1 else ""
    if _is_side_job(need):
        return f"Expect {calls}. {_SIDE_JOB}"
    return f"{counted(need.workers, 'relief worker')}, for {calls}. {free}{fewer}."


def _is_side_job(need: Need) -> bool:
    return need.workers <= 1 and need.calls <= _FEW_CALLS * len(need.shift.takts)


def relief_sentence(found: Sequencing, relief: Relief) -> str:
    """For all shifts and areas."""
    assert found.loaded
    counts = [sum(need.workers for need in needs) for needs in relief.by_shift.values()]
    if not any(counts):
        return "No relief worker is needed."
    most, each = counted(max(counts), "relief worker"), " a shift" if found.loaded.clock else ""
    people = most if min(counts) == max(counts) else f"{min(counts):,} to {most}"
    areas = f" in {counted(len(relief.areas.names), 'area')}" if relief.areas.names[1:] else ""
    calls = counted(max(1, round(_total_calls(relief.needs))), "call")
    work = relief_text(sum(need.work for need in relief.needs), found.loaded)
    expect = "As task times vary, expect" if found.loaded.instance.times_vary else "Expect"
    cause = ", since calls overlap" if any(need.workers > 1 for need in relief.needs) else ""
    takes = _SIDE_JOB if all(map(_is_side_job, relief.needs)) else f"That takes {people}{each}{areas}{cause}."
    return f"{expect} about {calls} for help, {work} in all. {takes}"


def about_relief(found: Sequencing) -> list[str]:
    """What the count rests on."""
    assert found.loaded
    instance, shortest = found.loaded.instance, shortest_call(found.orders, found.loaded)
    spread = f"by {number(rounded(100 * instance.variation))}%" if instance.variation else "as the line states"
    return [
        f"Task times vary {spread}." if instance.times_vary else "The line has no variation, so times are standard.",
        f"Relief of under {work_text(shortest, found.loaded)} is no call." if shortest else "Any relief is a call.",
        f"A relief worker takes one call in a takt, and one must be free for {ANSWERED:.0%} of the calls.",
    ]
