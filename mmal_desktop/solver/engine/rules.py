"""A line's rules as the kernels' arrays."""

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_COPIES, MAX_STATIONS
from mmal_desktop.common.words import counted
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.moves import moved
from mmal_desktop.problem.rules import allowed_places, apart_sets, ids_text
from mmal_desktop.solver.engine.dealing import row_of
from mmal_desktop.solver.engine.encoding import Encoding, adjacency
from mmal_desktop.solver.kernels.problem import Rules, Scarcity


def pack_rules(encoding: Encoding, max_moves: int | None) -> Rules:
    """The line must be sound, so that each task has a station that its own and its neighbours' rules allow."""
    instance, problem, number = encoding.instance, encoding.problem, encoding.packed_task.tolist()
    tasks, stations = len(problem.work), len(problem.spans)
    allowed, moves = np.ones((tasks, stations), dtype=bool), np.zeros((tasks, stations), dtype=np.int16)
    for packed, has_left in zip(number, moved(instance, np.arange(stations)[:, None]).T, strict=True):
        moves[packed] += has_left
    for packed, task in zip(number, instance.tasks, strict=True):
        if task.allowed:
            own = np.zeros(stations, dtype=bool)
            own[allowed_places(instance, task)] = True
            allowed[packed] &= own
    earliest, latest = np.zeros(tasks, dtype=np.int64), np.full(tasks, stations - 1, dtype=np.int64)
    if not allowed.all():
        for packed in range(tasks):
            first = earliest[row_of(problem.predecessor_start, problem.predecessors, packed)].max(initial=0)
            earliest[packed] = first + allowed[packed, first:].argmax()
        for packed in reversed(range(tasks)):
            last = latest[row_of(problem.successor_start, problem.successors, packed)].min(initial=stations - 1)
            latest[packed] = last - allowed[packed, last::-1].argmax()
    apart_start, apart = _apart(encoding)
    limit = len(instance.tasks) if max_moves is None else min(max_moves, len(instance.tasks))
    binding = bool(len(apart)) or instance.has_current_line or not allowed.all() or instance.has_limits
    pairs = [(number[first], number[second]) for first, second in instance.related if number[first] != number[second]]
    related = *adjacency(tasks, (pair[::-1] for pair in pairs)), *adjacency(tasks, pairs)
    counted_moves = moves, *related, limit, instance.has_current_line
    scarcity = pack_scarcity(instance, encoding.packed_task)
    return Rules(allowed, earliest, latest, apart_start, apart, *counted_moves, binding, scarcity)


def pack_scarcity(instance: Instance, numbers: Ints) -> Scarcity:
    """`numbers` has the kernels' number for each of the line's tasks."""
    limits, tools, size = instance.extras.limits, instance.extras.scarce_tools, int(numbers.max()) + 1
    amounts, bits = np.zeros((len(limits) + len(tools), size)), np.zeros(size, dtype=np.int64)
    for row, limit in enumerate(limits):
        amounts[row] = np.bincount(numbers, limit.amounts / limit.most)
    for row, tool in enumerate(tools, len(limits)):
        amounts[row, numbers[list(tool.tasks)]] = 1
        bits[numbers[list(tool.tasks)]] |= 1 << row
    stations = np.array([0] * len(limits) + [min(tool.most, MAX_STATIONS * MAX_COPIES) for tool in tools], np.int64)
    return Scarcity(amounts, len(limits), stations, bits)


def _apart(encoding: Encoding) -> tuple[Ints, Ints]:
    """As `adjacency` gives them. A label on 500 tasks alone makes a quarter of a million pairs."""
    tasks, sets = len(encoding.problem.work), apart_sets(encoding.instance).values()
    clash = np.zeros((tasks, tasks if sets else 0), dtype=bool)
    for members in sets:
        packed = encoding.packed_task[members]
        clash[np.ix_(packed, packed)] = True
    np.fill_diagonal(clash, False)
    return np.append(0, clash.sum(axis=1).cumsum()).astype(np.uint32), np.nonzero(clash)[1].astype(np.uint32)


def refuse_too_few_moves(encoding: Encoding, rules: Rules) -> None:
    """Some tasks cannot stay where they are, whatever the others do."""
    places = np.arange(rules.allowed.shape[1])
    possible = rules.allowed & (rules.earliest[:, None] <= places) & (places <= rules.latest[:, None])
    forced = np.where(possible, rules.moves, np.iinfo(np.int16).max).min(axis=1)
    if forced.sum() > rules.max_moves:
        tasks = np.flatnonzero(forced[encoding.packed_task]).tolist()
        raise InputError(
            f"No plan keeps the limit of {counted(rules.max_moves, 'move')}: the rules and the closed stations force "
            f"at least {counted(int(forced.sum()), 'move')}, among tasks {ids_text(encoding.instance, tasks)}."
        )
