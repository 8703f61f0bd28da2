"""Limits on columns and tools that are unsound, or that no plan can keep. Each finding is a proof."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from mmal_desktop.common.errors import Fault
from mmal_desktop.common.limits import MAX_LIMITED_COLUMNS, MAX_SCARCE_TOOLS, MAX_TIME
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, listed, plural
from mmal_desktop.line.line import Line
from mmal_desktop.problem.columns import Limit, ScarceTool, amount_of, column_key
from mmal_desktop.problem.rules import allowed_places, apart_sets, ids_text, task_groups, tasks_text
from mmal_desktop.problem.scarcity import amount_text, limit_words, tool_words, tools_needed


def unsound_limits(line: Line) -> Iterator[Fault]:
    limits, tools = line.extras.limits, line.extras.scarce_tools
    for kind, count, most in (("columns", len(limits), MAX_LIMITED_COLUMNS), ("tools", len(tools), MAX_SCARCE_TOOLS)):
        if count > most:
            yield Fault(f"{count} {kind} have a limit, and at most {most} can.", "limits")
    for limit in limits:
        if not 1 / MAX_TIME <= limit.most <= MAX_TIME:
            yield Fault(f"The limit on '{limit.header}' must be a number above 0, not {limit.most:g}.", "limits")
        for index, entry in enumerate(line.extras.entries(limit.header)):
            if (amount := amount_of(entry)) is None or not 0 <= amount < math.inf:
                cause = f"'{limit.header}' has a limit, so it needs a plain number from 0 up, not '{str(entry)[:40]}'"
                yield Fault(f"Task {line.tasks[index].id}: {cause}.", column_key(limit.header), (index,))
    for tool in tools:
        if tool.most < 1:
            cause = f"but it is needed for {tasks_text(line, tool.tasks)}"
            yield Fault(f"No station may have '{tool.name}', {cause}.", "limits")


def scarcity_faults(line: Line) -> Iterator[Fault]:
    """The limits must be sound, and the other rules must not contradict each other."""
    groups, fixed = defaultdict[int, list[int]](list), dict[int, int]()
    for index, group in enumerate(task_groups(line)):
        groups[group].append(index)
    for tasks in groups.values():
        allowed = [set(allowed_places(line, line.tasks[task])) for task in tasks if line.tasks[task].allowed]
        if allowed and len(places := set.intersection(*allowed)) == 1:
            fixed |= dict.fromkeys(tasks, places.pop())
    for limit in line.extras.limits:
        yield from list(_too_much(line, limit, list(groups.values()), fixed)) or _too_few_workers(line, limit)
    for tool in line.extras.scarce_tools:
        yield from _too_few_tools(line, tool, fixed)


def workers_for(limit: Limit) -> int:
    """No fewer can keep it."""
    return math.ceil(math.fsum(limit.amounts) / limit.most / (1 + FIGURE_NOISE) - FIGURE_NOISE)


def _too_much(line: Line, limit: Limit, groups: Sequence[list[int]], fixed: dict[int, int]) -> Iterator[Fault]:
    def fault(subject: str, tasks: Sequence[int], crew: int = 1) -> Fault:
        has = f"{amount_text(limit.amounts[list(tasks)].sum())} of '{limit.header}'"
        may = f"{'a worker' if crew == 1 else f'{crew} workers'} may have {amount_text(crew * limit.most)}"
        return Fault(f"{subject} {has}, but {may}.", column_key(limit.header), tuple(tasks))

    if alone := [task for task, amount in enumerate(limit.amounts.tolist()) if not limit.is_kept_by(amount)]:
        yield from (fault(f"Task {line.tasks[task].id} alone has", [task]) for task in alone)
        return
    crews, tied = line.crewing.most, defaultdict(list)
    for tasks in (tasks for tasks in groups if len(tasks) > 1):
        if not limit.is_kept_by(limit.amounts[tasks].sum(), max(crews)):
            tools = [tool for tool in line.extras.scarce_tools if tool.most == 1 and set(tool.tasks) & set(tasks)]
            cause = f", by {listed(map(tool_words, tools))}," if tools else ""
            yield fault(f"Tasks {ids_text(line, tasks)} must share a station{cause} and have", tasks, max(crews))
            return
    for task, place in fixed.items():
        tied[place].append(task)
    for place, tasks in sorted(tied.items()):
        if not limit.is_kept_by(limit.amounts[tasks].sum(), crews[place]):
            yield fault(
                f"Tasks {ids_text(line, tasks)} must be on station {line.station_tag(place)} and have",
                tasks,
                crews[place],
            )


def _too_few_workers(line: Line, limit: Limit) -> Iterator[Fault]:
    # A station's copies all do the same tasks, so they share nothing out.
    crewing = line.crewing
    jobs = min(sum(crewing.most), line.worker_count - crewing.fewest_workers + sum(crewing.least))
    if (least := workers_for(limit)) > jobs:
        total = f"The tasks have {amount_text(math.fsum(limit.amounts))} of '{limit.header}' in all"
        needs = f"at {amount_text(limit.most)} a worker they need at least {counted(least, 'worker')}"
        has = f"The line has {jobs}" + (", not counting copies" if max(crewing.copies) > 1 else "")
        yield Fault(f"{total}, so {needs}. {has}. Add workers, or raise the limit.", "limits")


def _too_few_tools(line: Line, tool: ScarceTool, fixed: dict[int, int]) -> Iterator[Fault]:
    tied = {fixed[task]: task for task in reversed(tool.tasks) if task in fixed}
    causes = []
    if (count := tools_needed(line, tied)) > tool.most:
        tasks, places = (sorted(own) for own in (tied.values(), tied))
        where = f"{plural('station', len(tied))} {listed(map(line.station_tag, places))}"
        copies = ", where each copy needs its own" if count > len(tied) else ""
        causes.append(f"it is needed for {plural('task', len(tied))} {ids_text(line, tasks)}, tied to {where}{copies}")
    for label, members in apart_sets(line).items():
        if len(tasks := sorted(set(members) & set(tool.tasks))) > tool.most:
            causes.append(f"tasks {ids_text(line, tasks)} need it, and must be apart ('{label}')")
    for limit in line.extras.limits if tool.most > 1 else ():
        if not limit.is_kept_by(total := limit.amounts[list(tool.tasks)].sum(), tool.most * max(line.crewing.most)):
            has = f"have {amount_text(total)} of '{limit.header}', which is too much for {limit_words(limit)}"
            causes.append(f"tasks {ids_text(line, tool.tasks)} need it, and {has}")
    for cause in causes[:1]:
        yield Fault(f"Only {counted(tool.most, 'station')} may have '{tool.name}', but {cause}.", "limits")
