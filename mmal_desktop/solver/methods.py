"""The searches for plans, and which one an instance gets. Their modules are slow to import, so that waits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Protocol

from mmal_desktop.common.errors import Fault, InputError
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.floor import ShopFloor
from mmal_desktop.problem.instance import Instance
from mmal_desktop.problem.settings import ALGORITHMS, DEFAULT_ALGORITHM, Algorithm, Settings
from mmal_desktop.solver.compiling.warmup import Kernels
from mmal_desktop.solver.engine.stop import Stop


class Searcher(Protocol):
    """Holds generation 0 once it is made. A generation that a stop cuts short leaves a valid front."""

    def evolve(self) -> None: ...

    def front(self, *, is_last: bool = True) -> Front: ...

    def closing_seconds(self, limit: float) -> float:
        """Of a time limit, what must be left for the last front."""

    def close(self) -> None: ...


@dataclass(frozen=True)
class Method:
    algorithms: tuple[Algorithm, ...]
    """The names by which users ask for it."""
    supports: Callable[[Instance], bool]
    kernels: Callable[[Instance], Kernels]
    start: Callable[[Instance, Settings, Stop, Iterable[Plan]], Searcher]


def _additive(instance: Instance, settings: Settings, stop: Stop, start: Iterable[Plan]) -> Searcher:
    from mmal_desktop.solver.additive.search import AdditiveSearch

    return AdditiveSearch(instance, settings, stop, start)


def _additive_kernels(instance: Instance) -> Kernels:
    fills = instance.is_single_model or instance.has_limits
    return Kernels.BALANCING | Kernels.FILLING if fills else Kernels.BALANCING


def _scheduled(instance: Instance, settings: Settings, stop: Stop, start: Iterable[Plan]) -> Searcher:
    from mmal_desktop.solver.scheduled.search import ScheduledSearch

    return ScheduledSearch(instance, settings, stop, start)


def _scheduled_kernels(instance: Instance) -> Kernels:
    return Kernels.CREWS | Kernels.TEAMS if instance.people else Kernels.CREWS


def _published(instance: Instance, settings: Settings, stop: Stop, _start: Iterable[Plan]) -> Searcher:
    from mmal_desktop.solver.published.search import PublishedSearch

    return PublishedSearch(instance, settings, stop)


_AS_PUBLISHED = tuple(name for name in ALGORITHMS if name != DEFAULT_ALGORITHM)
METHODS = (
    Method((DEFAULT_ALGORITHM,), lambda instance: instance.is_additive, _additive_kernels, _additive),
    Method((DEFAULT_ALGORITHM,), lambda _: True, _scheduled_kernels, _scheduled),
    Method(_AS_PUBLISHED, lambda instance: instance.is_additive, lambda _: Kernels.PUBLISHED, _published),
)
"""The quickest first."""


def method_for(instance: Instance, settings: Settings) -> Method:
    """Raises InputError with the reasons why there is none."""
    require_accepted(instance, settings)
    for method in METHODS:
        if settings.algorithm in method.algorithms and method.supports(instance):
            return method
    if instance.people:
        raise InputError(
            f"{settings.algorithm} runs exactly as published, with workers who are all alike. Use {DEFAULT_ALGORITHM}."
        )
    raise InputError(f"{settings.algorithm} cannot time this line. Use {DEFAULT_ALGORITHM}.")


def kernels_for(instance: Instance, settings: Settings) -> Kernels:
    return method_for(instance, settings).kernels(instance)


def refusals(floor: ShopFloor, settings: Settings) -> list[Fault]:
    """Why the algorithm will not take a line, which may still be a draft."""
    found = []
    if settings.algorithm != DEFAULT_ALGORITHM:
        cause = f"{settings.algorithm} runs exactly as published, and the paper"
        if floor.has_rules:
            found.append(Fault(f"{cause} knows no rules. Use {DEFAULT_ALGORITHM}, or remove the rules.", "allowed"))
        if floor.has_crews:
            way = f"Use {DEFAULT_ALGORITHM}, or go back to one worker a station and no copies"
            found.append(
                Fault(f"{cause} knows only one worker a station, who never waits for another. {way}.", "stations")
            )
        if floor.has_further_times:
            what = "machines or curing" if floor.has_unattended_times else "walking, tool changes or setups"
            why = f"it adds up a worker's tasks, and knows no {what}"
            found.append(
                Fault(f"{settings.algorithm} runs exactly as published: {why}. Use {DEFAULT_ALGORITHM}.", "between")
            )
        if settings.max_moves is not None:
            found.append(Fault(f"{cause} has no move limit. Use {DEFAULT_ALGORITHM}, or lift the limit.", "current"))
    elif settings.max_moves is not None and not floor.has_current_line:
        found.append(Fault("A limit on moves needs today's line: give the tasks their current stations.", "current"))
    return found


def require_accepted(floor: ShopFloor, settings: Settings) -> None:
    if refused := refusals(floor, settings):
        raise InputError(*(fault.message for fault in refused))


def require_no_crews(floor: ShopFloor, what: str, advice: str = "") -> None:
    if floor.has_crews:
        raise InputError(f"{what} is for lines with one worker a station and no copies. {advice}".strip())
    if floor.has_further_times:
        raise InputError(f"{what} is for lines without machines, curing or time between tasks. {advice}".strip())
