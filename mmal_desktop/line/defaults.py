"""What is assumed where a table says nothing, for the window, the command line and the API alike."""

from dataclasses import replace

from mmal_desktop.common.sharing import shared_by
from mmal_desktop.line.line import Line
from mmal_desktop.line.order_edits import with_order_as_links
from mmal_desktop.line.output import demanded_units, is_one_cycle
from mmal_desktop.line.pace import SECONDS_PER_UNIT
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.goals import GOALS, USUAL_GOAL, UTILITY_WORK, GoalName
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, Algorithm, Settings
from mmal_desktop.problem.tasks import Task


def as_new(line: Line) -> Line:
    """How a new line or a table starts. No table says how long its stations are."""
    conveyor, line = replace(line.conveyor, assumed=True), line if line.tasks else replace(line, precedences=None)
    line = paced_by_demand(line)
    return posed(replace(line, goal=USUAL_GOAL.name, conveyor=conveyor, assumed=("variation", "efficiency")))


def paced_by_demand(line: Line) -> Line:
    """With the takt that the demand calls for, if no other is given. A demand for no named period is only a mix."""
    if line.takt.is_given or not line.names_period or line.unit not in SECONDS_PER_UNIT:
        return line
    paced = replace(line, takt=replace(line.takt, source="calendar"), calendar=line.shifts)
    return paced if demanded_units(paced) else line


def without_pace_of_a_mix(line: Line) -> Line:
    """Once a mere mix has replaced a table's demand, the takt that was assumed from that demand goes too."""
    is_assumed = line.names_period and line.takt.source == "calendar"
    if not is_assumed or (demanded_units(line) and not is_one_cycle(line.demand or ())):
        return line
    return replace(line, takt=replace(line.takt, source="efficiency"), calendar=None, period="week", names_period=False)


def posed(line: Line, algorithm: Algorithm = DEFAULT_ALGORITHM) -> Line:
    """The line with what it only assumes set for its goal and this algorithm.

    Utility work and the published algorithms get the paper's line, which has standard times and 100% efficiency.
    """
    goal = GOALS[line.goal] if algorithm == DEFAULT_ALGORITHM else UTILITY_WORK
    return assuming(line, variation=goal.usual_variation, efficiency=goal.usual_efficiency)


def assuming(line: Line, *, variation: float, efficiency: float) -> Line:
    """The line with these values in place of those that nobody has stated."""
    if "variation" in line.assumed and line.variation != variation:
        line = replace(line, variation=variation)
    if "efficiency" in line.assumed and line.takt.efficiency != efficiency:
        line = replace(line, takt=replace(line.takt, efficiency=efficiency))
    return line


def with_variation(line: Line, variation: float) -> Line:
    """As the user states it, so that no default replaces it."""
    return replace(line, variation=variation, assumed=tuple(name for name in line.assumed if name != "variation"))


def with_efficiency(line: Line, efficiency: float) -> Line:
    """As the user states it, so that no default replaces it. It then sets the takt."""
    takt = replace(line.takt, source="efficiency", efficiency=efficiency)
    return replace(line, takt=takt, assumed=tuple(name for name in line.assumed if name != "efficiency"))


def with_goal(line: Line, goal: GoalName) -> Line:
    """The line itself if it has that goal, so that it need not be compiled again."""
    return line if line.goal == goal else replace(line, goal=goal)


def as_searched(line: Line, settings: Settings) -> Line:
    """A published algorithm takes the paper's goal in place of the line's."""
    return line if settings.algorithm == DEFAULT_ALGORITHM else with_goal(line, "utility")


def at_standard_times(line: Line) -> Line:
    """A plan holds on this line if nothing overflows when cycles repeat, and that overflow is its relief.

    With options, the cycle is the sample alone.
    """
    is_steady = all(task.deviation is None for task in line.tasks)
    tasks = line.tasks if is_steady else _without_deviations(line)
    return replace(line, goal="relief", variation=0.0, allowance=0.0, tasks=tasks, assumed=(), is_sample_alone=True)


@shared_by("tasks")
def _without_deviations(line: Line) -> tuple[Task, ...]:
    return tuple(task.without("deviation") for task in line.tasks)


def without_further_times(line: Line) -> Line:
    """With no machine, no cure and no time between tasks. No plan takes longer on it, so it serves for proofs."""
    if not line.has_further_times:
        return line
    line = with_order_as_links(line)
    tasks = tuple(task.without("machine_time", "cure_time") for task in line.tasks)
    return replace(line, tasks=tasks, between=Between())
