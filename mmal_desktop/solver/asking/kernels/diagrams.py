"""Draws diagrams that agree with the answers so far, to tell how likely a pair of tasks is to be free.

Tasks are numbered in today's order. A word has a bit for each of the `REACH` tasks before one, the nearest lowest.
A task is linked to its neighbour with one chance, and to a task that is d places away with a rate over d. Both are
learnt from the answers. So a task that has passed some others makes it likely that its followers can pass them too.
"""

import math
from typing import NamedTuple

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.jit import copy, inline, kernel, lowest_bit, step
from mmal_desktop.kernels.random_numbers import Stream, below, uniform

REACH = 62
_ALL = (1 << REACH) - 1
_SHORTEST_JUMP = 1.5
"""Distances are rounded, so this is where those of 2 begin."""


class Prior(NamedTuple):
    """What is expected before any answer."""

    neighbour: float
    """The chance that a task must follow the one before it."""
    rate: float
    weight: float
    """As how many tasks' links the expectation counts."""


class Diagram(NamedTuple):
    linked: Ints
    """What the answers say must come before each task."""
    free: Ints
    """And what need not."""
    links: Ints
    earlier: Ints
    """All that `links` put before each task."""
    kept: Ints
    """`earlier`, as it was before the change that is being tried."""


def new_diagram(linked: Ints, free: Ints) -> Diagram:
    return Diagram(linked, free, linked.copy(), np.zeros_like(linked), np.zeros_like(linked))


@inline
def _count(word: int) -> int:
    count = 0
    while word:
        word, count = word & word - 1, count + 1
    return count


@inline
def _earlier(diagram: Diagram, task: int) -> int:
    links = found = int(diagram.links[task])
    while links:
        distance = lowest_bit(links) + 1
        found |= diagram.earlier[task - distance] << distance
        links &= links - 1
    return found & _ALL


@inline
def _contradictions(diagram: Diagram, task: int, earlier: int) -> int:
    return _count(diagram.linked[task] & ~earlier | diagram.free[task] & earlier)


@step
def _try_links(diagram: Diagram, first: int, links: int) -> None:
    """A task gets these links, unless that contradicts more answers. A user's answers may contradict each other."""
    before, diagram.links[first] = diagram.links[first], links
    worse, changed, task = 0, 0, first
    while task < len(diagram.links) and (changed or task == first):
        diagram.kept[task] = was = diagram.earlier[task]
        if task == first or diagram.links[task] & changed:
            diagram.earlier[task] = now = _earlier(diagram, task)
            worse += _contradictions(diagram, task, now) - _contradictions(diagram, task, was)
        changed, task = (changed << 1 | (diagram.earlier[task] != was)) & _ALL, task + 1
    if worse > 0:
        diagram.links[first] = before
        for other in range(first, task):
            diagram.earlier[other] = diagram.kept[other]


@inline
def _drawn_links(neighbour: float, rate: float, rng: Stream) -> int:
    links, distance = int(uniform(rng) < neighbour), _SHORTEST_JUMP * math.exp(-math.log(uniform(rng)) / rate)
    while distance < REACH:
        links |= 1 << int(distance - 0.5)
        distance *= math.exp(-math.log(uniform(rng)) / rate)
    return links


@inline
def _about(events: float, rng: Stream) -> float:
    """Close to a gamma variate with this mean: how many events to expect, once so many were seen."""
    return events * math.exp((uniform(rng) + uniform(rng) + uniform(rng) - 1.5) * 2 / math.sqrt(events) - 0.5 / events)


@kernel
def draw_diagrams(diagram: Diagram, prior: Prior, settling: int, sweeps: int, drawn: Ints, rng: Stream) -> None:
    """Fills each row of `drawn` with one diagram's `earlier`, by a Markov chain that draws some links afresh."""
    tasks, neighbour, rate = len(diagram.links), prior.neighbour, prior.rate
    room = 0.0
    for task in range(tasks):
        diagram.earlier[task] = _earlier(diagram, task)
        room += math.log(max(_SHORTEST_JUMP, min(task + 0.5, REACH)) / _SHORTEST_JUMP)
    expected_room = prior.weight * math.log(REACH / _SHORTEST_JUMP)
    for sweep in range(-settling, sweeps * len(drawn)):
        near = far = 0
        for task in range(1, tasks):
            # All of a task's links, or those from some distance on, or those up to it.
            nearer, kind = (1 << 1 + below(rng, 1 + below(rng, REACH // 2))) - 1, below(rng, 3)
            part = (_ALL, _ALL & ~nearer, nearer)[kind] & (1 << min(task, REACH)) - 1
            links = diagram.links[task] & ~part | _drawn_links(neighbour, rate, rng) & part
            if links != diagram.links[task] and not links & ~diagram.links[task] & diagram.free[task]:
                _try_links(diagram, task, links)
            near, far = near + (diagram.links[task] & 1), far + _count(diagram.links[task] >> 1)
        if sweep >= -settling // 2:  # Until then, there are still many links that others imply.
            linked = _about(near + prior.weight * prior.neighbour, rng)
            neighbour = linked / (linked + _about(tasks - 1 - near + prior.weight * (1 - prior.neighbour), rng))
            rate = _about(far + expected_room * prior.rate, rng) / (room + expected_room)
        if sweep >= 0:
            copy(drawn[sweep // sweeps], diagram.earlier)
