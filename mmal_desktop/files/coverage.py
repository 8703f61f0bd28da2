"""What a file speaks of. An update leaves the rest of the line as it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import PLANNING_FIELDS, Task


@dataclass
class Coverage:
    """Each step of an import enters what it finds a column or a row for, even if the cells are blank."""

    fields: frozenset[str] = frozenset()
    """Attributes of `Task`."""
    station_count: bool = False
    """It is stated, and does not just follow from today's stations."""
    precedences: bool = False
    """It says whether they are complete or partial."""
    demands: frozenset[str] = frozenset()
    """The models that have a cell for their demand."""
    period: bool = False
    option_fields: frozenset[str] = frozenset()
    """Of `group` and `rate`."""
    option_models: frozenset[str] = frozenset()
    """The models that have a column of take rates."""
    between: frozenset[str] = frozenset()
    """Attributes of `Between`."""
    headers: Mapping[str, str] = field(default_factory=dict)
    """For the `fields` that have a column, its header."""


def coverage_of(line: Line) -> Coverage:
    """For a line that came from no table, such as a benchmark file's: whatever it has a value for."""
    optional = "name", "predecessors", "freed", *PLANNING_FIELDS
    filled = (name for name in optional if any(getattr(task, name) != getattr(Task, name) for task in line.tasks))
    return Coverage(
        frozenset({"id", *filled}),
        bool(line.stations),
        True,
        frozenset(line.models if line.demand else ()),
        line.period != Line.period,
        frozenset(name for name in ("group", "rate") if any(getattr(o, name) not in ("", None) for o in line.options)),
        frozenset(model for option in line.options for model, _ in option.by_model),
        frozenset(name for name, value in vars(line.between).items() if value),
    )
