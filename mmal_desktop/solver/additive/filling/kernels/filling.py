"""Fills the stations one after another, so that none overflows: a beam search over the sets of tasks done so far.

It goes by these rules, none of which can lose the last plan that fits into the stations given:

- A load is full: no further task fits without a further scarce tool. Moving a task forward into room that is free
  harms no later station.
- Jackson's rule: a load is passed over if a task in it could give way to one that is stronger, which means no shorter
  and followed by all that follows it. The weaker task can then take the stronger one's later place.
- A set of tasks that has been reached before, with no more stations and the same tools, is not followed again.
- A path may waste no more idle time than the line has to spare, and no more of any other weight. See `bin_packing`.
- A task is placed by the station that leaves room for all that follows it.

Only the beam's width and its patience with one path lose plans. If neither came into play and no plan was found, there
is none. Tasks are bits, and lower bits are tried first. A call returns when its steps are spent, and the next goes on.
"""

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.kernels.jit import copy, fill, inline, kernel, lowest_bit, step
from mmal_desktop.solver.additive.filling.kernels.records import (
    BUCKETS,
    CHILDREN,
    CODE,
    DEPTH,
    FOUND,
    LAST_STEP,
    LOSSY,
    PARENT,
    PARENTS,
    ROUND,
    STATION,
    STEPS,
    TRAIL,
    Beam,
    Filling,
    Load,
    Tasks,
    Tools,
)
from mmal_desktop.solver.kernels.scarcity import FULL
from mmal_desktop.solver.kernels.sorting import sort_by


@inline
def _has(tasks: Ints, task: int) -> int:
    return int(tasks[task >> 6] >> (task & 63) & 1)


@inline
def _is_ready(tasks: Tasks, done: Ints, task: int) -> int:
    ready = 1 - _has(done, task)
    for arc in range(tasks.predecessor_start[task], tasks.predecessor_start[task + 1]):
        ready &= _has(done, np.int64(tasks.predecessors[arc]))  # type: ignore[arg-type]
    return ready


@step
def _keeps_up(filling: Filling, load: Load, depth: int, task: int, span: float) -> bool:
    """Whether the load with this task added never overflows. Its mean is known to be within the takt."""
    times, heaviest = load.times[depth + 1], 0.0
    for model in range(len(times)):
        times[model] = load.times[depth, model] + filling.tasks.times[task, model]
        heaviest = max(heaviest, times[model])
    if heaviest > span or heaviest <= filling.takt:
        return bool(heaviest <= span)
    # A worker who can keep up on average has settled after one cycle, so the second shows the worst.
    start = 0.0
    for _ in range(2):
        for model in filling.sequence:
            if start + times[model] > span:
                return False
            start = max(0.0, start + times[model] - filling.takt)
    return True


@inline
def _is_scarce(tasks: Tasks) -> bool:
    """Most lines have no limit, and one test for that is cheaper than the several that they would pass."""
    return bool(tasks.amounts.shape[1] + len(tasks.tools.code))


@inline
def _keeps_limits(tasks: Tasks, load: Load, depth: int, task: int, leaving: int) -> bool:
    """With this task added, in place of another unless that is -1."""
    for limit in range(tasks.amounts.shape[1]):
        freed = tasks.amounts[leaving, limit] if leaving >= 0 else 0.0
        if load.amounts[depth, limit] - freed + tasks.amounts[task, limit] > FULL:
            return False
    return True


@inline
def _first_fit(filling: Filling, load: Load, among: Ints, depth: int, station: int, tools: int) -> int:
    """The first task of a set that can be added to the load and needs no other scarce tools than these, or -1."""
    tasks, room = filling.tasks, load.room[depth]
    bucket = int(room * tasks.buckets_a_time)
    for word in range(len(among)):
        bits = among[word] & tasks.fitting[bucket, word] & load.usable[depth, word]
        while bits:
            task = word * 64 + lowest_bit(bits)
            bits &= bits - 1
            if tasks.work[task] > room:
                continue
            if _is_scarce(tasks) and (
                tasks.tools.needs[task] & ~tools or not _keeps_limits(tasks, load, depth, task, -1)
            ):
                continue
            if tasks.times.shape[1] == 0 or _keeps_up(filling, load, depth, task, filling.stations.spans[station]):
                return task
    return -1


@inline
def _is_outdone(tasks: Tasks, load: Load, depth: int) -> bool:
    """By Jackson's rule."""
    for place in range(depth):
        task = load.chosen[place]
        room = load.room[depth] + tasks.work[task]
        bucket = min(BUCKETS, int(room * tasks.buckets_a_time))
        for word in range(len(load.ready)):
            bits = load.ready[word] & tasks.stronger[task, word] & tasks.fitting[bucket, word]
            while bits:
                other = word * 64 + lowest_bit(bits)
                if tasks.work[other] <= room and _keeps_limits(tasks, load, depth, other, task):
                    return True
                bits &= bits - 1
    return False


@step
def _keep_best(beam: Beam, width: int) -> None:
    sort_by(beam.paths.cost, beam.children, beam.state[CHILDREN], beam.sorting)
    if beam.state[CHILDREN] > width:
        beam.state[CHILDREN], beam.state[LOSSY] = width, 1
        beam.cutoff[0] = beam.paths.cost[beam.children[width - 1]]


@inline
def _take_scarce(filling: Filling, load: Load, depth: int, task: int) -> None:
    """For the task that has just brought the load to this depth."""
    tasks = filling.tasks
    load.tools[depth] = load.tools[depth - 1] | tasks.tools.needs[task]
    fresh = load.tools[depth] ^ load.tools[depth - 1]
    while fresh:
        load.cost[depth], fresh = load.cost[depth] + filling.tool_price, fresh & fresh - 1
    for limit in range(tasks.amounts.shape[1]):
        load.amounts[depth, limit] = load.amounts[depth - 1, limit] + tasks.amounts[task, limit]


@inline
def _take_tools(tools: Tools, beam: Beam, parent: int, row: int, taken: int) -> int:
    """Counts them for a new path. Returns a word for its counts, or -1 if it has used up one that is still needed."""
    code = 0
    for tool in range(len(tools.code)):
        held = beam.paths.held[row, tool] = beam.paths.held[parent, tool] + (taken >> tool & 1)
        left = 0
        for word in range(len(beam.load.done)):
            left |= tools.users[tool, word] & ~beam.load.done[word]
        if left and held >= tools.stations[tool]:
            return -1
        code += held * tools.code[tool] * (left != 0)
    return code


@inline
def _offer(filling: Filling, beam: Beam, parent: int, depth: int, code: int) -> None:
    """Make the load a path, unless a rule speaks against it."""
    paths, load, state, station = beam.paths, beam.load, beam.state, beam.state[STATION]
    row, late, left = beam.children[state[CHILDREN]], 0, 0
    for word in range(len(load.done)):
        late |= filling.stations.due[station, word] & ~load.done[word]
        left |= load.ready[word]
    if late or _first_fit(filling, load, load.ready, depth, station, load.tools[depth]) >= 0:
        return
    held = _take_tools(filling.tasks.tools, beam, parent, row, load.tools[depth])
    if held < 0:
        return
    # A station that stays empty must not be mistaken for a second way to its parent's set.
    key = code + held + (station + 1 if depth == 0 else 0)
    slot = key & len(beam.seen) - 1
    # A beam may run out of patience before it comes to the stronger load, so it takes its first as it is.
    if (state[CHILDREN] or filling.is_exact) and _is_outdone(filling.tasks, load, depth):
        return
    kinds = filling.weights.shape[1]
    for kind in range(kinds):
        waste = paths.waste[parent, kind] + 1
        for place in range(depth):
            waste -= filling.weights[load.chosen[place], kind]
        if waste > filling.spare[kind]:
            return
        paths.waste[row, kind] = waste
    if beam.seen[slot] == key:
        return
    beam.seen[slot] = key
    paths.waste[row, kinds] = paths.waste[parent, kinds] + load.room[depth]
    paths.cost[row], paths.code[row], paths.record[row] = load.cost[depth], code, parent
    if depth == 0:  # Waiting must not look cheaper than taking a tool.
        paths.cost[row] += filling.tool_price * len(filling.tasks.tools.code)
    copy(paths.done[row], load.done)
    copy(paths.ready[row], load.ready)
    state[CHILDREN] += 1
    if left == 0:
        beam.children[state[CHILDREN] - 1], beam.children[0] = beam.children[0], row
        state[CHILDREN], state[FOUND] = 1, 1
    elif state[CHILDREN] == len(beam.children):
        _keep_best(beam, filling.width)


@step
def _begin_load(filling: Filling, beam: Beam) -> None:
    paths, load, state, parent = beam.paths, beam.load, beam.state, beam.parents[beam.state[PARENT]]
    copy(load.done, paths.done[parent])
    copy(load.ready, paths.ready[parent])
    copy(load.untried[0], load.ready)
    for word in range(len(load.done)):
        load.usable[0, word] = (
            filling.stations.allowed[state[STATION], word] & filling.tasks.tools.rounds[state[ROUND], word]
        )
    load.room[0], load.cost[0] = filling.stations.capacity[state[STATION]], paths.cost[parent]
    state[STEPS] += 1
    state[CODE], state[LAST_STEP] = paths.code[parent], state[STEPS] + filling.patience


@step
def _try_loads(filling: Filling, beam: Beam, until: int) -> bool:
    """Visit one path's loads depth first. Returns False if the steps reach `until` before it is through."""
    tasks, load, state = filling.tasks, beam.load, beam.state
    station, parent = state[STATION], int(beam.parents[state[PARENT]])
    slack = filling.spare[-1] - beam.paths.waste[parent, len(filling.spare) - 1]
    code, depth, is_new = state[CODE], state[DEPTH], True
    while True:
        task = _first_fit(filling, load, load.untried[depth], depth, station, -1)
        if task >= 0:
            is_new, load.chosen[depth], code = True, task, code ^ tasks.code[task]
            word, bit = task >> 6, 1 << (task & 63)
            load.done[word] ^= bit
            load.ready[word] ^= bit
            load.untried[depth, word] ^= bit
            depth += 1
            load.room[depth] = load.room[depth - 1] - tasks.work[task]
            load.cost[depth] = load.cost[depth - 1] - filling.value[task]
            if _is_scarce(tasks):
                _take_scarce(filling, load, depth, task)
            for word in range(len(load.done)):
                load.untried[depth, word] = load.untried[depth - 1, word]
                load.usable[depth, word] = load.usable[depth - 1, word] & ~tasks.apart[task, word]
            for arc in range(tasks.successor_start[task], tasks.successor_start[task + 1]):
                later = int(tasks.successors[arc])
                bit = _is_ready(tasks, load.done, later) << (later & 63)
                load.ready[later >> 6] |= bit
                load.untried[depth, later >> 6] |= bit
            state[STEPS] += 1
            if state[STEPS] >= until:
                state[CODE], state[DEPTH] = code, depth
                return False
            continue
        # A load that was built on may be full all the same, if what was added took another tool.
        if (is_new or len(tasks.tools.code)) and load.room[depth] <= slack and load.cost[depth] < beam.cutoff[0]:
            _offer(filling, beam, parent, depth, code)
        if depth == 0 or state[FOUND] or state[STEPS] >= state[LAST_STEP] + depth:
            state[LOSSY] |= depth > 0
            state[DEPTH] = 0
            return True
        depth, is_new = depth - 1, False
        task = load.chosen[depth]
        code ^= tasks.code[task]
        load.done[task >> 6] ^= 1 << (task & 63)
        load.ready[task >> 6] ^= 1 << (task & 63)
        for arc in range(tasks.successor_start[task], tasks.successor_start[task + 1]):
            later = int(tasks.successors[arc])
            load.ready[later >> 6] &= ~(1 << (later & 63))
        for word in range(len(load.done)):
            load.untried[depth, word] &= ~tasks.twins[task, word]
        # No load without this task is worth a look if the task is due, or if it takes no room and is under no rule.
        is_free = tasks.work[task] == 0 and not _has(tasks.apart[task], task)
        if is_free or _has(filling.stations.due[station], task):
            fill(load.untried[depth], 0)


@step
def _next_station(filling: Filling, beam: Beam) -> bool:
    """The best children become the parents. Returns False if the trail has no room for them."""
    paths, state, trail = beam.paths, beam.state, beam.trail
    _keep_best(beam, filling.width)
    for path in range(state[CHILDREN]):
        row, at = beam.children[path], state[TRAIL]
        if at + 2 + len(filling.value) > len(trail):
            state[LOSSY], state[CHILDREN] = 1, path
            break
        parent, count = paths.record[row], 0
        for word in range(paths.done.shape[1]):
            bits = paths.done[row, word] ^ paths.done[parent, word]
            while bits:
                trail[at + 2 + count] = word * 64 + lowest_bit(bits)
                count, bits = count + 1, bits & bits - 1
        trail[at], trail[at + 1], paths.record[row], state[TRAIL] = paths.record[parent], count, at, at + 2 + count
    if state[CHILDREN] == 0:
        return False
    for path in range(state[CHILDREN]):
        beam.parents[path], beam.children[path] = beam.children[path], beam.parents[path]
    state[STATION] += 1
    state[PARENT], state[PARENTS], state[CHILDREN], beam.cutoff[0] = 0, state[CHILDREN], 0, np.inf
    return True


@kernel
def fill_stations(filling: Filling, beam: Beam, steps: int, assignment: Ints) -> bool:
    """Whether it has ended. If so, the tasks of the best path get their stations in `assignment`, and no others."""
    state, until = beam.state, beam.state[STEPS] + steps
    rounds = filling.tasks.tools.rounds
    first_round = len(rounds) - 1 if filling.is_exact else 0
    if state[PARENTS] == 0:
        state[ROUND] = first_round
        copy(beam.paths.done[0], filling.done)
        for task in range(len(assignment)):
            beam.paths.ready[0, task >> 6] |= _is_ready(filling.tasks, filling.done, task) << (task & 63)
        state[PARENTS] = 1
    while state[STATION] < len(filling.stations.capacity) and not (filling.is_exact and state[LOSSY]):
        if state[STEPS] >= until:
            return False
        if state[DEPTH] == 0:
            _begin_load(filling, beam)
        if not _try_loads(filling, beam, until):
            return False
        state[ROUND] = (state[ROUND] + 1) % len(rounds)
        state[PARENT] += state[ROUND] == 0
        state[ROUND] = max(state[ROUND], first_round)
        if (state[PARENT] == state[PARENTS] or state[FOUND]) and not _next_station(filling, beam):
            state[FOUND] = 0
            break
        if state[FOUND]:
            break
    at = beam.paths.record[beam.parents[0]]
    for station in range(state[STATION] - 1, -1, -1):
        for place in range(beam.trail[at + 1]):
            assignment[beam.trail[at + 2 + place]] = station
        at = beam.trail[at]
    return True
