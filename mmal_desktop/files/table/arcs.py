"""Reads precedences that stand apart from the tasks: as pairs, as lists by task, or as a matrix.

Such a table often has no header, or one of task ids. So it is found by the cells that name the line's tasks.
"""

import itertools
import re
from dataclasses import dataclass, field

from mmal_desktop.files.cells import is_dash, looks_like_date
from mmal_desktop.files.sheets import Number, Sheet, quoted
from mmal_desktop.files.table.frame import SAMPLE
from mmal_desktop.files.table.header import HEADER_SEARCH
from mmal_desktop.files.table.link_kinds import refuse_odd_links
from mmal_desktop.files.table.links import Arcs, ListCell, Place, is_in_force, read_lists, report_unread
from mmal_desktop.files.table.notes import Notes, first_then_rest
from mmal_desktop.files.table.roles import link_role
from mmal_desktop.files.task_lists import TaskFinder, TaskList
from mmal_desktop.files.vocabulary import is_just, means_none, says

_ARROW = re.compile(r"\s*(?:[-=–]*>|→|⇒|➔|<(?![-=]))\s*")
_MAX_COLUMNS = 30


@dataclass(frozen=True)
class ArcTable:
    sheet: Sheet
    rows: list[int]
    columns: list[int]
    """Those that name tasks."""
    titles: dict[int, str] = field(default_factory=dict)
    share: float = 0.0
    """Of their cells, those that name tasks."""
    matrix: dict[int, str] | None = None
    """The task over each column, if the table is a matrix."""
    header: int | None = None

    @property
    def titled(self) -> bool:
        """Whether words say that these are precedences."""
        sides = [_side(self.titles.get(column, "")) for column in self.columns]
        return any(sides) or any(
            says(text, "links", "predecessors") for text in (self.sheet.name, *self.titles.values())
        )


def _side(title: str) -> int:
    """-1 for the title of the earlier tasks, 1 for that of the later ones, 0 if it does not say."""
    if role := link_role(title):
        return -1 if role == "predecessors" else 1
    earlier, later = says(title, "from", "earlier"), says(title, "to", "later")
    return later - earlier


def _names_tasks(text: str, finder: TaskFinder) -> bool:
    listed = finder.read(_ARROW.sub(";", text[:300]) if not finder.find(text) else text)
    return bool(listed.named) and not listed.unknown


def find_arcs(sheet: Sheet, finder: TaskFinder) -> ArcTable | None:
    rows = sheet.filled_rows
    if matrix := find_matrix(sheet, finder):
        return matrix

    def is_data(row: int) -> bool:
        cells = [text for text in sheet.rows[row][:_MAX_COLUMNS] if text]
        worded = any(_side(text) and not finder.find(text) and len(text) > 1 for text in cells[:1] + cells[-1:])
        starts = bool(cells) and (looks_like_date(cells[0]) or cells[0].isdigit())
        named = [text for text in cells if _names_tasks(text, finder)]
        return (starts or bool(named)) and not (worded and len(named) < 2 and not (named and named[0] == cells[0]))

    first = next((at for at, row in enumerate(rows[:HEADER_SEARCH]) if is_data(row)), None)
    if first is None:
        return None
    sided = [at for at in range(first) if any(map(_side, sheet.rows[rows[at]][:_MAX_COLUMNS]))]
    if sided and len(sheet.filled(rows[sided[-1]])) > 1:
        first = sided[-1] + 1
    header, body = rows[first - 1] if first else None, rows[first:]
    titles = {} if header is None else {column: sheet.rows[header][column] for column in sheet.filled(header)}
    shares = {}
    for column in sorted({column for row in body for column in sheet.filled(row)})[:_MAX_COLUMNS]:
        cells = (text for row in body if (text := sheet.text(row, column)) and not means_none(text))
        sample = [text for text in itertools.islice(cells, SAMPLE) if text not in ("0", "-1") or finder.find(text)]
        title = titles.get(column, "")
        share = sum(_names_tasks(text, finder) for text in sample) / max(1, len(sample))
        if _side(title) or (share >= 0.5 and not says(title, "time", "other", "station", "minor", "note", "model")):
            shares[column] = share
    if _counts_pairs(sheet, body, list(shares)) and not says(titles.get(min(shares), ""), "task", "from", "to"):
        del shares[min(shares)]
    columns = _arc_columns(list(shares), titles)
    if not columns or (len(columns) == 1 and not _holds_pairs(sheet, body, columns[0], finder)):
        return None
    return ArcTable(sheet, body, columns, titles, min(shares[column] for column in columns[:2]), header=header)


def _counts_pairs(sheet: Sheet, rows: list[int], columns: list[int]) -> bool:
    """Whether the first of three full columns only numbers the rows."""
    full = len(columns) == 3 and all(sheet.text(row, column) for row in rows for column in columns)
    return full and all(sheet.text(row, columns[0]) == str(count) for count, row in enumerate(rows, 1))


def _arc_columns(columns: list[int], titles: dict[int, str]) -> list[int]:
    sided = [column for column in columns if _side(titles.get(column, ""))]
    plain = [column for column in columns if column not in sided]
    if not sided:
        counter = len(plain) > 2 and is_just(titles.get(plain[0], ""), "id", "links", "sequence")
        return plain[counter:]
    owners = [column for column in plain if says(titles.get(column, ""), "task")]
    if len({_side(titles[column]) for column in sided}) == 2 and not owners:
        return sided
    return [*(owners or plain)[:1], *sided, *(c for c in plain[1:] if c > sided[0] and c not in titles)]


def _pair(text: str, finder: TaskFinder) -> TaskList:
    return finder.read(_ARROW.sub(";", text))


def _holds_pairs(sheet: Sheet, rows: list[int], column: int, finder: TaskFinder) -> bool:
    return 2 * sum(len(_pair(sheet.text(r, column), finder).named) > 1 for r in rows[:SAMPLE]) > len(rows[:SAMPLE])


def read_arcs(table: ArcTable, finder: TaskFinder, notes: Notes) -> Arcs:
    notes.ledger.use(
        table.sheet, [] if table.header is None else [table.header], [*table.columns, *(table.matrix or ())]
    )
    if table.matrix is not None:
        arcs = _read_matrix(table, table.matrix, finder, notes)
        own, marked = ("column", "row") if table.sheet.turned else ("row", "column")
        return _directed(arcs, table, finder, notes, f"the task of each {own}", f"that of the marked {marked}")
    refuse_odd_links(table.sheet, table.titles, table.rows, notes, are_links=True)
    if len(table.columns) == 1:
        return _read_pairs(table, finder, notes)
    sheet, (key, *others) = table.sheet, table.columns
    sides = {column: _side(table.titles.get(column, "")) for column in table.columns}
    cells: list[ListCell] = []
    owners: list[str] = []
    for row in table.rows:
        place = Place(sheet, row, key)
        if not any(sheet.text(row, column) for column in others) and not _names_tasks(place.text, finder):
            continue
        notes.ledger.use(sheet, [row], table.columns)
        if not place.text and (sides[key] or not owners):
            notes.problem(*place, "the precedence lacks this task. Write a dash if there is none")
        elif place.text:
            listed = finder.read(place.text)
            owners = listed.named if report_unread(place, listed, notes) else []
        for owner in owners:
            cells += [
                ListCell(Place(sheet, row, c), owner, (sides[c] or -sides[key] or _last(sides)) < 0) for c in others
            ]
    arcs = read_lists(cells, finder, notes)
    if any(sides.values()):
        return arcs
    first, second = (quoted(table.titles[c]) if c in table.titles else sheet.column_name(c) for c in (key, others[0]))
    return _directed(arcs, table, finder, notes, f"the task in {first}", f"that in {second}")


def _last(sides: dict[int, int]) -> int:
    """The side of an untitled column, which carries on the list before it."""
    return next((side for side in reversed(sides.values()) if side), 1)


def _read_pairs(table: ArcTable, finder: TaskFinder, notes: Notes) -> Arcs:
    arcs: Arcs = {}
    for row in table.rows:
        place = Place(table.sheet, row, table.columns[0])
        listed = _pair(place.text, finder)
        notes.ledger.use(table.sheet, [row], table.columns)
        if not report_unread(place, listed, notes) or not listed.named:
            continue
        chained = len(_ARROW.findall(place.text)) == len(listed.named) - 1 > 0
        if (len(listed.named) != 2 and not chained) or len(set(listed.named)) < len(listed.named):
            notes.problem(*place, f"{quoted(place.text)} is not a pair of two tasks, such as 1;2")
            continue
        if isinstance(place.text, Number):
            notes.warn(f"The number in {notes.address(*place)} was read as the pair {' and '.join(listed.named)}.")
        arcs |= {arc: place for arc in itertools.pairwise(listed.named) if is_in_force(arc, place, finder, notes)}
    if any(_ARROW.search(place.text) for place in arcs.values()):
        return arcs
    return _directed(arcs, table, finder, notes, "the first task of each pair", "the second")


def _directed(arcs: Arcs, table: ArcTable, finder: TaskFinder, notes: Notes, one: str, other: str) -> Arcs:
    """The arcs or their reverse, where no word says which way they point.

    Tasks are mostly numbered in order. Bare pairs are always written with the earlier task first.
    """
    against = sum(finder.comes_before(after, before) for before, after in arcs)
    is_bare = table.matrix is None and (len(table.columns) == 1 or table.columns[0] not in table.titles)
    if not arcs or (is_bare and 2 * against <= len(arcs)):
        return arcs
    ways = {"forward": f"{one} comes before {other}", "backward": f"{one} comes after {other}"}
    likelier = "backward" if 2 * against > len(arcs) else "forward"
    options = {key: text[0].upper() + text[1:] for key, text in first_then_rest(ways, likelier).items()}
    where = f"{'the matrix of ' if table.matrix else ''}'{table.sheet.name}'"
    text = f"Which way do the precedences in {where} point?"
    if against in (0, len(arcs)) and not is_bare:
        chosen = notes.offer("arcs", text, options, f"In {where} it was taken that {ways[likelier]}.")
    else:
        chosen = notes.ask("arcs", text, options, "list them in two columns, headed From and To")
    return arcs if chosen == "forward" else {(after, before): place for (before, after), place in arcs.items()}


def find_matrix(sheet: Sheet, finder: TaskFinder) -> ArcTable | None:
    for at, row in enumerate(sheet.filled_rows[:HEADER_SEARCH]):
        over = {column: task for column in sheet.filled(row) if (task := finder.find(sheet.rows[row][column]))}
        if len(set(over.values())) < max(3, 0.8 * len(finder.place), len(over)):
            continue
        below = sheet.filled_rows[at + 1 :]
        marks = {sheet.text(other, column) for other in below[:SAMPLE] for column in over}
        keys = [c for c in range(min(over)) if sum(bool(finder.find(sheet.text(r, c))) for r in below) >= len(over) - 1]
        if keys and len(marks) <= 6 and all(len(mark) <= 5 for mark in marks):
            return ArcTable(sheet, below, keys[:1], share=1.0, matrix=over, header=row)
    return None


def _read_matrix(table: ArcTable, over: dict[int, str], finder: TaskFinder, notes: Notes) -> Arcs:
    sheet = table.sheet
    arcs: Arcs = {}
    for row in table.rows:
        if (owner := finder.find(sheet.text(row, table.columns[0]))) is None:
            continue
        notes.ledger.use(sheet, [row], [*table.columns, *over])
        for column in sheet.filled(row):
            text = sheet.rows[row][column]
            if over.get(column, owner) == owner or text in ("0", "-1") or is_dash(text) or means_none(text):
                continue
            if text == "1" or not (text.startswith(("#", "=")) or any(letter.isdigit() for letter in text)):
                if is_in_force(arc := (owner, over[column]), place := Place(sheet, row, column), finder, notes):
                    arcs[arc] = place
            else:
                notes.problem(sheet, row, column, f"{quoted(text)} is not a mark such as 1 or x")
    return arcs
