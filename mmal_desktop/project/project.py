"""All that the user can edit and undo. Search results stay outside it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.problem.settings import Settings
from mmal_desktop.project.diagram import DiagramState
from mmal_desktop.project.last_import import LastImport
from mmal_desktop.project.printing import Printing
from mmal_desktop.project.renewal import is_out_of_date


@dataclass(frozen=True)
class Pin:
    name: str
    plan: Plan


@dataclass(frozen=True)
class Project:
    line: Line = field(default_factory=Line)
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Where tasks are in the diagram, by id. Tasks without a position are laid out automatically."""
    settings: Settings = field(default_factory=Settings)
    pins: tuple[Pin, ...] = ()
    edited_plan: Plan | None = None
    """The plan that the user is adjusting by hand."""
    chosen_plan: Plan | None = field(default=None, compare=False)
    """The plan that is shown, and that orders run on. The window keeps it in `Document.plan`, outside undo."""
    printing: Printing = field(default_factory=Printing)
    orders: OrderList | None = None
    last_import: LastImport | None = None
    diagram: DiagramState = field(default_factory=DiagramState)


def opening_plan(project: Project, front: Front | None) -> Plan | None:
    """The chosen plan. Where none was saved, it is the one adjusted by hand, or else the recommended one."""
    edited = project.edited_plan
    if project.chosen_plan or not front:
        return project.chosen_plan or edited
    return edited if edited and not is_out_of_date(edited.instance, project.line) else front.recommended()
