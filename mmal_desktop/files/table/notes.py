"""Collects what an import has to tell: problems, warnings and questions.

A doubt about times, models or precedences goes through `ask` or `confirm`, which leave it open until it is answered.
"""

from collections.abc import Iterable, Mapping, Sequence

from mmal_desktop.common.words import listed, unused_name
from mmal_desktop.files.choices import Problem, Question, Role
from mmal_desktop.files.coverage import Coverage
from mmal_desktop.files.sheets import Cell, Sheet
from mmal_desktop.files.table.ledger import Ledger
from mmal_desktop.files.vocabulary import fold

MAX_PROBLEMS = 1000
MORE_PROBLEMS = f"There are more errors than these {MAX_PROBLEMS:,}."
_LISTED = 8


class Notes:
    def __init__(self, answers: Mapping[str, str], *, name_sheets: bool = False, omits_struck: bool = False) -> None:
        self.problems: list[Problem] = []
        self.warnings: list[str] = []
        self.questions: list[Question] = []
        self.assumptions: list[str] = []
        self.harmless: list[str] = []
        self.faulty_rows: dict[tuple[str, int], set[int]] = {}
        """By sheet and column, however many there are."""
        self.ledger, self.coverage = Ledger(), Coverage()
        self._answers, self._name_sheets, self.omits_struck = answers, name_sheets, omits_struck

    def struck(self, sheet: Sheet) -> frozenset[int]:
        """The rows that are left out because they are struck through."""
        return sheet.struck_rows if self.omits_struck else frozenset()

    def address(self, sheet: Sheet, row: int, column: int) -> str:
        return sheet.address(row, column) + (f" of '{sheet.name}'" if self._name_sheets else "")

    def problem(self, sheet: Sheet, row: int, column: int, cause: str, *, is_about_roles: bool = False) -> None:
        if row in self.struck(sheet):
            return
        message = f"Cell {self.address(sheet, row, column)} ({sheet.row_name(row)}): {cause}."
        self.faulty_rows.setdefault((sheet.name, column), set()).add(row)
        self.refuse(message, Cell(sheet.name, row, column), is_about_roles=is_about_roles)

    def refuse(self, message: str, cell: Cell | None = None, *, is_about_roles: bool = False) -> None:
        if len(self.problems) < MAX_PROBLEMS:
            self.problems.append(Problem(message, cell, is_about_roles))
        elif len(self.problems) == MAX_PROBLEMS:
            self.problems.append(Problem(MORE_PROBLEMS))

    def warn(self, message: str) -> None:
        self.warnings.append(message)

    def mention(self, message: str) -> None:
        """Tells of something that asks for no action."""
        self.warn(message)
        self.harmless.append(message)

    def assume(self, message: str) -> None:
        """Warns of what stands in for something that the file lacks."""
        self.warn(message)
        self.assumptions.append(message)

    def ask(
        self,
        key: str,
        text: str,
        options: Mapping[str, str],
        edit: str = "",
        roles: Mapping[str, Mapping[int, Role]] | None = None,
    ) -> str:
        """The user's answer. Without one the question stays open, and the first option stands in."""
        key, answer = self._answer(key, options)
        chosen = answer or next(iter(options))
        self.questions.append(Question(key, text, options, chosen, answer is None, edit, roles or {}))
        return chosen

    def ask_role(self, key: str, text: str, columns: Sequence[int], options: Mapping[Role, str]) -> Role:
        """Which of these roles the columns have."""
        return self.ask(key, text, options, roles={role: dict.fromkeys(columns, role) for role in options})

    def confirm(self, key: str, text: str, edit: str) -> None:
        """For a reading that has no rival but a change to the file."""
        self.ask(key, text, {"yes": "Yes"}, edit)

    def offer(self, key: str, text: str, options: Mapping[str, str], warning: str) -> str:
        """For a choice that may go unanswered. It is then the first option, of which `warning` tells."""
        key, answer = self._answer(key, options)
        chosen = answer or next(iter(options))
        self.questions.append(Question(key, text, options, chosen, warning="" if answer else warning))
        return chosen

    def _answer(self, key: str, options: Mapping[str, str]) -> tuple[str, str | None]:
        key = unused_name(key, {question.key for question in self.questions})
        given = self._answers.get(key) or self._answers.get(as_word(key), "")
        return key, given if given in options else next((own for own in options if as_word(own) == given), None)


def as_word(key: str) -> str:
    """A question's or an option's key, in a form that no shell changes."""
    return fold(key).replace(" ", "-") or "blank"


def listing(items: Iterable[str], most: int = _LISTED) -> str:
    return listed(items, most=most)


def first_then_rest(options: Mapping[str, str], first: str) -> dict[str, str]:
    return {first: options[first], **options}
