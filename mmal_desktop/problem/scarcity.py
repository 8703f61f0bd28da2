"""What limits on a column's sum and on a tool's stations ask of a plan. `scarcity_faults` has what no plan can keep."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

import numpy as np

from mmal_desktop.common.arrays import Flags, Ints
from mmal_desktop.common.errors import Fault
from mmal_desktop.common.noise import FIGURE_NOISE
from mmal_desktop.common.words import counted, listed
from mmal_desktop.problem.columns import Limit, ScarceTool
from mmal_desktop.problem.floor import ShopFloor


def amount_text(amount: float) -> str:
    """With enough digits that a sum just over its limit does not read as the limit."""
    return f"{amount:.9g}"


def limit_words(limit: Limit) -> str:
    return f"the limit of {amount_text(limit.most)} on '{limit.header}' for a worker"


def tool_words(tool: ScarceTool) -> str:
    return f"the limit of {counted(tool.most, 'station')} with '{tool.name}'"


def limit_reason(limit: Limit, workers: int) -> str:
    """Why it takes so many, where the sum alone shows it."""
    most = f"{counted(workers - 1, 'worker')} may have at most {amount_text((workers - 1) * limit.most)}"
    return f"The tasks have {amount_text(limit.amounts.sum())} of '{limit.header}', and {most}."


def scarcity_words(floor: ShopFloor) -> list[str]:
    """Each limit on a column, and then each on a tool."""
    return [*map(limit_words, floor.extras.limits), *map(tool_words, floor.extras.scarce_tools)]


def scarcity_terms(floor: ShopFloor) -> Hashable:
    limits = tuple((limit.most, limit.amounts.tobytes()) for limit in floor.extras.limits)
    return limits, tuple((tool.most, tool.tasks) for tool in floor.extras.scarce_tools)


def tools_needed(floor: ShopFloor, places: Iterable[int | None]) -> int:
    """Of one kind, for its tasks on these stations."""
    return sum(floor.stations[place].copies for place in set(places) if place is not None)


def limit_breaks(floor: ShopFloor, loads: Mapping[str, Sequence[int]]) -> Iterator[Fault]:
    """`loads` has each worker's tasks, by the worker's label."""
    for limit in floor.extras.limits:
        for label, tasks in loads.items():
            if not limit.is_kept_by(total := limit.amounts[list(tasks)].sum()):
                cause = f"has {amount_text(total)} of '{limit.header}', but a worker may have {amount_text(limit.most)}"
                yield Fault(f"{label} {cause}.", "limits", tuple(tasks), key=(limit.header, label))


def scarcity_breaks(floor: ShopFloor, assignment: Sequence[int | None]) -> Iterator[Fault]:
    """All that an assignment shows. In a crew, a worker's sums depend on the seats too."""
    if floor.extras.limits and len(floor.crewing.seats) == 1:
        loads = defaultdict(list)
        for task, place in enumerate(assignment):
            if place is not None:
                loads[place].append(task)
        yield from limit_breaks(floor, {floor.station_label(place): loads[place] for place in sorted(loads)})
    for tool in floor.extras.scarce_tools:
        places = sorted({place for task in tool.tasks if (place := assignment[task]) is not None})
        if (count := tools_needed(floor, places)) > tool.most:
            where = listed(map(floor.station_tag, places)) + (", with their copies" if count > len(places) else "")
            cause = f"is needed at {counted(count, 'station')} ({where}), but only {tool.most} may have it"
            yield Fault(f"'{tool.name}' {cause}.", "limits", tool.tasks, key=(tool.name,))


def keep_scarcity(floor: ShopFloor, assignments: Ints) -> Flags:
    """For plans as rows, whether each has no `scarcity_breaks`."""
    kept, rows = np.ones(len(assignments), dtype=bool), np.arange(len(assignments))[:, None]
    for limit in floor.extras.limits if len(floor.crewing.seats) == 1 else ():
        sums = np.zeros((len(assignments), len(floor.stations)))
        np.add.at(sums, (rows, assignments), limit.amounts)
        kept &= sums.max(axis=1) <= limit.most * (1 + FIGURE_NOISE)
    for tool in floor.extras.scarce_tools:
        has_it = np.zeros((len(assignments), len(floor.stations)), dtype=bool)
        has_it[rows, assignments[:, tool.tasks]] = True
        kept &= has_it @ np.array(floor.crewing.copies) <= tool.most
    return kept
