"""What a layout costs: each station's parts, and their totals."""

import numpy as np

from mmal_desktop.common.arrays import Floats, Ints
from mmal_desktop.kernels.jit import fill, inline, kernel, lowest_bit, step
from mmal_desktop.kernels.packs import LANES
from mmal_desktop.solver.kernels.objectives import part_usage
from mmal_desktop.solver.kernels.scarcity import FULL, drop_spare_stations
from mmal_desktop.solver.scheduled.kernels.estimate import Placing, estimate_relief, summarise
from mmal_desktop.solver.scheduled.kernels.gaps import begin_round, go_to, way_back
from mmal_desktop.solver.scheduled.kernels.layout import (
    BETWEEN,
    BREAKS,
    CUTS,
    DELAY,
    DEVIATION,
    GOAL,
    MOVES,
    OVERLOADED,
    PARTED,
    PARTS,
    USAGE,
    WAITING,
    Layout,
    bit_count,
    cure_left,
    hands_of,
    read,
    take_paces,
)
from mmal_desktop.solver.scheduled.kernels.problem import (
    LEADER,
    NOWHERE,
    ORDER,
    PAIR,
    SEAT,
    STATION,
    CrewProblem,
)
from mmal_desktop.solver.scheduled.kernels.timing import (
    CUT_OFF,
    EFFORT,
    NO_ONE,
    clear,
    push,
    push_alone,
    standard_goal,
    waiting,
)

_BREAKS_A_LIMIT = 8
"""A worker with twice a limit has so many, so that each task that is taken away counts as a gain."""


@inline
def has_left(problem: CrewProblem, task: int, station: int, seat: int) -> bool:
    """Whether that is another worker than the task has today."""
    place, today = problem.today[STATION, task], problem.today[SEAT, task]
    return bool(place != NOWHERE and (place != station or (today != NOWHERE and today != seat)))


@inline
def _changes(problem: CrewProblem, layout: Layout, station: int, seat: int) -> tuple[int, int]:
    """A worker's moves, and how many of his or her tasks lack their related task before them."""
    today, rises, previous, known, longest, parted = problem.today, layout.rises, -1, 0, 0, 0
    for rank in range(layout.counts[station]):
        task = layout.lists[station, rank]
        if hands_of(layout, task) >> seat & 1:
            parted += today[LEADER, task] >= 0 and today[LEADER, task] != previous
            previous, known, layout.lengths[0, task] = task, known + (today[STATION, task] != NOWHERE), -1
            is_other_pair = today[PAIR, task] > 0 and today[PAIR, task] != hands_of(layout, task)
            if today[STATION, task] == station and not (has_left(problem, task, station, seat) or is_other_pair):
                length = longest
                while length and rises[length - 1] > today[ORDER, task]:
                    length -= 1
                rises[length], longest, layout.lengths[0, task] = (
                    today[ORDER, task],
                    max(longest, length + 1),
                    length + 1,
                )
    twice = _counted_before(problem, layout, station, seat, longest) if problem.further.has_pairs else 0
    return known - longest - twice, parted


@step
def _counted_before(problem: CrewProblem, layout: Layout, station: int, seat: int, longest: int) -> int:
    """Of the tasks for two that are moves in this worker's list, how many were so in a lower seat's."""
    twice = 0
    for rank in range(layout.counts[station] - 1, -1, -1):
        task = layout.lists[station, rank]
        if hands_of(layout, task) >> seat & 1:
            stays = layout.lengths[0, task] == longest
            is_move, longest = not stays and problem.today[STATION, task] != NOWHERE, longest - stays
            twice += is_move and lowest_bit(hands_of(layout, task)) < seat and layout.lengths[1, task] > 0
            layout.lengths[1, task] = is_move
    return twice


@inline
def excess_work(problem: CrewProblem, station: int, work: float) -> float:
    """Of one worker's in a cycle, beyond the takt."""
    return float(max(0.0, work - problem.copies[station] * problem.takt * problem.units))


@inline
def add_up_work(problem: CrewProblem, layout: Layout, station: int, row: int) -> None:
    """Into this row of the layout's `work`, `gaps`, `delays` and `stances`."""
    work = layout.work[row]
    fill(work, 0.0)
    for task in layout.lists[station, : layout.counts[station]]:
        work[layout.seats[task]] += problem.work[task]
    if not problem.further.is_none:
        _add_up_further(problem, layout, station, row)


@step
def _add_up_further(problem: CrewProblem, layout: Layout, station: int, row: int) -> None:
    stances, models, layout.delays[row] = layout.stances[row], len(problem.counts), 0.0
    for task in layout.lists[station, : layout.counts[station]]:
        delay = problem.work[task] * (layout.slowness[task] - 1)
        layout.work[row, layout.seats[task]] += delay
        layout.delays[row] += 2 * delay if layout.partners[task] else delay
        if layout.partners[task]:
            layout.work[row, lowest_bit(layout.partners[task])] += problem.work[task] + delay
    for seat in range(problem.seats if problem.further.has_gaps else 0):
        gaps = 0.0
        for model in range(models):
            begin_round(stances[model, seat])
        for task in layout.lists[station, : layout.counts[station]]:
            for model in range(models if hands_of(layout, task) >> seat & 1 else 0):
                if problem.times[model, task] > 0:
                    gaps += problem.counts[model] * go_to(problem.further, stances[model, seat], task)
        layout.gaps[row, seat] = gaps
    layout.load.sizes[EFFORT] += 3 * (models if problem.further.has_gaps else 1) * layout.counts[station]


@inline
def _unevenness(problem: CrewProblem, station: int, parts: Floats, mean_load: float) -> float:
    """A station's part in the deviation. It leaves out what that would be if no one had any work."""
    fair, deviation = problem.copies[station] * mean_load, 0.0
    for seat in range(problem.seats):
        deviation += abs(parts[PARTS + seat] - fair) - fair
    return deviation / problem.workers


@step
def deviation_of(problem: CrewProblem, parts: Floats) -> float:
    """From every station's parts. With people or time between tasks, the mean load is the plan's own."""
    further = 0.0
    for station in range(len(parts)):
        further += parts[station, BETWEEN] + parts[station, DELAY]
    deviation = mean_load = problem.mean_load + further / problem.workers
    for station in range(len(parts)):
        deviation += _unevenness(problem, station, parts[station], mean_load)
    return deviation


@inline
def weigh_loads(problem: CrewProblem, layout: Layout, station: int, row: int, sequence: Ints, parts: Floats) -> None:
    """The parts that follow from a row of `add_up_work`. The deviation is one only where the mean is fixed."""
    parts[OVERLOADED], parts[BETWEEN], parts[DELAY] = 0.0, 0.0, layout.delays[row]
    for seat in range(problem.seats):
        between = _time_between(problem, layout, station, row, seat, sequence) if problem.further.has_gaps else 0.0
        parts[PARTS + seat], parts[BETWEEN] = layout.work[row, seat] + between, parts[BETWEEN] + between
        parts[OVERLOADED] += excess_work(problem, station, parts[PARTS + seat]) > problem.noise
    parts[DEVIATION] = 0.0 if problem.further.has_own_mean else _unevenness(problem, station, parts, problem.mean_load)


@step
def _time_between(problem: CrewProblem, layout: Layout, station: int, row: int, seat: int, sequence: Ints) -> float:
    stances, between, following = layout.stances[row], layout.gaps[row, seat], problem.copies[station] % len(sequence)
    for model in sequence:
        between += way_back(problem.further, stances[model, seat], stances[sequence[following], seat])
        following = following + 1 if following + 1 < len(sequence) else 0
    layout.load.sizes[EFFORT] += 3 * len(sequence)
    return float(between)


@step
def count_parts(problem: CrewProblem, layout: Layout, station: int, sequence: Ints, parts: Floats) -> None:
    """The parts that need no schedule."""
    tasks, staffed, scratch = layout.lists[station], layout.staffed[station], len(layout.counts)
    add_up_work(problem, layout, station, scratch)
    weigh_loads(problem, layout, station, scratch, sequence, parts)
    breaks = moves = parted = 0
    for rank in range(layout.counts[station]):
        task = tasks[rank]
        breaks += (hands_of(layout, task) & ~staffed | layout.is_untrained[task]) != 0
        for at in range(problem.apart.start[task], problem.apart.start[task + 1]):
            breaks += layout.stations[problem.apart.members[at]] == station
    for seat in range(problem.seats if problem.counts_moves else 0):
        own_moves, own_parted = _changes(problem, layout, station, seat)
        moves, parted = moves + own_moves, parted + own_parted
    for limit in range(problem.scarcity.limits):
        for seat in range(problem.seats):
            total = 0.0
            for rank in range(layout.counts[station]):
                total += problem.scarcity.amounts[limit, tasks[rank]] * (hands_of(layout, tasks[rank]) >> seat & 1)
            breaks += 1 + int(_BREAKS_A_LIMIT * (total - 1)) if total > FULL else 0
    parts[BREAKS], parts[MOVES], parts[PARTED] = breaks, moves, parted


@step
def tool_breaks(problem: CrewProblem, layout: Layout) -> int:
    """The tasks that must leave their station for the scarce tools to be enough."""
    scarcity, breaks = problem.scarcity, 0
    for row in range(scarcity.limits, len(scarcity.amounts)):
        fill(layout.users, 0.0)
        for task in range(len(layout.stations)):
            layout.users[layout.stations[task]] += scarcity.amounts[row, task]
        breaks += drop_spare_stations(layout.users, problem.copies, scarcity.stations[row])
        layout.load.sizes[EFFORT] += len(layout.stations)
    return breaks


@step
def time_parts(problem: CrewProblem, layout: Layout, station: int, sequence: Ints, limit: float, parts: Floats) -> None:
    """At standard times: the goal, or past the limit any value past it, the waiting and the cuts."""
    load = layout.load
    clear(problem, load, station, problem.copies[station])
    if problem.further.is_none:
        for task in layout.lists[station, : layout.counts[station]]:
            push_alone(problem, load, task, layout.seats[task])
    else:
        for task in layout.lists[station, : layout.counts[station]]:
            partner = lowest_bit(layout.partners[task]) if layout.partners[task] else NO_ONE
            push(problem, load, task, layout.seats[task], partner, layout.cures[task], layout.slowness[task])
    parts[GOAL], parts[WAITING] = standard_goal(problem, load, sequence, limit), waiting(problem, load)
    is_cut = problem.further.forbids_cuts and load.pace[CUT_OFF] > problem.noise
    parts[CUTS] = 1 + int(_BREAKS_A_LIMIT * load.pace[CUT_OFF] / (problem.takt * problem.units)) if is_cut else 0


@step
def count_cuts(problem: CrewProblem, layout: Layout, station: int, sequence: Ints, parts: Floats) -> None:
    """The cuts alone."""
    further, may_be_cut, goal, waits = problem.further, False, parts[GOAL], parts[WAITING]
    for task in layout.lists[station, : layout.counts[station] if further.forbids_cuts else 0]:
        may_be_cut |= layout.cures[task] > 0 or (further.machine_times[task] > 0 and not further.swaps[task])
    parts[CUTS] = 0
    if may_be_cut:
        time_parts(problem, layout, station, sequence, np.inf, parts)
        parts[GOAL], parts[WAITING] = goal, waits


@inline
def summarise_parts(problem: CrewProblem, layout: Layout, station: int, slot: int, parts: Floats) -> None:
    """Where times vary: readies a slot of the estimate, and gives the least that the goal can be, and the waiting."""
    tasks = layout.lists[station, : layout.counts[station]]
    placing = Placing(layout.stations, layout.seats, layout.partners, layout.cures, layout.slowness)
    parts[GOAL], parts[WAITING] = summarise(problem, layout.estimate, slot, station, tasks, placing)
    for task in tasks:
        parts[WAITING] -= problem.work[task] * layout.slowness[task] * (2 if layout.partners[task] else 1)
    parts[WAITING] = max(0.0, parts[WAITING])
    paths = problem.seats + problem.further.tracks + 1
    layout.load.sizes[EFFORT] += len(problem.packed_counts) // LANES * (150 + 12 * len(tasks) * paths)
    layout.load.sizes[EFFORT] += 3 * len(problem.counts) * len(tasks) if problem.further.has_gaps else 0


@inline
def usage_of(problem: CrewProblem, layout: Layout, sequence: Ints) -> float:
    fill(layout.lead, 0)
    return part_usage(problem, sequence, 0, len(sequence) - 1, layout.lead)


@inline
def add_up(problem: CrewProblem, layout: Layout, usage: float) -> None:
    fill(layout.totals, 0.0)
    for station in range(len(layout.counts)):
        for part in range(PARTS):
            layout.totals[part] += layout.parts[station, part]
    layout.totals[DEVIATION] += problem.mean_load
    if problem.further.has_own_mean:
        layout.totals[DEVIATION] = deviation_of(problem, layout.parts)
    layout.totals[USAGE] = usage
    layout.totals[BREAKS] += tool_breaks(problem, layout) + layout.totals[CUTS]


@step
def rescore(problem: CrewProblem, layout: Layout, sequence: Ints) -> None:
    for task in problem.further.curing:
        layout.cures[task] = cure_left(problem, layout, task)
    for station in range(len(layout.counts)):
        if len(layout.posts):
            take_paces(problem, layout, station)
        count_parts(problem, layout, station, sequence, layout.parts[station])
        add_up_work(problem, layout, station, station)
        if problem.varies:
            summarise_parts(problem, layout, station, station, layout.parts[station])
            count_cuts(problem, layout, station, sequence, layout.parts[station])
        else:
            time_parts(problem, layout, station, sequence, np.inf, layout.parts[station])
    if problem.varies:
        estimate_relief(problem, layout.estimate, sequence, 0, len(layout.counts), False)
        for station in range(len(layout.counts)):
            layout.parts[station, GOAL] = layout.estimate.relief[station]
    add_up(problem, layout, usage_of(problem, layout, sequence))


@kernel
def score_plans(problem: CrewProblem, layout: Layout, plans: Ints, sequences: Ints, totals: Floats) -> None:
    """Fills in each plan's PARTS. One that takes more workers than the line or a station has gets a break for it."""
    for row in range(len(plans)):
        read(layout, plans[row])
        rescore(problem, layout, sequences[row])
        count = 0
        for station in range(len(layout.counts)):
            size = bit_count(layout.staffed[station])
            count += problem.copies[station] * max(size, problem.least[station])
            layout.totals[BREAKS] += size > problem.most[station]
        layout.totals[BREAKS] += count > problem.workers
        for part in range(PARTS):
            totals[row, part] = layout.totals[part]
