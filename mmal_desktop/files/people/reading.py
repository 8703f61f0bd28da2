"""Turns a skill matrix into people. What could change a time and is in doubt is never settled here."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_PEOPLE
from mmal_desktop.common.words import listed
from mmal_desktop.files.cells import failure_in
from mmal_desktop.files.people.attendance import attendance_row, who_is_here
from mmal_desktop.files.people.layout import Layout, find_layout, is_heading
from mmal_desktop.files.people.marks import DATE, in_rising_order, is_word, mark_of, sure_paces
from mmal_desktop.files.people.skills import STATION, kinds_of
from mmal_desktop.files.sheets import Position, quoted
from mmal_desktop.files.source import Source, open_source
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_edits import skill_bases, with_people
from mmal_desktop.line.people_faults import pace_fault
from mmal_desktop.problem.columns import name_key
from mmal_desktop.problem.people import People, Person
from mmal_desktop.problem.rules import tasks_text

_MOST_MARKS = 12
"""More than so many are no scale of levels."""
_MOST_NAMED = 20
_STRUCK = " STRUCK OUT"


class SheetDoubtError(InputError):
    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        super().__init__(f"The sheets {listed(map(quoted, names))} each hold a skill matrix. Use --people-sheet NAME.")


class MarksDoubtError(InputError):
    def __init__(self, counts: Mapping[str, int], address: str) -> None:
        self.counts = counts
        """The cells that have each mark, from the lowest level up."""
        top = list(counts)[-1]
        super().__init__(
            f"The cells hold {listed(counts, most=_MOST_MARKS)}, first in {address}, and a level or a sign is not a "
            f'pace. Name those that count as trained, as in --trained "{top}", or with a pace "{top}=90%". '
            "Or write paces in the cells."
        )


@dataclass(frozen=True)
class Matrix:
    people: People
    says_who_is_here: bool = False
    warnings: tuple[str, ...] = ()
    basis: str = ""
    """What its skills were taken for, as a sentence."""


def with_people_file(
    line: Line, path: str | Path, sheet: str | None, trained: Mapping[str, float] | None, encoding: str | None
) -> tuple[Line, list[str]]:
    """The line with the file's people, and the warnings. The file says who is here, or else the line does."""
    name = Path(path).name
    try:
        matrix = read_matrix(line, open_source(path, encoding), sheet, trained)
    except InputError as error:
        raise InputError(*(told if name in told else f"{name}: {told}" for told in error.messages)) from error
    line = with_people(line, matrix.people, keeps_ticks=not matrix.says_who_is_here)
    return line, [f"{name}: {warning}" for warning in matrix.warnings]


def read_matrix(
    line: Line, source: Source, sheet: str | None = None, trained: Mapping[str, float] | None = None
) -> Matrix:
    """`trained` has a pace for marks, such as levels. Any other that is in doubt then counts as not trained."""
    source = source.in_full() if source.in_full else source
    layout = _layout(line, source, sheet)
    here = attendance_row(layout)
    columns = _person_columns(line, layout, here)
    rows = [row for row in layout.rows if not layout.sheet.struck_cells.get((row, layout.column))]
    marks = {(row, column): _mark(layout, row, column) for row in rows for column in columns}
    paces, doubts = _paces(layout, marks, trained)
    ticks = [True] * len(columns) if here is None else who_is_here(layout, here, columns)
    persons = (
        Person(name, _own_paces(layout, {row: paces[marks[row, column]] for row in rows}, column), is_here)
        for column, name, is_here in zip(columns, _names(layout, columns), ticks, strict=True)
    )
    people = People(tuple(persons), layout.kind.skills_by)
    used = {*rows, *layout.name_rows, *([] if here is None else [here])}
    warnings = [*source.warnings, *_left_out(layout, used, columns), *_uncovered(line, layout, rows)]
    if untrained := [mark for mark in doubts if not paces[mark]]:
        warnings.append(f"Cells that hold {listed(untrained, 'or', most=_MOST_MARKS)} are taken as not trained.")
    basis = f"The skills go by {layout.kind.noun}."
    if layout.kind.noun == STATION:
        basis = "Each station's pace went to the tasks that it has today, and follows them when they move."
    return Matrix(people, here is not None, tuple(warnings), basis)


def _layout(line: Line, source: Source, wanted: str | None) -> Layout:
    if not line.tasks:
        raise InputError("The line has no tasks yet, so no skill can be matched. Open the task table first.")
    sheets = [sheet for sheet in source.sheets if wanted is None or name_key(sheet.name) == name_key(wanted)]
    if wanted is not None and not sheets:
        raise InputError(f"There is no sheet {quoted(wanted)}, only {listed(quoted(s.name) for s in source.sheets)}.")
    kinds = list(kinds_of(line))
    found = [layout for sheet in sheets if (layout := find_layout(sheet, kinds))]
    found = [layout for layout in found if not layout.sheet.hidden] or found
    if len(found) > 1:
        raise SheetDoubtError([layout.sheet.name for layout in found])
    if not found:
        others = [*([STATION] if line.has_current_line else []), *list(skill_bases(line).values())[1:]]
        raise InputError(
            "No skill matrix was found. Its paces need people's names above them or to their left, and on the other "
            "of these sides the line's "
            f"{listed(['task ids', 'task names', *(f'values of {noun}' for noun in others)], 'or')}."
        )
    return found[0]


def _person_columns(line: Line, layout: Layout, here: int | None) -> list[int]:
    """A name with nothing under it may head a shift or a team, unless the line knows it."""
    sheet, known = layout.sheet, {name_key(person.name) for person in line.people.persons}
    rows = [*layout.rows, *([] if here is None else [here])]

    def is_person(column: int) -> bool:
        if layout.is_struck(column):
            return False
        return any(sheet.text(row, column) for row in rows) or name_key(layout.name(column)) in known

    if not (columns := list(filter(is_person, layout.columns))):
        raise InputError("The skill matrix has no marks. Give a pace such as 80%, or an x, where someone is trained.")
    if len(columns) > MAX_PEOPLE:
        raise InputError(f"The skill matrix has {len(columns):,} people; the limit is {MAX_PEOPLE:,}.")
    return columns


def _mark(layout: Layout, row: int, column: int) -> str:
    text = layout.sheet.shown(row, column)
    if failure := failure_in(text):
        raise _refusal(layout, (row, column), failure)
    mark = mark_of(text)
    return mark + _STRUCK if mark and layout.sheet.struck_cells.get((row, column)) else mark


def _refusal(layout: Layout, cell: Position, cause: str) -> InputError:
    return InputError(f"Cell {layout.sheet.address(*cell)} ({layout.name(cell[1])}): {cause}.")


def _paces(
    layout: Layout, marks: Mapping[Position, str], trained: Mapping[str, float] | None
) -> tuple[dict[str, float], list[str]]:
    """For each mark; and those that were in doubt."""
    counts = Counter(marks.values())
    paces = sure_paces(counts)
    doubts = in_rising_order(counts.keys() - paces.keys())
    cell = next((cell for cell, mark in marks.items() if mark not in paces), (0, 0))
    if len(doubts) > _MOST_MARKS:
        cause = f"{quoted(marks[cell])} is no pace, nor are {len(doubts) - 1:,} other values. Write paces as in 80%"
        raise _refusal(layout, cell, cause)
    given = {mark_of(mark): pace for mark, pace in (trained or {}).items() if mark_of(mark) in counts.keys() - {""}}
    if doubts and not given:
        raise MarksDoubtError({mark: counts[mark] for mark in doubts}, layout.sheet.address(*cell))
    paces |= dict.fromkeys(doubts, 0.0) | given
    for cell, mark in marks.items():
        if paces[mark] and (fault := pace_fault(paces[mark])):
            raise _refusal(layout, cell, f"a pace must be {fault}")
    return paces, doubts


def _own_paces(layout: Layout, by_row: Mapping[int, float], column: int) -> tuple[tuple[str, float], ...]:
    first: dict[str, int] = {}
    for row, pace in by_row.items():
        for skill in layout.rows[row]:
            if by_row[earlier := first.setdefault(skill, row)] != pace:
                cause = f"cell {layout.sheet.address(earlier, column)} is for the same work, and differs"
                raise _refusal(layout, (row, column), cause)
    return tuple((skill, by_row[row]) for skill, row in first.items() if by_row[row])


def _names(layout: Layout, columns: Sequence[int]) -> list[str]:
    """Namesakes are told apart by a staff number, or whatever else differs for all."""
    sheet, names = layout.sheet, list(map(layout.name, columns))
    counts = Counter(map(name_key, names))
    if len(counts) == len(names):
        return names
    for row in sorted(layout.heads, key=lambda row: -sum(len(sheet.text(row, column)) for column in columns)):
        numbers = [sheet.text(row, column) for column in columns]
        if all(numbers) and len(set(numbers)) == len(numbers) and row not in layout.name_rows:
            return [f"{n} ({own})" if counts[name_key(n)] > 1 else n for n, own in zip(names, numbers, strict=True)]
    twice = next(name for name in names if counts[name_key(name)] > 1)
    places = (sheet.column_name(column) for column in columns if name_key(layout.name(column)) == name_key(twice))
    raise InputError(f"{quoted(twice)} heads {listed(places)}. Give each person a name or a staff number of their own.")


def _left_out(layout: Layout, used: set[int], columns: Sequence[int]) -> Iterator[str]:
    """Titles above the names, and descriptions between the skills and the first person, go unsaid."""
    sheet, strangers, rest = layout.sheet, list[str](), list[str]()
    for row in (row for row in sheet.filled_rows if row > max(layout.name_rows) and row not in used):
        skill, marks = sheet.text(row, layout.column), [mark_of(sheet.text(row, column)) for column in columns]
        is_skill = bool(skill) and row not in layout.rows and any(marks) and not all(map(is_word, filter(None, marks)))
        is_skill = is_skill and (DATE in layout.usual_marks or not set(marks) <= {"", DATE})
        if is_skill and (any(map(str.isdigit, skill)) or not is_heading(skill)) and not _is_detail(layout, row, marks):
            strangers.append(quoted(skill))
        elif row > min(layout.rows) or row in layout.rows:
            rest.append(sheet.row_described(row))
    for column in layout.marks:
        texts = [text for row in range(min(layout.name_rows), sheet.height) if (text := sheet.text(row, column))]
        may_be_person = column in layout.columns or not layout.usual_marks.isdisjoint(layout.marks[column])
        if texts and column not in columns and (column > columns[0] or may_be_person):
            rest.append(f"{sheet.column_name(column)} ({quoted(layout.name(column) or texts[0])})")
    if strangers:
        yield f"These skills match no task of the line, and are left out: {listed(strangers, most=_MOST_NAMED)}."
    if rest:
        yield f"Not used: {listed(rest, most=_MOST_NAMED)}."
    hidden = [layout.name(column) for column in columns if column in sheet.hidden_columns]
    if hidden := hidden + [sheet.row_name(row) for row in sorted(used & sheet.hidden_rows)]:
        yield f"Hidden in the file, but read: {listed(hidden, most=_MOST_NAMED)}."


def _is_detail(layout: Layout, row: int, marks: Sequence[str]) -> bool:
    """Whether it stands between the names and the skills and is unlike those, as staff numbers and shifts are."""
    return row < min(layout.rows) and layout.usual_marks.isdisjoint(marks)


def _uncovered(line: Line, layout: Layout, rows: Sequence[int]) -> Iterator[str]:
    covered = Person("", tuple((skill, 1.0) for row in rows for skill in layout.rows[row]))
    people = People(skills_by=layout.kind.skills_by)
    [paces] = people.paces([covered], line.tasks)
    if missing := [task for task, pace in enumerate(paces) if not pace]:
        yield f"The matrix does not cover {tasks_text(line, missing)}, so no one is trained for that yet."
    if free := [index for index, task in enumerate(line.tasks) if not people.skill_of(task)]:
        yield f"There is no {layout.kind.noun} for {tasks_text(line, free)}, so everyone can do that at 100%."
