"""Finds a skill matrix on a sheet, by the values that name the line's work. It is turned so that people go across."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.cells import parse_number
from mmal_desktop.files.people.marks import CROSSES, TICKS, amount_in, is_word, mark_of
from mmal_desktop.files.people.skills import STATION, Kind, Skills
from mmal_desktop.files.sheets import Sheet, quoted
from mmal_desktop.files.vocabulary import fold, is_just

_MOST_BEFORE = 40
"""Rows or columns of titles and descriptions, before the matrix itself."""
_LABEL_ROOM = 3
"""A row's label may stand so many columns after the skills, under a description of them."""
_LEAST_SHARE = 0.5
"""Of the line's skills or else of the matrix's, so many must match."""
_UNTITLED_NUMBERS, _TITLED = 0.6, 1.2
"""Running numbers and levels match numbered tasks and stations by chance, and a title that fits is no chance."""
_RIVAL = 0.9
_HIGHEST_PERCENT = 300
_FEWEST_REMARKS, _LONGEST_LEVEL = 3, 15
"""A column of so many texts of its own, or of longer ones, describes the skills."""
_NAME = re.compile(r"((full|employee|operator|worker) )?name|employee|operator|worker|person|mitarbeiter")
_NAME_PARTS = re.compile(r"(first|given) name|forename|vorname"), re.compile(r"(last|family) name|surname|nachname")
_NO_NAME = re.compile(
    r"^(name|key|no|nr|id|min|sum|mean|gap|cover|pct|line|shift|soll|ist)$|\b(totals?|count|average|avg|trained"
    r"|qualified|required|target|needed|minimum|coverage|time|cycle|takt|duration|levels?|priority|critical\w*"
    r"|remarks?|notes?|comments?|description|station|group|zone|area|task|operation|skills?|legende?|score|no of"
    r"|number of|anzahl|summe|gesamt|bemerkung\w*|bezeichnung)\b"
)


@dataclass(frozen=True, eq=False)
class Layout:
    sheet: Sheet
    kind: Kind
    column: int
    """The one that names the skills."""
    matches: dict[int, Skills]
    """By row."""

    @cached_property
    def shares(self) -> tuple[float, float]:
        """Of the line's skills, and of the matrix's rows: those that match, each once."""
        found, first, last = len(set(self.matches.values())), min(self.matches), max(self.matches)
        rows = sum(row in self.matches or len(self.sheet.filled(row)) > 1 for row in range(first, last + 1))
        return min(1.0, found / self.kind.count), found / rows

    @property
    def fit(self) -> float:
        return self.shares[0] * self.shares[1]

    @cached_property
    def is_titled(self) -> bool:
        return any(self.kind.is_title(self.sheet.text(row, self.column)) for row in range(min(self.matches)))

    @cached_property
    def is_numbered(self) -> bool:
        return all(parse_number(self.sheet.text(row, self.column)) is not None for row in self.matches)

    @property
    def score(self) -> float:
        return self.fit * (_TITLED if self.is_titled else _UNTITLED_NUMBERS if self.is_numbered else 1)

    @cached_property
    def heads(self) -> list[int]:
        """The rows that may say something of each person."""
        middle = sorted(self.matches)[len(self.matches) // 2]
        return [row for row in self.sheet.filled_rows if row < middle and row not in self.matches][:_MOST_BEFORE]

    def labels(self, row: int) -> list[str]:
        return [fold(text) for text in self.sheet.rows[row][: self.column + 1 + _LABEL_ROOM] if text]

    @cached_property
    def name_rows(self) -> list[int]:
        """One, or one for each part of the name. None if no row has names."""
        parts = [[row for row in self.heads if any(map(part.fullmatch, self.labels(row)))] for part in _NAME_PARTS]
        if all(parts):
            return [rows[0] for rows in parts]

        def worth(row: int) -> float:
            found = sum(map(_likeness_to_a_name, set(self.sheet.rows[row][self.column + 1 :])))
            return found * (1.5 if any(map(_NAME.fullmatch, self.labels(row))) else 1)

        return [row for row in sorted(self.heads, key=worth)[-1:] if worth(row)]

    @cached_property
    def rows(self) -> dict[int, Skills]:
        """Those of the skills. A title above the names may have matched too."""
        return {row: own for row, own in self.matches.items() if row > max(self.name_rows)}

    def name(self, column: int) -> str:
        return " ".join(" ".join(self.sheet.text(row, column) for row in self.name_rows).split())

    def is_struck(self, column: int) -> bool:
        return all(self.sheet.struck_cells.get((row, column)) for row in self.name_rows)

    @cached_property
    def marks(self) -> dict[int, list[str]]:
        columns = (column for column in range(self.sheet.width) if column != self.column)
        return {column: [mark_of(self.sheet.shown(row, column)) for row in self.rows] for column in columns}

    @cached_property
    def usual_marks(self) -> set[str]:
        return {mark for column in self.columns for mark in self.marks[column] if mark}

    @cached_property
    def columns(self) -> list[int]:
        """Those that have a name over marks or blanks, as opposed to descriptions, totals and legends."""
        users = Counter(mark for marks in self.marks.values() for mark in set(marks))
        found: list[int] = []
        for column, marks in self.marks.items():
            words, name = [mark for mark in marks if is_word(mark) and users[mark] == 1], self.name(column)
            is_apart = not found or found[-1] < column - 1
            are_remarks = len(set(words)) >= _FEWEST_REMARKS or any(len(word) > _LONGEST_LEVEL for word in words)
            is_text = words and 2 * len(words) >= sum(map(bool, marks)) and (is_apart or are_remarks)
            if column > self.column and name and not is_text and not is_heading(name):
                found.append(column)
        return [column for column in found if not self._is_tally(column, found)]

    def _is_tally(self, column: int, people: Sequence[int]) -> bool:
        """Raises InputError for bare numbers at the edge of a matrix of other marks, unless they count those."""

        def is_bare(mark: str) -> bool:
            return "%" not in mark and amount_in(mark) is not None

        if column not in (people[0], people[-1]) or len(people) < 3 or not all(map(is_bare, self.marks[column])):
            return False
        others = [self.marks[other] for other in people if other != column]
        if self.is_struck(column) or any(is_bare(mark) for marks in others for mark in marks):
            return False
        if self.marks[column] == [str(sum(map(bool, row))) for row in zip(*others, strict=True)]:
            return True
        where = f"{self.sheet.column_name(column)} ({quoted(self.name(column))})"
        raise InputError(
            f"Only {where} has plain numbers. If it is a person, write the paces as in 80%. If not, head it 'Total'."
        )


def is_heading(text: str) -> bool:
    """Whether it heads a total, a description or a legend, and so names no person and no skill."""
    return bool(_NO_NAME.search(fold(text))) or text.endswith(":") or "=" in text[1:]


def _likeness_to_a_name(text: str) -> float:
    """Staff numbers stand in where there are no names."""
    mark = mark_of(text)
    if (amount := amount_in(mark)) is not None:
        return 0.3 if amount > _HIGHEST_PERCENT and "%" not in mark else 0.0
    if not mark or mark in TICKS | CROSSES or not re.search(r"[^\W\d]", text) or is_heading(text):
        return 0.0
    return 0.5 if re.search(r"\d", text) else 1.0


def find_layout(sheet: Sheet, kinds: Sequence[Kind]) -> Layout | None:
    """Raises InputError if the skills can be matched in two ways that differ."""
    if any(is_just(text, "predecessors") for row in sheet.rows[:_MOST_BEFORE] for text in row[:_MOST_BEFORE] if text):
        return None  # A task table, whose times are no paces.
    found = sorted(_layouts(sheet, kinds), key=lambda layout: -layout.score)
    if (best := next((own for own in found if own.name_rows and own.rows and own.columns), None)) is None:
        return None
    for rival in found:
        if rival.sheet is best.sheet and rival.column < best.columns[0] and rival.fit >= _RIVAL * best.fit:
            _require_agreement(best, rival)
    return best


def _layouts(sheet: Sheet, kinds: Sequence[Kind]) -> Iterator[Layout]:
    for side in (sheet, sheet.turn()):
        for column in range(min(side.width, _MOST_BEFORE)):
            texts = {row: text for row in side.filled_rows if (text := side.text(row, column))}
            for kind in kinds:
                if matches := {row: own for row, text in texts.items() if (own := kind.find(text))}:
                    layout = Layout(side, kind, column, matches)
                    of_line, of_matrix = layout.shares
                    is_likely = of_line >= _LEAST_SHARE or (of_matrix >= _LEAST_SHARE and len(matches) > 1)
                    # The plant's own columns hold all sorts of numbers.
                    if is_likely and (layout.is_titled or not layout.is_numbered or kind.noun in ("task", STATION)):
                        yield layout


def _require_agreement(best: Layout, rival: Layout) -> None:
    sheet, shared = best.sheet, sorted(best.rows.keys() & rival.matches.keys())
    if rival.column == best.column and rival.kind.noun != best.kind.noun and best.is_titled == rival.is_titled:
        is_alike = rival.kind.skills_by == best.kind.skills_by and all(best.rows[r] == rival.matches[r] for r in shared)
        if shared and not is_alike:
            nouns = [own.kind.noun for own in (best, rival)]
            cause = f"The skills in {sheet.column_name(best.column)} may be the line's {nouns[0]} or its {nouns[1]}"
            raise InputError(f"{cause}. Head them '{nouns[0]}' or '{nouns[1]}'.")
    elif rival.kind is best.kind and (rival.is_titled or not rival.is_numbered or best.kind.noun != STATION):
        for row in (row for row in shared if set(best.rows[row]).isdisjoint(rival.matches[row])):
            one, other = (
                f"{sheet.address(row, o.column)} ({quoted(sheet.text(row, o.column))})" for o in (best, rival)
            )
            raise InputError(f"Cells {one} and {other} name different {best.kind.noun}s of the line. Mend one of them.")
