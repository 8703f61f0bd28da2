"""What the user can decide about an import, and what an attempt at one tells."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from mmal_desktop.files.coverage import Coverage
from mmal_desktop.files.sheets import Cell, Sheet
from mmal_desktop.files.source import Source
from mmal_desktop.files.task_fields import TRAILING
from mmal_desktop.line.line import Line
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.problem.columns import COLUMN_ROLES
from mmal_desktop.project.last_import import LastImport

Role = str
"""What a column holds: a key of `ROLES`."""

ROLES: dict[Role, str] = {
    "id": "Task id",
    "name": "Task name",
    "predecessors": "Predecessors",
    "successors": "Successors",
    "time": "Time",
    "current": "Current station",
    "worker": "Current worker",
    "step": "Order of work",
    "part": "Part of the time",
    "reading": "Reading",
    "rating": "Rating",
    "allowance": "Allowance",
    "frequency": "Frequency",
    "batch": "Batch size",
    "unit": "Time unit",
    "model": "Model name",
    "needs": "Marks for a model",
    "demand": "Demand",
    "matrix": "Precedence matrix",
    "outline": "Outline",
    **{own.key: own.title for own in TRAILING},
    **{str(role): title for role, title in COLUMN_ROLES.items()},
    "skip": "Not used",
}


@dataclass(frozen=True)
class Choices:
    """Whatever is not chosen is inferred. Rows and columns count from 0."""

    sheet: str | None = None
    arcs: Source | None = None
    """Another file, which holds the precedences."""
    roles: Mapping[int, Role] = field(default_factory=dict)
    fixes: Mapping[Cell, str] = field(default_factory=dict)
    left_out: frozenset[int] = frozenset()
    """Rows of the task sheet that are to be ignored."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """For a question's key, the key of one of its options."""


@dataclass(frozen=True)
class Problem:
    message: str
    cell: Cell | None = None
    is_about_roles: bool = False
    """Whether another role for a column may mend it."""


@dataclass(frozen=True)
class Question:
    """More than one reading is plausible. While it is open, nothing may be imported."""

    key: str
    """It and the options' keys are remembered, so they name no place that the next file may have moved."""
    text: str
    options: Mapping[str, str]
    """Each option's words, by its key."""
    chosen: str
    """While it is open, the first option stands in, so that the preview has something to show."""
    is_open: bool = False
    edit: str = ""
    """What to change in the file so that it is not asked, as the end of a sentence that starts with 'Or'."""
    roles: Mapping[str, Mapping[int, Role]] = field(default_factory=dict)
    """If it is about columns: the roles that each option gives them."""
    warning: str = ""
    """If it may go unanswered: says what was taken, for a user who cannot be asked."""


@dataclass(frozen=True)
class Preview:
    sheet: Sheet
    """The task sheet, with the fixes made."""
    header_rows: tuple[int, ...] = ()
    task_rows: tuple[int, ...] = ()
    roles: tuple[Role, ...] = ()
    """One for each column of the sheet."""
    line: Line | None = None
    """None as long as there are problems. It is only a draft while there are `doubts`."""
    problems: tuple[Problem, ...] = ()
    warnings: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    other_sheets: tuple[Sheet, ...] = ()
    """The other sheets that were read, such as one of arcs, with the fixes made."""
    coverage: Coverage = field(default_factory=Coverage)
    assumptions: tuple[str, ...] = ()
    """Those of the warnings that tell what stands in for something that the file lacks. An update needs none."""
    column_keys: Mapping[int, str] = field(default_factory=dict)
    decided: LastImport | None = None
    """What there is to remember."""
    orders: OrderList | None = None
    """In place of the line, for a list of orders."""
    harmless: tuple[str, ...] = ()
    """Those of the warnings that are only notes, as of a title row that is left out."""

    @property
    def doubts(self) -> list[Question]:
        return [question for question in self.questions if question.is_open]

    @property
    def unasked_warnings(self) -> tuple[str, ...]:
        """For a user who sees no questions: first what was taken for an answer to those."""
        return *filter(None, (question.warning for question in self.questions)), *self.warnings
