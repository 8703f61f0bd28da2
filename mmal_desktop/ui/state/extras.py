"""The columns, tabs and settings that a plain line does without. Each is shown once it is used, or asked for."""

from mmal_desktop.line.costs import Costs
from mmal_desktop.line.todays_order import lacks_diagram
from mmal_desktop.problem.goals import USUAL_GOAL
from mmal_desktop.problem.tasks import TIME_FIELDS, Task
from mmal_desktop.project.project import Project

RULES = frozenset({"allowed", "together", "apart", "limits"})
COLUMNS = frozenset(
    {"allowed", "together", "apart", "current", *TIME_FIELDS, "freed", "group", "swaps_units", "zone", "persons"}
)
"""Those that are columns of the task table go by the column's key."""
BETWEEN = frozenset({"walk_time", "tool_change", "setups"})
EXTRAS = RULES | COLUMNS | BETWEEN | {"cases", "costs", "cycle", "goal", "name", "precedences"}
WITHOUT_SETTING = (COLUMNS - RULES - {"current"}) | {"precedences"}
"""These have no setting at the side."""
_COMPANIES = RULES, frozenset({"machine_time", "swaps_units"}), frozenset({"zone", "walk_time"})


def asked_with(key: str) -> frozenset[str]:
    """All that a user gets who asks for this one."""
    return next((company for company in _COMPANIES if key in company), frozenset({key}))


def extras_in_use(project: Project) -> frozenset[str]:
    line = project.line
    uses = {key: any(getattr(task, key) != getattr(Task, key) for task in line.tasks) for key in COLUMNS}
    uses["current"] |= bool(line.current_sequence) or project.settings.max_moves is not None
    between = line.between
    uses |= dict.fromkeys(("zone", "walk_time"), uses["zone"] or bool(between.walk_time or between.walks))
    uses |= {
        "tool_change": bool(between.tool_change),
        "setups": bool(between.setups or between.return_setups),
        "limits": line.has_limits,
        "costs": line.costs != Costs(),
        "precedences": len(line.tasks) > 1 and (line.is_partial or lacks_diagram(line)),
        "people": bool(line.people.persons),
        "cases": bool(line.cases),
        "cycle": line.cycle_units is not None,
        "name": not (line.name and line.unit),
        "goal": line.goal != USUAL_GOAL.name,
    }
    return frozenset(key for key, is_used in uses.items() if is_used)
