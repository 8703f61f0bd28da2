"""How the user has left the diagram, beside the tasks' positions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from mmal_desktop.line.line import Line

Point = tuple[float, float]
Stroke = tuple[Point, ...]
"""A line through these corners, level and upright in turn."""
Route = tuple[Stroke, ...]
"""A link's way from box to box: one stroke, or two that end and start at a pair of connectors."""

LARGE_LINE = 60
"""With more tasks, a screen cannot show all their names."""


@dataclass(frozen=True)
class DiagramState:
    folded: frozenset[str] | None = None
    """The groups that are drawn as one box. None until the user folds or unfolds one."""
    group_positions: Mapping[str, Point] = field(default_factory=dict)
    """For the groups that were folded when boxes were last placed by hand."""
    routes: tuple[Route, ...] = ()
    """Those that links then had. Each serves the link whose ends it meets, so that other links keep still."""

    def folded_in(self, line: Line) -> frozenset[str]:
        """A large line starts with all its groups folded."""
        groups = frozenset(task.group for task in line.tasks if task.group)
        if self.folded is None:
            return groups if len(line.tasks) > LARGE_LINE and len(groups) > 1 else frozenset()
        return groups & self.folded

    def among(self, groups: Collection[str]) -> "DiagramState":
        """Without what it says of other groups."""
        positions = {name: place for name, place in self.group_positions.items() if name in groups}
        return replace(self, folded=self.folded and self.folded.intersection(groups), group_positions=positions)

    def renaming(self, old: str, new: str) -> "DiagramState":
        folded = self.folded and frozenset(new if name == old else name for name in self.folded)
        positions = {new if name == old else name: place for name, place in self.group_positions.items()}
        return replace(self, folded=folded, group_positions=positions)
