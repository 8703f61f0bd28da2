"""Works out what each column is for: by its header where the words are known, else by its content."""

import itertools
import re
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mmal_desktop.common.limits import MAX_MODELS
from mmal_desktop.files.cells import is_dash, is_number, parse_number
from mmal_desktop.files.choices import ROLES, Role
from mmal_desktop.files.sheets import Sheet
from mmal_desktop.files.sides import parse_sides
from mmal_desktop.files.table import fixing, models, routing_columns
from mmal_desktop.files.table.conditions import holds_conditions, holds_rates
from mmal_desktop.files.table.frame import SAMPLE, WORK, Column, Frame, is_flag, is_mark
from mmal_desktop.files.table.groups import group_column
from mmal_desktop.files.table.notes import Notes, first_then_rest, listing
from mmal_desktop.files.table.own_columns import marked_role
from mmal_desktop.files.table.time_columns import is_titled_as_time, title_kind
from mmal_desktop.files.table.time_roles import Way, time_roles
from mmal_desktop.files.task_fields import FURTHER_TIMES, LEADING, TRAILING
from mmal_desktop.files.task_lists import TaskFinder
from mmal_desktop.files.vocabulary import fold, is_just, says, says_only
from mmal_desktop.problem.crewing import LEFT, RIGHT
from mmal_desktop.problem.tasks import RULE_FIELDS, STATION_FIELDS

LINKS: tuple[Role, Role] = ("predecessors", "successors")
_RULES = tuple(dict.fromkeys(RULE_FIELDS + STATION_FIELDS))
_EXPORTED = {own.title.lower(): own.key for own in (*LEADING, *FURTHER_TIMES)}
_FOUND_OTHERWISE = (*_RULES, "side", "when", "take_rate", "group", *(own.key for own in FURTHER_TIMES))
_BY_TITLE = {fold(own.title): own.key for own in TRAILING if own.key not in _FOUND_OTHERWISE}
_HINTS = ("earlier", "later", "order", "links", "from", "to")
_COUNT_OF = re.compile(r"^(no|num|number|n|nb|nr|total) (of |de )?\w|\b(count|anzahl)\b|^[^ ]+ (type|lag)$")
_MAX_COLUMNS = 2000
"""Room for a matrix of precedences beside the times."""
_MAX_CANDIDATES = 8
_MAX_SEARCHED = 40


@dataclass
class Fit:
    """How well a column reads as lists of tasks."""

    cells: int = 0
    read: int = 0
    lists: int = 0
    """Cells that no time could be mistaken for."""
    earlier: int = 0
    later: int = 0
    own: int = 0
    empty: int = 0
    places: list[tuple[int, int]] = field(default_factory=list)
    """The ranks of each cell's own task and of the first that it names."""

    @property
    def share(self) -> float:
        return self.read / max(1, self.cells)

    @property
    def direction(self) -> Role:
        return "successors" if self.later > self.earlier else "predecessors"

    @property
    def convincing(self) -> bool:
        """Small whole times also name tasks, but not those close by, in one direction."""
        one_way = max(self.earlier, self.later) / max(1, self.earlier + self.later + self.own)
        if self.lists:
            return self.share >= 0.6 and self.own <= 0.2 * self.cells
        if self.share < 0.7 or one_way < 0.8 or self.own > 0.05 * self.cells or not self.empty:
            return False
        owners, named = zip(*self.places, strict=True)
        if len(owners) < 3 or len(set(owners)) == 1 or len(set(named)) == 1:
            return self.share == one_way == 1 and len(owners) < 3
        return statistics.correlation(owners, named) > 0.5


def infer_roles(
    frame: Frame,
    given: Mapping[int, Role],
    notes: Notes,
    *,
    has_arcs: bool = False,
    has_options: bool = False,
    other_sheets: Sequence[Sheet] = (),
) -> dict[int, Role]:
    """`other_sheets` may hold the demand, which tells the models from other columns."""
    if len(frame.columns) > _MAX_COLUMNS:
        notes.refuse(f"The table has over {_MAX_COLUMNS:,} columns; the limit is {MAX_MODELS} models.")
        return {}
    if frame.marked:
        given = {**{c.index: _EXPORTED[c.title] for c in frame.columns if c.title in _EXPORTED}, **given}
        given = {**{c.index: role for c in frame.columns if (role := marked_role(c.title))}, **given}
    roles = _Inference(frame, given, models.demanded_columns(frame, other_sheets), notes).roles(has_arcs, has_options)
    return {column.index: roles.get(column.index, "skip") for column in frame.columns} | dict(given)


class _Inference:
    def __init__(self, frame: Frame, given: Mapping[int, Role], demanded: set[int], notes: Notes) -> None:
        self._frame, self._given, self._demanded, self._notes = frame, given, demanded, notes
        self._roles: dict[int, Role] = {index: role for index, role in given.items() if role not in ("time", "skip")}
        self._fits: dict[tuple[int, int], Fit] = {}
        self._stations: list[Column] = []
        """A column that a bare 'Station' has made today's."""
        self._finders: dict[int, TaskFinder] = {}

    def roles(self, has_arcs: bool, has_options: bool) -> dict[int, Role]:
        self._find_conditions(has_options or self._frame.marked)
        for column in self._free():
            if (role := _role_by_header(column)) or (
                (role := routing_columns.role_by_title(column, self._notes))
                and (role == "unit" or not self._with(role))
            ):
                self._roles[column.index] = role
        if not self._with("id") and (key := self._listed_column(self._id_column())):
            self._roles[key.index] = "id"
        if not self._with("model", "needs") and (model := self._model_column()):
            self._roles[model.index] = "model"
        self._find_matrix()
        if not self._with("outline") and (outline := routing_columns.outline_column(self._free(), self._notes)):
            self._roles[outline.index] = "outline"
        for named in (True, False):
            if not self._with("name") and (name := self._name_column(named)):
                self._roles[name.index] = "name"
            if named and not has_arcs:
                self._find_links()
        self._check_precedence()
        self._spread_links()
        self._find_routing()
        self._find_times()
        self._find_deviation()
        # Last, so that a column which is a rule, a model or the tasks' names stays so.
        if not self._with("group") and (group := group_column(self._free())):
            self._roles[group.index] = "group"
        self._ask_about_guesses()
        return self._roles

    def _ask_about_guesses(self) -> None:
        """Content alone cannot show that a column has the ids or the models, or that the table is one of tasks."""
        key, columns = self._key(), self._frame.columns
        words = "id", "task", "name", "sequence", "outline"
        guessed = [column for column in self._with("id") if not says(column.header, *words)]
        guessed += [column for column in self._with("model") if not says(column.header, "model")]
        if key and any(_share_named(lists, key) > 0.7 for lists in self._with(*LINKS)):
            guessed = [column for column in guessed if column is not key]
        has_times = any(map(is_titled_as_time, self._with(*WORK))) or self._with("reading", "part") or self._demanded
        has_tasks = self._with(*LINKS) or any(
            (says(column.title, "task") and column.numbers < 0.5) or says_only(column.title, *words, "filler")
            for column in self._with("id", "name")
        )
        sheet = self._frame.sheet
        is_list = len(columns) == 1 and all(is_number(sheet.text(row, columns[0].index)) for row in self._frame.body)
        if not is_list and not (self._frame.header_rows and (has_times or has_tasks)):
            guessed = self._with("id", "name", "model", *LINKS, *WORK)
        shown = (c for c in self._with("id", "name") if c not in guessed and c.index not in self._given)
        if told := listing(
            f"{c.described} as {ROLES[self._roles[c.index]].lower()}" for c in shown if not says(c.header, *words)
        ):
            self._notes.warn(f"Read by content, since the header's words are unknown: {told}.")
        if not (guessed := [column for column in guessed if column.index not in self._given]) or not self._with(*WORK):
            return
        cause = "The header does not say" if self._frame.header_rows else "The table has no header to say"
        told = listing((f"{c.described} as {ROLES[self._roles[c.index]].lower()}" for c in guessed), 12)
        text = f"{cause} which columns hold the tasks and their times. Is it right to read {told}?"
        edit = "head the columns with words such as task, name, predecessors and time"
        self._notes.ask("columns", text, {"yes": "Yes"}, edit, {"yes": {}})

    def _find_conditions(self, has_options: bool) -> None:
        titles = [column.title for column in self._frame.columns if column.title and column.numbers > 0.5]
        for column in self._free():
            if not self._with("when") and holds_conditions(column, titles, has_options, self._notes):
                self._roles[column.index] = "when"
            elif not self._with("take_rate") and holds_rates(column):
                self._roles[column.index] = "take_rate"

    def _find_matrix(self) -> None:
        key = self._key() or self._frame.columns[0] if self._frame.columns else None
        ids = set(key.values if key else ()) - {""}
        matrix = [column for column in self._free() if column.is_flags and column.title in ids]
        self._roles |= {column.index: "matrix" for column in matrix if len(matrix) > 2}

    def _find_times(self) -> None:
        def roles_among(columns: list[Column], notes: Notes) -> Way:
            return time_roles(columns, self._given, self._demanded, notes, one=bool(self._with("model", "needs")))

        def rest() -> list[Column]:
            taken = self._roles.keys() | {index for index, role in self._given.items() if role == "skip"}
            return [column for column in self._frame.columns if column.index not in taken]

        demanded, notes = self._demanded, self._notes
        titled = (c for c in rest() if c.title and (title_kind(c.title) == "plain" or c.index in demanded))
        flags = [c for c in titled if c.sample and c.is_marks and c.index not in self._given and not c.marked]
        if len(flags) > 1 and not self._with("model", "needs"):
            beside = roles_among([column for column in rest() if column not in flags], Notes({}))
            times = [c for c in beside if beside[c] == "time"] or [c for c in beside if beside[c] == "reading"][:1]
            marks = models.marking(flags, times[0], demanded, notes) if len(times) == 1 else []
            self._roles |= {column.index: "needs" for column in marks}
        fixed = self._find_fixed()
        found = roles_among([column for column in rest() if column not in fixed], notes) | fixed
        times = [column for column, role in found.items() if role == "time"]
        if not self._with("model", "needs") and not self._frame.marked:
            passed = (c for c in self._free() if title_kind(c.title) == "other" or c.numbers < 1 / 3)
            others = (*passed, *self._with("together", "apart", "zone"), *self._stations)
            twins = models.overlooked(
                times, [c for c in others if c not in found and c.index not in self._given], notes
            )
            bare = (c for c in self._with("current") if c.index not in self._given and _may_be_stations(c))
            twins += [column for column in bare if column.sample and not models.holds_stations(column, times, notes)]
            found |= dict.fromkeys(twins, "time")
        self._roles |= {column.index: role for column, role in found.items()}

    def _find_fixed(self) -> Way:
        """After the marks for models, of which one may be called 'Fixed', and before the times."""
        current = next(iter(self._with("current")), None)
        titled = filter(fixing.is_titled, self._free())
        return {column: role for column in titled if (role := fixing.role_of(column, current, self._notes))}

    def _free(self) -> list[Column]:
        """Not those with a demand, which are models whatever their header says. A lone one may be a slip."""
        taken = self._roles.keys() | self._given.keys() | (self._demanded if len(self._demanded) > 1 else set())
        return [column for column in self._frame.columns if column.index not in taken and not column.marked]

    def _with(self, *roles: Role) -> list[Column]:
        return [column for column in self._frame.columns if self._roles.get(column.index) in roles]

    def _key(self) -> Column | None:
        return next(iter(self._with("id") or self._with("name")), None)

    def _fit(self, column: Column, key: Column) -> Fit:
        if (column.index, key.index) not in self._fits:
            self._fits[column.index, key.index] = fit_of(column, *self._finder(key))
        return self._fits[column.index, key.index]

    def _finder(self, key: Column) -> tuple[TaskFinder, list[str]]:
        if key.index not in self._finders:
            name = None if key.wordy else self._name_column(True, key) or self._name_column(False, key)
            names = dict(zip(key.values, name.values, strict=True)) if name else dict.fromkeys(key.values, "")
            self._finders[key.index] = TaskFinder(list(names), list(names.values()))
        return self._finders[key.index], key.values

    def _id_column(self) -> Column | None:
        free = self._free()
        candidates = [c for c in free if c.filled >= 0.3 and _id_words(c) >= 0 and (c.distinct > 0.3 or _id_words(c))]
        candidates += [c for c in free[:2] if c not in candidates and _id_words(c) == 0 and c.filled > 0.3]
        candidates = sorted(candidates, key=lambda column: -_id_words(column))[:_MAX_CANDIDATES]
        numeric = sum(column.numbers > 0.5 for column in free) + sum(r == "time" for r in self._given.values())
        scores = {}
        for key in candidates:
            links = self._with(*LINKS) or [c for c in free[:_MAX_SEARCHED] if c is not key and _may_be_lists(c, key)]
            named = max((_share_named(column, key) for column in links), default=0.0)
            words, leads = _id_words(key), key is free[0]
            if key.wordy:
                if words or (leads and not self._frame.header_rows) or (leads and key.distinct > 0.9):
                    scores[key] = 0.1 * words + 0.1 * key.distinct
            elif (
                words >= 2
                or (words == 1 and not _has_decimals(key))
                or (
                    (leads or named > 0.7 or _counts_up(key) or (key.numbers == 0 and key.distinct == key.filled == 1))
                    and (key.numbers < 0.5 or (numeric > 1 and not _has_decimals(key)) or named > 0.7)
                    and (key.distinct > 0.8 or leads)
                )
            ):
                scores[key] = 4 * named + words + 3 * key.distinct * key.filled + leads / 2
        return max(scores, key=scores.__getitem__, default=None)

    def _listed_column(self, by_header: Column | None) -> Column | None:
        """The ids are what the lists of tasks name, even where another column's header says that it has them."""
        for lists in self._with(*LINKS)[:1]:
            free = [c for c in self._free() if not c.wordy and (c.numbers < 0.5 or _id_words(c) < 0)]
            named = named_column(lists, [column for column in free if not says(column.title, "time")])
            if named and (by_header is None or self._fit(lists, by_header).share < 0.5):
                return named
        return by_header

    def _name_column(self, named: bool, key: Column | None = None) -> Column | None:
        free = [column for column in self._free() if column is not key and not fixing.is_titled(column)]
        if named:
            titled = [c for c in free if says(c.title, "name") or (says(c.title, "task") and c.numbers < 0.5)]
            titled = [column for column in titled if column.sample] or titled
            # The same text for every task names the line or the product.
            if any(column.wordy and not column.is_constant for column in free):
                titled = [column for column in titled if not column.is_constant]
            titled = [column for column in titled if not column.is_constant or says_only(column.title, "name", "task")]
            plain = [c for c in titled if says_only(c.title, "name", "task", "filler")]
            others = [
                c
                for c in titled
                if c.numbers < 0.5 and not (says(c.title, "model", "other", "station", "minor", "tool") or _hints(c))
            ]
            return max(
                plain or others,
                key=lambda column: (column.wordy, column.distinct > 0.5, bool(column.sample)),
                default=None,
            )
        texts = (c for c in free if c.wordy and c.filled > 0.5 and (c.distinct > 0.6 or self._with("model")))
        return next((c for c in texts if not says(c.title, "note", "other", "minor", "station", "model", "tool")), None)

    def _model_column(self) -> Column | None:
        """The column that tells the rows of one task apart, or says which models need it."""
        key = self._key() or self._name_column(True)
        free = [column for column in self._free() if column is not key and column.sample]
        repeats = key is not None and key.distinct * key.filled < 0.9
        numeric = sum(column.numbers > 0.5 and not says(column.title, "other") for column in free)
        for column in free:
            if is_just(column.title, "model", "id", "name") and (repeats or (column.numbers < 0.5 and numeric == 1)):
                return column
        if key is None or key.distinct > 0.75:
            return None
        for column in sorted(free[:_MAX_SEARCHED], key=lambda column: (column.numbers > 0.5, column.distinct)):
            pairs = set(zip(key.values, column.values, strict=True))
            tells_apart = len(pairs) == len(key.values) and column.distinct <= 0.5 and column.filled == 1
            if tells_apart and len(free) > 1 and not says(column.title, "time", "other"):
                return column
        return None

    def _find_links(self) -> None:
        if (key := self._key()) is None:
            return
        titled = bool(self._with(*LINKS))
        for column in self._free()[:_MAX_SEARCHED]:
            hinted = _hints(column)
            if (titled or column.is_flags) and not hinted:
                continue
            if says(column.title, "time", "other", "sequence", "station", "stations", "takt", "model", "note", "lag"):
                continue
            if fixing.is_titled(column) or says(column.title, "type", "machine", "walk", "batch", "frequency"):
                continue
            if says(column.title, "score", "tool", "parts") and not hinted:
                continue
            fit = self._fit(column, key)
            if not (fit.convincing or (hinted and fit.share >= 0.5 and (fit.empty or fit.lists))):
                continue
            others = [c for c in self._free() if c is not column and c.numbers > 0.5]
            stems = {_stem(c.title) for c in self._with(fit.direction)}
            leaves_times = others or "time" in self._given.values()
            if fit.lists or hinted or (leaves_times and stems <= {"", _stem(column.title)}):
                self._roles[column.index] = self._direction(column, fit)

    def _check_precedence(self) -> None:
        """A column titled 'Precedence' may list either side."""
        key = self._key()
        for column in self._with("predecessors"):
            vague = column.index not in self._given and re.search(r"\bpreced(e|en[cz]\w*)\b", fold(column.title))
            if key and vague and (fit := self._fit(column, key)).later > 4 * fit.earlier + 1:
                self._roles[column.index] = self._direction(column, fit)

    def _direction(self, column: Column, fit: Fit) -> Role:
        if says(column.title, "earlier" if fit.direction == "predecessors" else "later"):
            return fit.direction
        options = {
            "predecessors": "The tasks that come before each task",
            "successors": "The tasks that come after each task",
            "field": "Something else",
        }
        text = f"What does {column.described} list?"
        return self._notes.ask_role(
            f"links {column.key}", text, [column.index], first_then_rest(options, fit.direction)
        )

    def _spread_links(self) -> None:
        """A list may go on in the columns to its right, which have no titles of their own."""
        key = self._key()
        for before, column in itertools.pairwise(self._frame.columns):
            role = self._roles.get(before.index)
            if role not in LINKS or column.index != before.index + 1 or column not in self._free():
                continue
            untitled = not column.title or column.title.startswith("Unnamed")
            if not untitled and not (_stem(column.title) == _stem(before.title) != ""):
                continue
            fit = self._fit(column, key) if key else Fit()
            thinner = column.filled < 1 and len(column.sample) <= len(before.sample)
            if thinner and (fit.convincing or (self._frame.header_rows and fit.share >= 0.5) or not key):
                self._roles[column.index] = role

    def _find_deviation(self) -> None:
        """After the times, since 'SD' or 'Std' may name a model. Of several such columns, none is for the task."""
        numeric = (column for column in self._free() if column.sample and column.numbers > 0.5)
        found = [
            c for c in numeric if is_just(c.title, "deviation", "time", "task", "filler") or fold(c.title) == "std"
        ]
        if len(found) == 1 and not self._with("deviation"):
            self._roles[found[0].index] = "deviation"
            self._notes.warn(f"The numbers in {found[0].described} were read as the standard deviations of the times.")

    def _find_routing(self) -> None:
        if not self._with("current") and (found := routing_columns.station_column(self._free(), self._notes)):
            self._roles[found[0].index] = found[1]
            self._stations = [found[0]]
        for station in self._with("current")[:1] if not self._with("worker") else ():
            if worker := routing_columns.worker_column(self._free(), station):
                self._roles[worker.index] = "worker"
        if not self._with("step") and (step := routing_columns.step_column(self._free(), bool(self._with("current")))):
            self._roles[step.index] = "step"


def _hints(column: Column) -> bool:
    """Whether the title speaks of links. In 'Elemento de trabajo', 'de' means 'of' and not 'from'."""
    return says(re.sub(r" d[aeo] ", " ", fold(column.title)), *_HINTS)


def fit_of(column: Column, finder: TaskFinder, owners: list[str]) -> Fit:
    fit = Fit(empty=sum(not text for text in column.values))
    cells = ((owner, text) for owner, text in zip(owners, column.values, strict=True) if text)
    for owner, text in itertools.islice(cells, SAMPLE):
        listed = finder.read(text[:300])
        named = listed.named
        if not (named or listed.unknown or listed.is_date):
            fit.empty += 1
            continue
        fit.cells += 1
        fit.lists += len(named) > 0 and not is_number(text)
        if listed.unknown or listed.is_date:
            if fit.cells - fit.read > 10 + fit.read:
                break
            continue
        fit.read += 1
        if owner in finder.place:
            fit.places.append((finder.rank[owner], finder.rank[named[0]]))
        for task in named if owner in finder.place else ():
            fit.own += task == owner
            fit.earlier += finder.comes_before(task, owner)
            fit.later += finder.comes_before(owner, task)
    return fit


def link_role(header: str) -> Role | None:
    """The role of a column whose header plainly names predecessors or successors."""
    if not says(header, *LINKS) or _COUNT_OF.search(fold(header)):
        return None
    if says(header, "later") != says(header, "earlier"):
        return "successors" if says(header, "later") else "predecessors"
    return "predecessors" if says(header, "predecessors") else "successors"


def _role_by_header(column: Column) -> Role | None:
    title = column.title
    spread = not title.strip("0123456789#. ") or says_only(title, "task", "id", "name")
    link = link_role(title) or (link_role(column.group) if spread else None)
    if link and not (says(title, "time") and column.numbers == 1):
        return link
    if fixing.is_titled(column) and not says(title, "allowed"):
        return None
    for role in _RULES:
        for header in (title, column.header):
            beside = ("station", "stations", "task", "id", "name", "minor", "filler", "to", "from")
            likely = column.numbers < 0.5 or says(header, "station", "stations", "with")
            named = says(header, role) and not says(header, "time") and (likely or says_only(header, role, *beside))
            # 'Actual' and 'Current' alone may as well head times.
            if named and (role != "current" or says(header, "station", "stations") or _may_be_stations(column)):
                return role
    if column.numbers < 0.5 and (is_just(title, "side", "task", "filler") or _holds_directions(column)):
        # Marks under 'Front', 'Side' and 'Rear' name no side.
        return (
            None if column.sample and all(map(is_flag, column.sample)) and any(map(is_mark, column.sample)) else "side"
        )
    return _BY_TITLE.get(fold(title))


def _holds_directions(column: Column) -> bool:
    """'Direction' is the literature's word for a side, and in a plant may mean much else."""
    sides = {side for text in column.sample for side in parse_sides(text)}
    return "direction" in fold(column.title) and bool(sides) and sides <= {LEFT, RIGHT}


def _may_be_stations(column: Column) -> bool:
    whole = all(text.isdigit() or is_dash(text) for text in column.sample)
    return fold(column.title) in ("current", "today") and whole


def _id_words(column: Column) -> float:
    """How strongly the header says that this is the id; below 0 if it says something else."""
    title = column.title
    if says(title, "name") and not says(title, "id"):
        return -1
    if says(title, "outline"):
        return -1 if says(title, "level") else 0.75
    if says(title, "time", "other", "model", "station", "note", "minor") and not is_just(title, "id", "task"):
        return -1
    if says(title, "sequence") or fold(title) == "index":
        return 0.5 if not says(title, "id") else 1
    if says(title, "task", "id"):
        return 2 + says(title, "task") / 4 if says_only(title, "task", "id", "filler") else 1
    return 0


def named_column(lists: Column, columns: Sequence[Column]) -> Column | None:
    """The column of distinct values that these lists name, letter for letter."""
    keys = (c for c in columns[:_MAX_SEARCHED] if c is not lists and c.distinct > 0.9 and c.filled > 0.5)
    shares = {key: _share_named(lists, key) for key in keys}
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best and shares[best] > 0.7 else None


def _share_named(lists: Column, key: Column) -> float:
    """The share of the items in one column's lists that stand in another, letter for letter."""
    values = set(key.values)
    parts = ([text] if text in values else re.findall(r"[^\s,;|/+&\[\]()]+", text) for text in lists.sample)
    items = [item for own in parts for item in own if item != "0"]
    return sum(item in values for item in items) / max(1, len(items))


def _may_be_lists(column: Column, key: Column) -> bool:
    """Not times, and not the ids of which `key` holds the lists."""
    return column.numbers < 1 and key.filled * key.distinct > column.filled * column.distinct


def _has_decimals(column: Column) -> bool:
    return column.numbers > 0.5 and re.search(r"\.0*[1-9]", " ".join(column.sample)) is not None


def _counts_up(column: Column) -> bool:
    numbers = [parse_number(text) for text in column.sample]
    steps = {b - a if a is not None and b is not None else None for a, b in itertools.pairwise(numbers)}
    return len(numbers) > 4 and steps in ({1}, {10})


def _stem(title: str) -> str:
    return re.sub(r"[\d\W]+", "", title)
