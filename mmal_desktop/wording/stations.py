"""A plan station by station, the same in the window, on the command line and on paper."""

from collections.abc import Callable
from dataclasses import dataclass

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.model.arrays import Floats
from mmal_desktop.model.plan import Plan
from mmal_desktop.model.words import TERMS, number, rounded, unit_of
from mmal_desktop.model.workers import Worker
from mmal_desktop.wording.figures import relief_a_shift


@dataclass(frozen=True, eq=False)
class StationColumn:
    key: str
    title: str
    unit: str
    meaning: str
    texts: list[str]
    """For each worker."""


def with_copies(name: str, worker: Worker) -> str:
    """A worker's label or tag in a list of all, where one row stands for each copy's worker."""
    return name + f" ×{worker.copies}" * (worker.copies > 1)


def station_columns(plan: Plan) -> list[StationColumn]:
    line, figures, time = plan.line, plan_figures(plan), unit_of(plan.line)

    def column(key: str, unit: str, values: Floats, text: Callable[[float], str]) -> StationColumn:
        return StationColumn(key, TERMS[key].title, unit, TERMS[key].meaning, list(map(text, values.tolist())))

    def calls(value: float) -> str:
        return "under 0.1" if 0 < value < 0.1 else number(rounded(value))

    columns = [
        column("mean_load", f"{time} per unit", figures.mean_loads, number),
        column("relief", "a shift", figures.relief, lambda relief: relief_a_shift(relief, line)),
        column("calls", "in 100 units", 100 * plan.running.calls, calls),
        column("room", time, plan.repeating.room, lambda room: number(rounded(room, 3))),
    ]
    if len(line.crewing.seats) > 1:
        columns.insert(1, column("waiting", f"{time} per unit", figures.mean_waits, lambda w: number(rounded(w, 3))))
    if line.goal == "utility":
        columns.append(column("utility_work", f"{time} per cycle", figures.once.utility_work, number))
    return columns
