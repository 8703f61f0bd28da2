"""Rules that no plan can keep, explained by the tasks involved.

Each finding is a proof, so a line that has a plan is never flagged. Without apart-labels every contradiction is found.
With them the question is as hard as colouring a graph, and the rare one that gets through is left to the search.
Sets of stations and of labels are the bits of an integer.
"""

import itertools
from bisect import bisect_left
from collections.abc import Iterator, Sequence

import numpy as np

from mmal_desktop.common.arrays import Ints
from mmal_desktop.common.errors import Fault
from mmal_desktop.common.words import counted, listed, plural
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import key_label, station_number
from mmal_desktop.problem.columns import ScarceTool
from mmal_desktop.problem.floor import ShopFloor
from mmal_desktop.problem.rules import allowed_places, apart_sets, ids_text, places_text, task_groups
from mmal_desktop.problem.scarcity import tool_words

MOST_SHOWN = 20
LONGEST_CHAIN = 6

Arcs = list[list[tuple[int, int]]]
"""For each group, its precedences with other groups as (own task, other task)."""


def contradictions(line: Line) -> list[Fault]:
    """The line must have stations and no loop. Only the simplest kind that occurs is listed, as it may cause others."""
    groups = _Groups(line)
    for check in (groups.without_station, groups.torn, groups.out_of_order, groups.crowded):
        if found := list(itertools.islice(check(), MOST_SHOWN)):
            return found
    return []


def _places(bits: int) -> list[int]:
    return [place for place in range(bits.bit_length()) if bits >> place & 1]


def _first_from(bits: int, place: int) -> int | None:
    rest = bits >> place
    return place + (rest & -rest).bit_length() - 1 if rest else None


class _Groups:
    """The line with each set of tasks that must share a station merged into one."""

    def __init__(self, line: Line) -> None:
        self.line, self.group = line, task_groups(line)
        count, anywhere = max(self.group) + 1, (1 << len(line.stations)) - 1
        self.own = {
            index: sum(1 << place for place in allowed_places(line, task))
            for index, task in enumerate(line.tasks)
            if task.allowed
        }
        self.allowed = [anywhere] * count
        self.limited: dict[int, list[int]] = {}
        """For a group, its tasks that have allowed stations."""
        for task, bits in self.own.items():
            self.allowed[self.group[task]] &= bits
            self.limited.setdefault(self.group[task], []).append(task)
        self.apart = [(label, tasks) for label, tasks in apart_sets(line).items() if len(tasks) > 1]
        self.labels = [0] * count
        for number, (_, tasks) in enumerate(self.apart):
            for task in tasks:
                self.labels[self.group[task]] |= 1 << number
        self.before: Arcs = [[] for _ in range(count)]
        self.after: Arcs = [[] for _ in range(count)]
        for before, after in line.arcs:
            if self.group[before] != self.group[after]:
                self.before[self.group[after]].append((after, before))
                self.after[self.group[before]].append((before, after))
        self.forward = _Walk(self, range(count), self.before, self.allowed)

    def name(self, task: int) -> str:
        return self.line.tasks[task].id

    def without_station(self) -> Iterator[Fault]:
        line = self.line
        for index in (task for task, bits in self.own.items() if not bits):
            keys = [key for key in line.tasks[index].allowed if isinstance(key, int)]
            if beyond := sorted(number - 1 for key in keys if (number := station_number(line, key))):
                cause = f"{places_text(line, beyond)}, but the line has only {counted(len(line.stations), 'station')}"
            else:
                cause = f"{listed((key_label(line, key) for key in keys), 'or')}. Allow it a station that is open"
            yield Fault(f"Task {self.name(index)} must be on {cause}.", "allowed", (index,))

    def torn(self) -> Iterator[Fault]:
        """Tasks that must share a station and cannot."""
        for tasks in (tasks for group, tasks in self.limited.items() if not self.allowed[group]):
            pairs = itertools.combinations({self.own[task]: task for task in tasks}.values(), 2)
            shown = sorted(next((pair for pair in pairs if not self.own[pair[0]] & self.own[pair[1]]), tasks))
            wants = listed(
                f"task {self.name(task)} must be on {places_text(self.line, _places(self.own[task]))}" for task in shown
            )
            yield Fault(f"{sharing_text(self.line, shown)}, but {wants}.", "allowed", tuple(shown))
        for label, tasks in self.apart:
            first: dict[int, int] = {}
            for task in tasks:
                if (other := first.setdefault(self.group[task], task)) != task:
                    message = f"{sharing_text(self.line, [other, task])}, but they must also be apart ('{label}')."
                    yield Fault(message, "apart", (other, task))

    def out_of_order(self) -> Iterator[Fault]:
        return (self._chain(group) for group in self.forward.stuck)

    def _chain(self, group: int) -> Fault:
        """Follows what pushes a group past its last allowed station, back to the rule that starts the push."""
        walk, steps = self.forward, list[tuple[str, int]]()
        limit, subject = self._limit(group)
        at = subject = walk.push(group)[0] if subject is None else subject

        def reach(task: int) -> int:
            if task != at:
                tools = listed(f"'{tool.name}'" for tool in _single_tools(self.line, self.group, self.group[task]))
                steps.append((f"shares the one station for {tools} with" if tools else "shares a station with", task))
            return task

        while walk.pushed[group]:
            own, other, apart = walk.push(group)
            at = reach(own)
            if not apart and steps and steps[-1][0] == "follows":
                steps.pop()
            steps.append(("follows and must be apart from" if apart else "follows", other))
            at, group = other, self.group[other]
            if walk.earliest[group] != walk.pushed[group]:
                lift, source = self._limit(group)
                at = reach(at if source is None else source)
                if _first_from(self.allowed[group], 0) == walk.earliest[group]:
                    steps.append((lift, -1))
                    break
                steps.append((f"{lift} and", -1))
        return Fault(
            self._sentence(subject, limit, steps), "allowed" if limit else "apart", self._named(subject, steps)
        )

    def _limit(self, group: int) -> tuple[str, int | None]:
        """A group's allowed stations in words, and the task that they are said of."""
        if group not in self.limited:
            return "", None
        tasks, bits = self.limited[group], self.allowed[group]
        text = f"must be on {places_text(self.line, _places(bits))}"
        alone = next((task for task in tasks if self.own[task] == bits), None)
        if alone is not None:
            return text, alone
        return f"{text} to share it with task{'s' if len(tasks) > 2 else ''} {ids_text(self.line, tasks[1:])}", tasks[0]

    def _sentence(self, subject: int, limit: str, steps: Sequence[tuple[str, int]]) -> str:
        clauses = [words if task < 0 else f"{words} task {self.name(task)}" for words, task in steps]
        if len(clauses) > LONGEST_CHAIN:
            clauses[2:-2] = ["is held back by more rules of the kind, down to a task"]
        chain = ", which ".join(clauses).replace(" and, which ", " and ")
        if limit:
            return f"Task {self.name(subject)} {limit}, but it {chain}."
        return (
            f"Task {self.name(subject)} {chain}, but the line has only {counted(len(self.line.stations), 'station')}."
        )

    @staticmethod
    def _named(subject: int, steps: Sequence[tuple[str, int]]) -> tuple[int, ...]:
        return tuple(dict.fromkeys([subject, *(task for _, task in steps if task >= 0)]))

    def crowded(self) -> Iterator[Fault]:
        """Tasks that must be apart, with fewer stations open to them than they need."""
        if not self.apart:
            return
        stations = len(self.line.stations)
        mirrored = [
            int(f"{bits:0{stations}b}"[::-1], 2) if g in self.limited else bits for g, bits in enumerate(self.allowed)
        ]
        backward = _Walk(self, reversed(range(len(self.allowed))), self.after, mirrored)

        def room(group: int) -> int:
            latest = stations - 1 - backward.earliest[group]
            return self.allowed[group] & (2 << latest) - 1 & -1 << self.forward.earliest[group]

        for label, tasks in self.apart:
            crowd, left = _crowd([room(self.group[task]) for task in tasks], stations)
            if len(crowd) > 1:
                named = [tasks[member] for member in crowd]
                if len(left) == stations:
                    cause = f"the line has only {counted(stations, 'station')}"
                else:
                    numbers = f"{plural('station', len(left))} {listed(map(self.line.station_tag, left))}"
                    cause = f"the other rules and the precedences leave them only {numbers}"
                message = f"Tasks {ids_text(self.line, named)} must be apart ('{label}'), but {cause}."
                yield Fault(message, "apart", tuple(named))


class _Walk:
    """The earliest place of each group, found along the precedences from one end of the line."""

    def __init__(self, groups: _Groups, order: Iterator[int] | range, arcs: Arcs, allowed: Sequence[int]) -> None:
        self._groups, self._arcs = groups, arcs
        self.earliest, self.pushed = [0] * len(arcs), [0] * len(arcs)
        """`pushed` is the earliest place that the groups before it leave, whatever its own allowed stations."""
        self.stuck: list[int] = []
        self._met = [0] * len(arcs)
        """The apart-labels of the group, and of those before it that have the same earliest place."""
        for group in order:
            place, met = self._behind(group)
            self.pushed[group] = place + bool(met & groups.labels[group])
            first = _first_from(allowed[group], self.pushed[group])
            if first is None:
                self.stuck.append(group)
                first, met = _first_from(allowed[group], 0) or 0, 0
            self.earliest[group] = first
            self._met[group] = groups.labels[group] | (met if first == place else 0)

    def _behind(self, group: int) -> tuple[int, int]:
        place = met = 0
        for _, task in self._arcs[group]:
            other = self._groups.group[task]
            if self.earliest[other] > place:
                place, met = self.earliest[other], 0
            if self.earliest[other] == place:
                met |= self._met[other]
        return place, met

    def push(self, group: int) -> tuple[int, int, bool]:
        """The group's task and the earlier task that set `pushed`, and whether they must be apart."""
        groups = self._groups
        place, met = self._behind(group)
        number = _first_from(met & groups.labels[group], 0)

        def step(later: int) -> tuple[int, int]:
            return next(
                (own, task)
                for own, task in self._arcs[later]
                if self.earliest[groups.group[task]] == place
                and (number is None or self._met[groups.group[task]] >> number & 1)
            )

        own, task = step(group)
        if number is None:
            return own, task, False
        while not groups.labels[groups.group[task]] >> number & 1:
            task = step(groups.group[task])[1]
        labelled = {groups.group[member]: member for member in groups.apart[number][1]}
        return labelled[group], labelled[groups.group[task]], True


def _crowd(rooms: Sequence[int], stations: int) -> tuple[list[int], list[int]]:
    """The first members that have too few places between them to get one each, and those places; or none."""
    if all(room.bit_count() >= need for need, room in enumerate(sorted(rooms, key=int.bit_count), 1)):
        return [], []  # Served from the narrowest room on, each member finds a place free.
    from scipy.sparse import csgraph, csr_array  # Slow to import, and most lines never get here.

    # One member more than there are stations is a crowd already.
    may = np.array([[room >> place & 1 for place in range(stations)] for room in rooms[: stations + 1]], dtype=bool)

    def places_of(count: int) -> Ints:
        return np.asarray(csgraph.maximum_bipartite_matching(csr_array(may[:count]), perm_type="column"))

    last = bisect_left(range(1, len(may) + 1), True, key=lambda count: places_of(count).min() < 0)
    if last == len(may):
        return [], []
    # By Hall's theorem, the crowd is the member left over, those who hold its places, those who hold theirs, and so on.
    wants = np.pad(may[: last + 1, places_of(last)], ((0, 0), (0, 1)))
    crowd = np.sort(csgraph.breadth_first_order(csr_array(wants), last, return_predecessors=False))
    return crowd.tolist(), np.flatnonzero(may[crowd].any(axis=0)).tolist()


def sharing_text(floor: ShopFloor, tasks: Sequence[int]) -> str:
    """'Tasks 1 and 2 must share a station', with the rule that says so. They are of one of the `task_groups`."""
    rows, groups = floor.tasks, task_groups(floor)
    group = groups[tasks[0]]
    labels = {row.together for row, own in zip(rows, groups, strict=True) if own == group and row.together}
    tools = _single_tools(floor, groups, group)
    if rows[tasks[0]].together and len({rows[task].together for task in tasks}) == 1:
        cause = f"together '{rows[tasks[0]].together}'"
    elif common := [tool for tool in tools if set(tasks) <= set(tool.tasks)]:
        cause = f"by {tool_words(common[0])}"
    else:
        together = [f"together {listed(map('{!r}'.format, sorted(labels)))}"] if labels else []
        cause = f"by {listed(['the precedences', *together, *map(tool_words, tools)])}"
    return f"Tasks {ids_text(floor, tasks)} must share a station ({cause})"


def _single_tools(floor: ShopFloor, groups: Sequence[int], group: int) -> list[ScarceTool]:
    return [tool for tool in floor.extras.scarce_tools if tool.most == 1 and groups[tool.tasks[0]] == group]
