"""The steps from sheets to a line."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace

from mmal_desktop.common import limits
from mmal_desktop.common.words import plural
from mmal_desktop.files.cells import DecimalMark, failure_in, is_number
from mmal_desktop.files.choices import ROLES, Choices, Preview, Role
from mmal_desktop.files.sheets import Cell, Sheet, quoted
from mmal_desktop.files.source import MOST_TASK_ROWS, Source
from mmal_desktop.files.table import closing, demand
from mmal_desktop.files.table.arcs import ArcTable, find_arcs, find_matrix, read_arcs
from mmal_desktop.files.table.book import SHEET, choose_sheet, split_islands
from mmal_desktop.files.table.conditions import with_conditions
from mmal_desktop.files.table.diagram_arcs import diagram_arcs
from mmal_desktop.files.table.failing import condensed
from mmal_desktop.files.table.frame import Frame, Table, find_frame, repeats_header, upright
from mmal_desktop.files.table.freed import with_freed
from mmal_desktop.files.table.groups import with_groups, with_summaries
from mmal_desktop.files.table.header import is_unit_note
from mmal_desktop.files.table.keys import distinct_keys, row_key
from mmal_desktop.files.table.labels import label_of
from mmal_desktop.files.table.ledger import row_names
from mmal_desktop.files.table.link_kinds import refuse_odd_links
from mmal_desktop.files.table.links import Arcs, ListCell, Place, read_lists
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.one_time_column import for_models, names_no_model
from mmal_desktop.files.table.options import is_option_sheet, read_options, split_options
from mmal_desktop.files.table.outline import through_summaries
from mmal_desktop.files.table.own_columns import columns_to_keep, with_own_columns
from mmal_desktop.files.table.reshaping import other_block, with_halves_joined, with_spills_joined
from mmal_desktop.files.table.roles import LINKS, infer_roles
from mmal_desktop.files.table.rows import Rows, sort_rows
from mmal_desktop.files.table.rules import with_rules
from mmal_desktop.files.table.tasks import Tasks, make_tasks
from mmal_desktop.files.table.time_fields import with_handling, with_time_fields
from mmal_desktop.files.table.time_sums import read_times
from mmal_desktop.files.table.todays_line import with_crews
from mmal_desktop.files.table.walks import is_walk_sheet, split_walks, with_walks
from mmal_desktop.files.task_lists import TaskFinder
from mmal_desktop.files.vocabulary import says
from mmal_desktop.line.edits import delete_tasks
from mmal_desktop.line.faults import task_faults
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.offer import Option
from mmal_desktop.problem.columns import COLUMN_ROLES
from mmal_desktop.problem.tasks import PLANNING_FIELDS, TIME_FIELDS, Task
from mmal_desktop.project.last_import import LastImport

_SINGLE: tuple[Role, ...] = (
    "id",
    "name",
    "model",
    "together",
    "current",
    *TIME_FIELDS,
    "side",
    "when",
    "take_rate",
    "group",
    "zone",
    "persons",
    "swaps_units",
    "worker",
    "step",
    "outline",
    "rating",
)
_HIDDEN, _STRUCK = "hidden", "struck"


class Import:
    """One attempt to read a source with some choices."""

    def __init__(self, source: Source, choices: Choices) -> None:
        self._source, self._choices = source, choices
        several = choices.arcs is not None or sum(bool(sheet.filled_rows) for sheet in source.sheets) > 1
        self._notes = notes = Notes(
            choices.answers, name_sheets=several, omits_struck=choices.answers.get(_STRUCK) != "read"
        )
        notes.warnings += source.warnings
        chosen = self._chosen_sheet()
        self._others = [s.with_fixes(choices.fixes) for s in source.sheets if s is not chosen and s.filled_rows]
        self._options = next(filter(is_option_sheet, self._others), None)
        chosen, self._options_below = split_options(chosen)
        chosen, self._walks_below = split_walks(chosen)
        self._omits_hidden = choices.answers.get(_HIDDEN) == "omit"
        self._take(upright(chosen))
        self._reshape(with_halves_joined(self._sheet, self.frame, notes))
        self.has_halves = bool(self._sheet.moved)
        self._reshape(with_spills_joined(self._sheet, self.frame, notes))
        # The user mends the cells that the preview shows, so fixes come last.
        self._reshape(self._sheet.with_fixes(choices.fixes))
        self._given: dict[int, Role] = {}
        self._roles: dict[int, Role] = {}
        self._task_rows: tuple[int, ...] = ()

    def _take(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._left_out = self._choices.left_out | (sheet.hidden_rows if self._omits_hidden else frozenset())
        rest, self._islands = split_islands(sheet)
        self.frame: Frame = find_frame(rest, self._left_out)

    def _reshape(self, sheet: Sheet) -> None:
        if sheet is not self._sheet:
            self._take(sheet)

    def _chosen_sheet(self) -> Sheet:
        sheets, name = self._source.sheets or (Sheet(self._source.name, []),), self._choices.sheet
        if name is None:
            others = [sheet for sheet in sheets if sheets[1:] and (is_option_sheet(sheet) or is_walk_sheet(sheet))]
            return choose_sheet([sheet for sheet in sheets if sheet not in others] or sheets, self._notes)
        named = [s for s in sheets if s.name == name] or [s for s in sheets if s.name.casefold() == name.casefold()]
        if not named:
            names = listing((f"'{sheet.name}'" for sheet in sheets), 30)
            self._notes.refuse(f"There is no sheet {quoted(name)}. The file has {names}.")
        return (named or sheets)[0]

    def _table(self, given: dict[int, Role], notes: Notes) -> Table:
        self._given = dict.fromkeys(self._sheet.hidden_columns if self._omits_hidden else (), "skip") | given
        others, has_arcs = (*self._islands, *self._others), self._choices.arcs is not None
        has_options = bool(self._options or self._options_below)
        roles = infer_roles(
            self.frame, self._given, notes, has_arcs=has_arcs, has_options=has_options, other_sheets=others
        )
        return Table(self.frame, roles)

    def has_too_many_tasks(self, given: dict[int, Role]) -> bool:
        return len(self.frame.body) > MOST_TASK_ROWS and _is_too_long(self._table(given, Notes(self._choices.answers)))

    def preview(self, given: dict[int, Role]) -> Preview:
        frame, notes = self.frame, self._notes
        table = self._table(given, notes)
        roles = self._roles = dict(table.roles)
        line = self._read(table) if not notes.problems and self._is_readable(table) else None
        self._ask_about_hidden()
        self._ask_about_struck()
        read_as = {c.index: f"{c.described} as {ROLES[roles.get(c.index, 'skip')].lower()}" for c in frame.columns}
        problems = condensed(notes, self._sheet.name, read_as, len(self._task_rows))
        return Preview(
            self._sheet,
            frame.header_rows,
            self._task_rows,
            tuple(roles.get(column, "skip") for column in range(self._sheet.width)),
            None if notes.problems else line,
            tuple(sorted(problems, key=lambda problem: problem.cell or Cell("\uffff", 0, 0))),
            tuple(notes.warnings),
            tuple(notes.questions),
            tuple(filter(notes.ledger.has_used, self._others)),
            notes.coverage,
            tuple(notes.assumptions),
            {column.index: column.key for column in frame.columns},
            self._decided(given),
            harmless=tuple(notes.harmless),
        )

    def _decided(self, given: dict[int, Role]) -> LastImport | None:
        sheet, answers = self._sheet, {own.key: own.chosen for own in self._notes.questions if not own.is_open}
        decided = LastImport(
            sheet.name if answers.pop(SHEET, None) or (self._choices.sheet and self._others) else None,
            self._source.encoding,
            {column.key: given[column.index] for column in self.frame.columns if column.index in given},
            answers,
            tuple(row_key(sheet, row) for row in sheet.filled_rows if row in self._choices.left_out),
        )
        return None if decided == LastImport() else decided

    def _is_readable(self, table: Table) -> bool:
        notes, body, times = self._notes, table.frame.body, table.time_columns
        if not body:
            notes.refuse("The table has no tasks.")
        elif not times:
            seen = listing((column.described for column in table.frame.columns), 12)
            cause = "No column of task times was found, so there are no tasks to read"
            notes.refuse(f"{cause}. The table has {seen}.", is_about_roles=True)
        if (block := other_block(table)) and block.index not in self._given:
            cause = f"Blocks of tasks stand side by side, the second from {block.described} on"
            notes.refuse(
                f"{cause}. Put them one under the other, and give each task an id of its own.", is_about_roles=True
            )
        for role in _SINGLE + (("time",) if table.columns("model", "needs") else ()):
            if len(columns := table.columns(role)) > 1:
                told = listing(column.described for column in columns)
                notes.refuse(
                    f"Only one column can have the role '{ROLES[role]}' here, but {told} have it.", is_about_roles=True
                )
        if len(times) > limits.MAX_MODELS:
            notes.refuse(f"The table has {len(times):,} columns of times; the limit is {limits.MAX_MODELS} models.")
        if table.columns("model") and table.columns("needs"):
            notes.refuse("The models are named in a column, or marked in a column each, but not both.")
        if _is_too_long(table):
            count = f"more than {MOST_TASK_ROWS:,}" if self._source.in_full else f"{len(body):,}"
            notes.refuse(f"The table has {count} rows; the limit is {limits.MAX_TASKS:,} tasks.")
        return not notes.problems

    def _read(self, table: Table) -> Line | None:
        notes = self._notes
        rows = sort_rows(table, notes)
        self._task_rows = tuple(
            sorted([*rows.tasks, *(row for row, top in rows.more_links.items() if top in rows.tasks)])
        )
        if not rows.tasks:
            notes.refuse("All tasks of the table are struck through." if rows.struck else "The table has no tasks.")
            return None
        notes.coverage.fields = frozenset(filter(table.columns, ("id", "name", "freed", *PLANNING_FIELDS)))
        notes.coverage.headers = {role: table.columns(role)[0].header for role in notes.coverage.fields}
        self._check_widths(table, rows)
        self._check_labels(table)
        first = table.sheet.text(self._task_rows[0], table.time_columns[0].index)
        if len(table.frame.columns) == 1 and not table.frame.header_rows and not self._source.whole and first.isdigit():
            notes.warn(f"The first number, {first}, was read as a time, and not as an .IN2 file's number of tasks.")
        times = read_times(table, list(rows.tasks), closing.stated_unit(table, rows.labels, notes), notes)
        made = make_tasks(table, rows, times, notes)
        if len(made.models) > limits.MAX_MODELS:
            notes.refuse(f"The table names {len(made.models):,} models; the limit is {limits.MAX_MODELS}.")
            return None
        options = self._read_options(table, made.models)
        arcs, names = self._read_links(table, rows, made)
        before = defaultdict(list)
        for first, second in arcs:
            before[second].append(first)
        every = (*made.tasks, *map(Task, made.struck))
        tasks = (replace(t, name=t.name or names.get(t.id, ""), predecessors=tuple(before[t.id])) for t in every)
        line = Line(self._source.name, made.models, tuple(tasks), unit=times.unit, options=options)
        line = delete_tasks(with_freed(line, table, made, notes), made.struck)
        line = self._with_models_in_demand(line, table)
        line = closing.with_precedences(line, table, rows.labels, notes)
        line = closing.with_stations(line, table, rows.labels, notes)
        line = closing.with_takt(line, table, rows.labels, times.decimal, notes)
        line = self._with_demand(line, table, rows, times.decimal)
        line = with_handling(line, table, made.rows, notes)
        line = self._with_walks(closing.with_between(line, table, rows.labels, times.decimal, notes))
        line = with_rules(line, table, made.rows, made.struck, notes)
        line = with_time_fields(line, table, made.rows, times, notes)
        line = with_groups(line, table, made.rows, notes)
        line = with_summaries(line, table, made.rows, rows.summaries, notes)
        line = with_conditions(line, table, made.rows, notes)
        line = self._with_own_columns(line, table, rows, made, times.decimal)
        self._check_line(line, arcs)
        self._tell_left_out()
        return with_crews(line, table, notes)

    def _with_models_in_demand(self, line: Line, table: Table) -> Line:
        """Beside one column of times and one of conditions, a table of demand says which of the names are models."""
        sheets = (*self._islands, *self._others) if names_no_model(line) and table.columns("when") else ()
        models = next(filter(None, map(demand.models_on, sheets)), None)
        return for_models(line, models) if models and len(models) <= limits.MAX_MODELS else line

    def _with_walks(self, line: Line) -> Line:
        if self._walks_below:
            self._walks_below = self._walks_below.with_fixes(self._choices.fixes)
        sheet = self._walks_below or next(filter(is_walk_sheet, self._others), None)
        return with_walks(line, sheet, self._notes) if sheet else line

    def _read_options(self, table: Table, models: tuple[str, ...]) -> tuple[Option, ...]:
        """Where no task has a condition, a sheet that does not read as options is taken for something else."""
        if self._options_below:
            self._options_below = self._options_below.with_fixes(self._choices.fixes)
            return read_options(self._options_below, models, self._notes)
        if (sheet := self._options) is None:
            return ()
        read_options(sheet, models, trial := Notes({}, omits_struck=self._notes.omits_struck))
        return () if trial.problems and not table.columns("when") else read_options(sheet, models, self._notes)

    def _check_widths(self, table: Table, rows: Rows) -> None:
        """In a text file, a separator within a cell that has no quotes shifts the rest of the row."""
        sheet, frame = table.sheet, table.frame
        if sheet.separator is None or sheet.turned:
            return
        widths = Counter(len(sheet.rows[row]) for row in rows.tasks)
        width = max((len(sheet.rows[row]) for row in frame.header_rows), default=widths.most_common(1)[0][0])
        if all(table.roles.get(column) in LINKS for column in range(width - 1, max(widths))) and max(widths) > width:
            return
        last_time = max(column.index for column in table.columns("time") or table.time_columns)
        uneven = []
        for row in rows.tasks:
            cells = sheet.rows[row]
            if any(cells[width:]) and not (len(widths) == 1 and table.roles.get(width, "skip") != "skip"):
                extra = next(column for column in range(width, len(cells)) if cells[column])
                cause = (
                    f"{quoted(cells[extra])} lies beyond the table's {width} columns. "
                    f"If a cell of this row holds {quoted(sheet.separator) if sheet.separator.strip() else 'a space'}, "
                    "put it in quotes"
                )
                self._notes.problem(sheet, row, extra, cause, is_about_roles=not frame.header_rows)
            elif len(cells) <= last_time or (len(cells) > width and width in widths):
                uneven.append(row)
        if uneven:
            told = listing(map(sheet.row_name, uneven))
            question = f"The number of cells is not {width} in {told}. Is each cell in its own column?"
            self._notes.confirm("cells", question, "give every row all its separators")

    def _check_labels(self, table: Table) -> None:
        """Any text will do in these columns, so a spreadsheet's error would pass for a label."""
        labelled = table.columns("model", "together", "apart", "current", "side", "when", "group")
        for column in () if table.frame.marked else labelled:
            for row in self._task_rows:
                if failure := failure_in(table.sheet.text(row, column.index)):
                    self._notes.problem(table.sheet, row, column.index, failure)

    def _read_links(self, table: Table, rows: Rows, made: Tasks) -> tuple[Arcs, dict[str, str]]:
        """The precedences, and any task names that stand with them on another sheet."""
        notes = self._notes
        every = dict(sorted((made.rows | made.struck).items(), key=lambda pair: pair[1][0]))
        named = {task: table.text(own[0], "name") for task, own in made.struck.items()}
        named |= {task.id: task.name for task in made.tasks}
        finder = TaskFinder(list(every), [named[task] for task in every], made.struck)
        owners = {row: task for task, own in every.items() for row in own}
        owners |= {row: owners[first] for row, first in rows.more_links.items() if first in owners}
        cells = (
            ListCell(Place(table.sheet, row, column.index), owners.get(row, ""), role == "predecessors")
            for row in sorted({*self._task_rows, *owners})
            for role in LINKS
            for column in table.columns(role)
        )
        arcs = {arc: place for arc, place in read_lists(cells, finder, notes).items() if all(arc)}
        titles = {c.index: c.title for c in table.columns("skip") if c.index not in self._given}
        refuse_odd_links(table.sheet, titles if table.columns(*LINKS) else {}, self._task_rows, notes, are_links=False)
        names: dict[str, str] = {}
        counted_rows = finder.counted_rows
        found = self._arc_file(finder) if self._choices.arcs else self._arc_sheet(table, made, finder, bool(arcs))
        finder.counted_rows = counted_rows
        if found:
            if found.sheet is table.sheet:
                self._roles |= {at: "matrix" for at in found.matrix or () if self._roles.get(at) == "skip"}
            arcs = read_arcs(found, finder, notes) | arcs
            names = _names_beside(found, finder, notes)
        else:
            self._roles |= {column.index: "skip" for column in table.columns("matrix")}
        if found or table.columns(*LINKS):
            notes.coverage.fields |= {"predecessors", "name"} if names else {"predecessors"}
        if finder.counted_rows:
            question = "The tasks have names for ids. Do the numbers in the lists count them from 1, down the table?"
            notes.confirm("places", question, "add a column of ids")
        members = {
            owners[head]: [owners[row] for row in under if row in owners]
            for head, under in rows.summaries.items()
            if head in owners
        }
        return through_summaries(arcs, {head: tasks for head, tasks in members.items() if tasks}), names

    def _arc_file(self, finder: TaskFinder) -> ArcTable | None:
        source = self._choices.arcs or self._source
        warnings = source.diagram.warnings if source.diagram else source.warnings
        self._notes.warnings += [f"{source.name}: {warning}" for warning in warnings]
        sheets = [
            replace(sheet, name=f"{source.name}: {sheet.name}" if sheet.separator is None else f"{source.name} (arcs)")
            for sheet in ([diagram_arcs(source.diagram, finder, self._notes)] if source.diagram else source.sheets)
            if sheet.filled_rows
        ]
        sheets = [sheet.with_fixes(self._choices.fixes) for sheet in sheets]
        self._others += sheets
        tables = [found for sheet in sheets if (found := find_arcs(sheet, finder))]
        if not tables and source.diagram and self._notes.problems:
            return None
        if not tables:
            self._notes.refuse(
                f"No precedences between the table's tasks were found in {quoted(source.name)}. "
                "It needs two columns, such as From and To."
            )
            return None
        return max(tables, key=lambda found: (found.titled, found.share))

    def _arc_sheet(self, table: Table, made: Tasks, finder: TaskFinder, has_arcs: bool) -> ArcTable | None:
        sheets = [*self._islands, *(() if has_arcs else (own for own in self._others if own is not self._options))]
        sheets = [sheet for sheet in sheets if not is_walk_sheet(sheet)]
        tables = [found for sheet in sheets if (found := find_arcs(sheet, finder)) and not _are_other_pairs(found)]
        tables = [found for found in tables if not _is_demand(found, made.models)]
        if not has_arcs and (own := find_matrix(table.sheet, finder)):
            tables.insert(0, own)
        titled = [found for found in tables if found.titled or found.matrix]
        likely = sorted(titled or [found for found in tables if found.share >= 0.9], key=lambda found: -found.share)
        if not likely or (len(likely) == 1 and titled):
            return next(iter(likely), None)
        by_key = dict(zip(distinct_keys(f"on {found.sheet.name}" for found in likely), likely, strict=True))
        options = {key: f"On '{found.sheet.name}'" for key, found in by_key.items()} | {"none": "There are none"}
        chosen = self._notes.ask("arc sheet", "Where are the precedences?", options, "head their columns From and To")
        return by_key.get(chosen)

    def _with_demand(self, line: Line, table: Table, rows: Rows, decimal: DecimalMark | None) -> Line:
        notes, sheet = self._notes, table.sheet
        found = demand.demand_in(table, rows.labels, line.models, notes)
        if found and not found.rows:
            self._roles |= dict.fromkeys(found.columns, "demand")
        others = (other for other in (*self._islands, *self._others) if not notes.ledger.has_used(other))
        if found is None:
            homes = [(other, own) for other in others for own in _demands_on(other, line.models, notes.struck(other))]
            if not homes:
                return line
            sheet, found = demand.choose_among(homes, notes)
        notes.ledger.use(sheet, found.rows, found.columns)
        return demand.with_demand(line, sheet, found, decimal, notes)

    def _with_own_columns(self, line: Line, table: Table, rows: Rows, made: Tasks, decimal: DecimalMark | None) -> Line:
        kept = columns_to_keep(table, self._roles, self._given, self._task_rows, self._notes)
        self._roles |= {at: "skip" for at, role in self._roles.items() if role in COLUMN_ROLES}
        self._roles |= {column.index: role for column, role in kept.items()}
        own_rows = {task: list(own) for task, own in made.rows.items()}
        owners = {row: task for task, own in made.rows.items() for row in own}
        for row, first in rows.more_links.items():
            own_rows.get(owners.get(first, ""), []).append(row)
        return with_own_columns(line, table, kept, own_rows, decimal, self._notes) if kept else line

    def _check_line(self, line: Line, arcs: Arcs) -> None:
        had_problems = bool(self._notes.problems)
        for fault in task_faults(line):
            if fault.field == "predecessors" and len(fault.tasks) > 1:
                ids = [line.tasks[index].id for index in fault.tasks]
                # A link that passes through a struck task is in the cell that names that one.
                through = {after: place for (before, after), place in arcs.items() if before not in line.task_index}
                places = [arcs.get(arc) or through[arc[1]] for arc in zip(ids, [*ids[1:], ids[0]], strict=True)]
                cells = listing(f"{self._notes.address(*p)} ({p.sheet.row_name(p.row)})" for p in places)
                # The link that points up the table is the likeliest slip.
                worst = places[max(range(len(ids)), key=fault.tasks.__getitem__)]
                cell = Cell(worst.sheet.name, worst.row, worst.column)
                self._notes.refuse(f"{fault.message} They are in {cells}.", cell)
            elif not had_problems:
                self._notes.refuse(fault.message)

    def _used_sheets(self) -> list[Sheet]:
        """The tasks' comes first."""
        others = (*self._islands, *filter(None, [self._options_below, self._walks_below]), *self._others)
        return [self.frame.sheet, *filter(self._notes.ledger.has_used, others)]

    def _tell_left_out(self) -> None:
        """What the user has left out needs no telling."""
        frame, sheet, notes, ledger = self.frame, self.frame.sheet, self._notes, self._notes.ledger
        read = [
            c.index for c in frame.columns if self._roles[c.index] not in ("skip", "matrix") or c.index in self._given
        ]
        headers = (row for row in frame.body if repeats_header(sheet, row, frame.header_rows))
        ledger.use(sheet, [*frame.header_rows, *self._task_rows], read)
        ledger.use(sheet, [*headers, *(row for row in self._left_out if row < sheet.height)], range(sheet.width))
        for own in self._used_sheets():
            ledger.use(own, notes.struck(own), range(own.width))
            if cells := listing(ledger.struck_cells(own)):
                notes.warn(f"Struck through in '{own.name}', but read, as the rest of the row is not: {cells}.")
        if sum(not all(map(is_unit_note, filter(None, sheet.rows[row]))) for row in frame.header_rows) > 1:
            notes.warn(f"The header was read from {listing(map(sheet.row_described, frame.header_rows))}.")
        if told := ledger.left_out(sheet, {c.index: c.described for c in frame.columns if c.index not in read}):
            is_harmless = ledger.lacks_only(sheet, self._is_title_or_total)
            (notes.mention if is_harmless else notes.warn)(f"Not used: {told}.")
        for other in self._used_sheets()[1:]:
            if told := ledger.left_out(other):
                notes.warn(f"Not used of '{other.name}': {told}.")
            if told := ledger.hidden(other):
                question = f"Hidden in '{other.name}': {told}. Should they be read like the rest?"
                notes.confirm(f"hidden in {other.name}", question, "delete them")
        for other in (sheet, *self._others):
            if other.hidden and ledger.has_used(other):
                notes.warn(f"The sheet '{other.name}' is hidden, but was read.")
        if sheets := [f"'{other.name}'" for other in self._others if not ledger.has_used(other)]:
            notes.warn(f"Not used: the {plural('sheet', len(sheets))} {listing(sheets, 100)}.")
        for island in itertools.filterfalse(ledger.has_used, self._islands):
            row = island.filled_rows[0]
            notes.warn(f"Not used: the small table at {island.address(row, island.filled(row)[0])}.")

    def _is_title_or_total(self, row: int) -> bool:
        sheet = self.frame.sheet
        if row in self.frame.above:
            return not any(map(is_number, sheet.rows[row]))
        return (label := label_of(sheet, row)) is not None and label.sure and label.kind in ("total", "average")

    def _ask_about_hidden(self) -> None:
        """A filter hides real tasks, and a hidden column may be an old model, so only the user can tell."""
        sheet, frame = self._sheet, self.frame
        columns = (
            c.described
            for c in frame.columns
            if c.index in sheet.hidden_columns and (self._omits_hidden or self._roles.get(c.index, "skip") != "skip")
        )
        rows = sorted(sheet.hidden_rows.intersection(sheet.filled_rows))
        if told := listing([*columns, *row_names(sheet, rows)], 30):
            options = {"read": "Read them like the rest", "omit": "Leave them out"}
            self._notes.ask(_HIDDEN, f"Hidden in the file: {told}. What about them?", options, "show or delete them")

    def _ask_about_struck(self) -> None:
        """Rows may also be struck through because they are done with, as on a checklist."""
        places = []
        for sheet in self._used_sheets():
            rows = sorted(sheet.struck_rows.intersection(sheet.filled_rows))
            rows = [row for row in rows if sheet is not self.frame.sheet or row not in self.frame.header_rows]
            where = "" if sheet.name == self._sheet.name else f" of '{sheet.name}'"
            places += [name + where for name in row_names(sheet, rows)]
        if told := listing(places, 30):
            options = {"omit": "Leave them out", "read": "Read them like the rest"}
            self._notes.offer(_STRUCK, f"Struck through: {told}.", options, f"Struck through, and left out: {told}.")


def _is_too_long(table: Table) -> bool:
    body = table.frame.body
    key = next(iter(table.columns("id", "name")), None) if table.columns("model") else None
    count = len({table.sheet.text(row, key.index) for row in body}) if key else len(body)
    return count > MOST_TASK_ROWS or len(body) > limits.MAX_TASKS * (limits.MAX_MODELS + 1)


def _demands_on(sheet: Sheet, models: tuple[str, ...], struck: Collection[int] = ()) -> list[demand.Demand]:
    return demand.demands_on(sheet, models, least=len(models) // 2 + 1, struck=struck)


def _is_demand(found: ArcTable, models: tuple[str, ...]) -> bool:
    """Small demands under 'This month' and 'Next month' also read as tasks and their successors."""
    demands = _demands_on(found.sheet, models)
    return any({*own.rows} & {*found.rows} and {*own.columns} & {*found.columns} for own in demands)


def _are_other_pairs(found: ArcTable) -> bool:
    """Such as incompatible tasks, or tasks with their stations."""
    words = (found.sheet.name, *found.titles.values())
    return not found.titled and any(says(text, "apart", "together", "station", "time", "other") for text in words)


def _names_beside(found: ArcTable, finder: TaskFinder, notes: Notes) -> dict[str, str]:
    named = [c for c, title in found.titles.items() if says(title, "name") and c not in found.columns]
    if len(named) != 1 or not says(found.titles.get(found.columns[0], ""), "task", "id"):
        return {}
    rows = {row: task for row in found.rows if (task := finder.find(found.sheet.text(row, found.columns[0])))}
    notes.ledger.use(found.sheet, [*rows, *([] if found.header is None else [found.header])], named)
    return {task: str(found.sheet.text(row, named[0])) for row, task in rows.items()}
