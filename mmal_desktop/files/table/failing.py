"""Where most rows fail in a column, the fault is in the reading and not in the cells."""

from mmal_desktop.files.choices import Problem
from mmal_desktop.files.table.notes import MORE_PROBLEMS, Notes, listing

_FEWEST = 5
"""Fewer errors are quicker to read one by one."""


def condensed(notes: Notes, sheet: str, columns: dict[int, str], row_count: int) -> list[Problem]:
    """The problems, with one in place of all those of such columns. `columns` says what each was read as."""
    counts = {column: len(rows) for (name, column), rows in notes.faulty_rows.items() if name == sheet}
    failing = sorted(c for c, count in counts.items() if c in columns and count >= _FEWEST and 2 * count > row_count)
    own = [p for p in notes.problems if p.cell and p.cell.sheet == sheet and p.cell.column in failing]
    if not own:
        return notes.problems
    told = listing(f"{columns[column]} fails in {counts[column]:,} of {row_count:,} rows" for column in failing)
    message = f"The table seems to be misread: {told}. For example: {own[0].message}"
    listed = set(own)
    rest = [problem for problem in notes.problems if problem not in listed and problem.message != MORE_PROBLEMS]
    return [Problem(message, own[0].cell, is_about_roles=True), *rest]
