"""What is learnt about the order of work, as edits of a line. Each returns an edited copy, or raises InputError."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_FREED_PAIRS
from mmal_desktop.line.edits import link
from mmal_desktop.line.line import Line
from mmal_desktop.line.todays_order import lacks_diagram, ranks_in
from mmal_desktop.problem.floor import Arc
from mmal_desktop.problem.tasks import Task


def stated(line: Line) -> Line:
    """With its precedences as they are now, so that further links cannot make them complete unasked."""
    return line if line.precedences else replace(line, precedences="partial" if line.is_partial else "complete")


def wary_of_gaps(edited: Line, line: Line) -> Line:
    """A file that leaves a line without its diagram makes the precedences partial."""
    return replace(edited, precedences="partial") if lacks_diagram(edited) and not lacks_diagram(line) else edited


def freed_pairs(line: Line) -> set[Arc]:
    """Each as the lower and the higher of its tasks' indexes."""
    index = line.task_index
    pairs = ((row, index[name]) for row, task in enumerate(line.tasks) for name in task.freed if name in index)
    return {(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]}


def free(line: Line, pairs: Iterable[Arc]) -> Line:
    """Those that no links hold in order. Each is kept with the task that is later today."""
    order, added = line.todays_order, defaultdict[int, int](int)
    for pair in pairs if order.tasks else ():
        before, after = sorted(map(order.rank.__getitem__, pair))
        added[after] |= (before < after) << before
    tasks, known = list(line.tasks), freed_pairs(line)
    if len(known) + sum(bits.bit_count() for bits in added.values()) > MAX_FREED_PAIRS:
        cause = f"A line can have at most {MAX_FREED_PAIRS:,} freed pairs."
        raise InputError(f"{cause} With so much known, draw the links and make the precedences complete.")
    for rank, bits in added.items():
        row, earlier = order.tasks[rank], [order.tasks[at] for at in ranks_in(bits & ~order.linked[rank])][::-1]
        new = (tasks[other].id for other in earlier if (min(row, other), max(row, other)) not in known)
        tasks[row] = replace(tasks[row], freed=(*tasks[row].freed, *new))
    return replace(stated(line), tasks=tuple(tasks))


def bind(line: Line, task: int, others: Collection[int]) -> Line:
    """Links the task to each of these as they stand today, unless other links say so already."""
    rank, line = line.todays_order.rank, stated(line)
    for other in sorted(others, key=lambda other: abs(rank[other] - rank[task])):
        before, after = sorted((task, other), key=rank.__getitem__)
        if not line.todays_order.linked[line.todays_order.rank[after]] >> line.todays_order.rank[before] & 1:
            line = link(line, line.tasks[before].id, line.tasks[after].id)
    name, names = line.tasks[task].id, {line.tasks[other].id for other in others}

    def unfreed(own: Task) -> Task:
        bound = names if own.id == name else {name} if own.id in names else set()
        return replace(own, freed=tuple(other for other in own.freed if other not in bound)) if bound else own

    return replace(line, tasks=tuple(map(unfreed, line.tasks)))


def answered(line: Line, task: int, others: Collection[int], in_the_way: Collection[int]) -> Line:
    """The task cannot pass some of these others, and can pass the rest."""
    return free(bind(line, task, in_the_way), ((task, other) for other in others if other not in in_the_way))


def free_between(line: Line, task: int, first: int | None, last: int | None) -> Line:
    """The task may be done anywhere after the first and before the last. None stands for an end of the line."""
    order = line.todays_order
    start, end = -1 if first is None else order.rank[first], len(order.tasks) if last is None else order.rank[last]
    if not start < order.rank[task] < end:
        raise InputError(f"Task {line.tasks[task].id} is not between these two today. Choose one on each side of it.")
    ends = [other for other in (first, last) if other is not None]
    return answered(line, task, [*ends, *order.tasks[start + 1 : end]], ends)


def make_independent(line: Line, one: Collection[int], other: Collection[int]) -> Line:
    """No task of one group need wait for any of the other."""
    order = line.todays_order
    if both := sorted(set(one) & set(other)):
        raise InputError(f"Task {line.tasks[both[0]].label} is in both groups.")
    for earlier, later in ((one, other), (other, one)):
        members = sum(1 << order.rank[task] for task in earlier)
        for task in later:
            for rank in ranks_in(order.linked[order.rank[task]] & members):
                first, second = line.tasks[order.tasks[rank]].label, line.tasks[task].label
                raise InputError(f"Links put task {first} before task {second}, so these groups are not independent.")
    return free(line, itertools.product(one, other))


def learnt_from(line: Line, earlier: Line) -> Line:
    """Frees every pair that an earlier balance of the same product had in the other order, or side by side."""
    same = {row: line.task_index[task.id] for row, task in enumerate(earlier.tasks) if task.id in line.task_index}
    if len(same) < 2:
        raise InputError("It has no two task ids in common with this line.")
    for row, own in same.items():
        theirs, ours = earlier.tasks[row], line.tasks[own]
        if theirs.name and ours.name and theirs.name.casefold().split() != ours.name.casefold().split():
            cause = f"Its task {theirs.id} is '{theirs.name}', and this line's is '{ours.name}'."
            raise InputError(f"{cause} Tasks are matched by id, so give it the same name or another id.")
    then, rank, seen, pairs = earlier.todays_order, line.todays_order.rank, 0, list[Arc]()
    for at, row in enumerate(then.tasks if rank else ()):
        if (task := same.get(row)) is not None:
            pairs += ((task, line.todays_order.tasks[later]) for later in ranks_in(seen >> rank[task] << rank[task]))
            pairs += ((task, same[one]) for free_of in ranks_in(then.free[at]) if (one := then.tasks[free_of]) in same)
            seen |= 1 << rank[task]
        if len(pairs) > MAX_FREED_PAIRS:
            break
    return free(line, pairs)


def in_todays_order(line: Line) -> Line:
    """With its rows in that order, if it binds. They then keep it where steps and closed stations are lost."""
    order = line.todays_order.tasks if line.is_partial else []
    return replace(line, tasks=tuple(line.tasks[row] for row in order)) if order else line


def with_order_as_links(line: Line) -> Line:
    """The same problem with complete precedences, for a version of it whose times are not today's."""
    return replace(with_links(line, line.order_arcs), precedences="complete") if line.is_partial else line


def knowing_as_much(edited: Line, line: Line) -> Line:
    """For the same tasks on another line of today, whose crews may have other tasks side by side.

    What was free stays so. A wait that only today's order had called for becomes a link, or it would pass for none.
    """
    if not line.is_partial or not (was := line.todays_order).tasks or not edited.todays_order.tasks:
        return edited
    rows = [edited.task_index[line.tasks[row].id] for row in was.tasks]
    pairs = [(rows[before], rows[rank]) for rank, bits in enumerate(was.free) for before in ranks_in(bits)]
    known = {frozenset(pair) for pair in pairs}

    def free_pairs(version: Line) -> set[frozenset[int]]:
        order = version.todays_order
        return {
            frozenset((order.tasks[one], row))
            for row, bits in zip(order.tasks, order.free, strict=True)
            for one in ranks_in(bits)
        }

    arcs, tasks = ([rows[was.rank[task]] for task in arc] for arc in line.order_arcs), edited.tasks
    waits = [(a, b) for a, b in arcs if tasks[a].current == tasks[b].current]
    waits = [(a, b) for a, b in waits if tasks[a].current_worker != tasks[b].current_worker]
    rank = edited.todays_order.rank
    # Without its wait, a task is taken to be done beside the colleague's, or even before it.
    if any(rank[a] > rank[b] for a, b in waits) or free_pairs(edited) - known:
        edited = with_links(edited, waits)
    meanwhile, waited = edited.todays_order.meanwhile, (arc for arc in line.order_arcs if arc not in was.overlapped)
    waits = [(rows[was.rank[before]], rows[was.rank[after]]) for before, after in waited if before in was.meanwhile]
    if lost := [(a, b) for a, b in waits if b in meanwhile.get(a, ()) and a not in edited.linked_before[b]]:
        edited = with_links(edited, lost)
    still_free = free_pairs(edited)
    return free(edited, (pair for pair in pairs if frozenset(pair) not in still_free))


def with_links(line: Line, links: Iterable[Arc]) -> Line:
    tasks = list(line.tasks)
    for before, after in links:
        tasks[after] = replace(tasks[after], predecessors=(*tasks[after].predecessors, tasks[before].id))
    return replace(line, tasks=tuple(tasks))
