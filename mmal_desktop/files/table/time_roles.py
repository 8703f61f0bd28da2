"""Lists the ways in which a table's number columns could give the task times, and asks unless there is just one."""

import itertools
import math
import re
import statistics
from collections.abc import Collection, Mapping, Sequence

from mmal_desktop.files.cells import Time, doubtful_mark, in_unit
from mmal_desktop.files.choices import Role
from mmal_desktop.files.sheets import Code
from mmal_desktop.files.table import models, time_kinds
from mmal_desktop.files.table.frame import Column
from mmal_desktop.files.table.likeness import amounts, holds, likeness, sums_of
from mmal_desktop.files.table.notes import Notes, listing
from mmal_desktop.files.table.time_columns import (
    ABOUT_TIME,
    holds_times,
    kinds_of,
    model_name,
    owner_of,
    title_kind,
    unit_in,
)
from mmal_desktop.files.table.time_doubts import as_count, ask_factor, doubtful_factors, holds_ratings
from mmal_desktop.files.table.time_sums import amount_in
from mmal_desktop.files.vocabulary import fold, is_just, says, says_only

Way = dict[Column, Role]
"""One reading of the number columns. Those that it leaves out are only kept."""

_COUNTS = ((0, 1), (1, 1), (10, 10))
"""The start and step with which rows are numbered."""
_MOST_SUMMED = 30
_MOST_ALONE = 6
"""Of so many columns, each is offered as the only time."""
_RATED = 0.2
"""Ratings and allowances part a stated time from its readings by less than this, as a deviation of logarithms."""
_BARE, _STANDARD, _NORMAL, _AVERAGE, _OTHER = range(5)
"""The forms of one time, by their claim to be the task's."""


def time_roles(
    columns: Sequence[Column], given: Mapping[int, Role], demanded: Collection[int], notes: Notes, *, one: bool
) -> Way:
    """`columns` have no other role, or were given that of a time. `one` is for a table that names its models apart."""
    if marked := [column for column in columns if column.marked]:
        return dict.fromkeys(marked, "time")
    chosen = [column for column in columns if column.index in given]
    wanted = [column for column in columns if column.index in demanded and len(demanded) > 1]
    free = [column for column in columns if column not in chosen and column not in wanted]
    numeric = [c for c in columns if holds_times(c) or c not in free or (c.index in demanded and not c.sample)]
    if any(column.title for column in numeric):
        numeric = [column for column in numeric if column.title and not column.title.startswith("Unnamed")] or numeric
    factors = {column: role for column in free if (role := time_kinds.factor_role(column))}
    numeric = [column for column in numeric if column not in factors]
    is_study = bool({"rating", "allowance"} & {*factors.values()}) or any(says(c.title, "average") for c in numeric)
    is_rated = any(role == "rating" and holds_ratings(column) for column, role in factors.items())
    readings = time_kinds.readings_among([column for column in numeric if column in free], is_study, is_rated, notes)
    is_observed = bool(readings) or "reading" in given.values()
    numeric = [column for column in numeric if column not in readings]
    roles = time_kinds.unattended_roles(
        [column for column in free if column not in readings], numeric, is_observed, notes
    )
    rest = [column for column in numeric if column not in roles and not _is_multiplied(column, numeric, factors)]
    if is_observed:
        rest = [c for c in rest if c not in free or not (holds_ratings(c) or is_just(c.title, "relief"))]
    ways = _Ways(wanted, one).of(rest, [c for c, role in roles.items() if role != "cure_time"], is_observed)
    way = _choose([own | dict.fromkeys(chosen, "time") for own in _fitting(ways, chosen)], readings, notes)
    roles |= dict.fromkeys(readings, "reading") | way
    _check_machine(roles, notes)
    times = [column for column, role in roles.items() if role == "time"]
    is_raw = all(map(time_kinds.is_observed, times)) and (is_observed or bool(times))
    roles |= _factors_that_apply(factors, times, columns, is_raw, notes)
    unused = [c for c in free if c not in roles and c not in factors]
    unused = [c for c in unused if not (times and any(_is_within(times[0], c, r, columns) for r in as_count(c)))]
    return roles | doubtful_factors(unused if times or is_observed else [], roles, is_raw, notes)


def _fitting(ways: list[Way], chosen: Sequence[Column]) -> list[Way]:
    return [way for way in ways if all(way.get(column) == "time" for column in chosen)] or ways or [{}]


def _choose(ways: list[Way], readings: Sequence[Column], notes: Notes) -> Way:
    by_key = {_key(way): way for way in ways}
    if len(by_key) == 1:
        return ways[0]
    every = dict.fromkeys((column.index for way in ways for column in way), "field")
    roles = {key: every | {column.index: role for column, role in way.items()} for key, way in by_key.items()}
    options = {key: _described(way, readings) for key, way in by_key.items()}
    return by_key[notes.ask("times", "Which columns give the task times?", options, roles=roles)]


def _key(way: Way) -> str:
    kind = "sum of " if "part" in way.values() else "counts in " if "needs" in way.values() else ""
    return kind + ", ".join(sorted(column.key for column in way)) or "readings"


def _described(way: Way, readings: Sequence[Column]) -> str:
    times, parts, counts = ([c.described for c in way if way[c] == role] for role in ("time", "part", "needs"))
    told = listing(times) if times else f"the mean of the {len(readings)} readings"
    if parts:
        told += f" plus {listing(parts)}"
    if counts:
        told += f" times each model's count in {listing(counts)}"
    elif len(times) > 1:
        told += ", a model each"
    elif not parts:
        told += " alone"
    return told[0].upper() + told[1:]


def _times(columns: Sequence[Column], role: Role = "time") -> Way:
    return dict.fromkeys(columns, role)


class _Ways:
    def __init__(self, wanted: Sequence[Column], one: bool) -> None:
        self._wanted, self._one = wanted, one

    def of(self, columns: Sequence[Column], machines: Sequence[Column], is_observed: bool) -> list[Way]:
        """`is_observed` says that there are readings, which give the time unless a column states it."""
        parts = time_kinds.parts_among([column for column in columns if column not in self._wanted])
        if len(parts) == 1 and time_kinds.is_by_hand(parts[0]) and not machines:
            parts = []
        others = [column for column in columns if column not in parts]
        if parts:
            others = [column for column in others if title_kind(column.title) != "other"]
        if parts and machines:
            others = [column for column in others if not holds(column, sums_of([*parts, *machines]))]
        ways = self._of_whole_times(others, is_observed)
        if not parts or (len(parts) > 1 and any(holds(column, sums_of(parts)) for column in others)):
            return ways
        firsts = {owner_of(column): column for column in reversed(parts)}
        summed = _times(parts, "part") | _times([column for column in parts if column in firsts.values()])
        if len(parts) == 1 and ways and not time_kinds.is_by_hand(parts[0]):
            return [ways[0] | _times(parts, "part"), *ways]
        unknown = [column for column in others if title_kind(column.title) == "plain"]
        return [summed, *([summed | _times(unknown, "part")] if unknown else []), *ways]

    def _of_whole_times(self, columns: Sequence[Column], is_observed: bool) -> list[Way]:
        kinds = kinds_of(columns)
        timed, plain, summary = ([c for c in columns if kinds[c] == kind] for kind in ("timed", "plain", "summary"))
        wanted = [column for column in self._wanted if kinds.get(column, "summary") != "summary"]
        if len(wanted) > 1 and not self._one and not any(is_just(column.title, "time") for column in wanted):
            stated = [c for c in timed if c not in wanted and _rank(c) < _NORMAL and wanted[0] not in timed]
            ways = self._as_models([column for column in columns if column in wanted or column in plain])
            return [*(_times([time]) | _times(wanted, "needs") for time in stated[:1]), *ways]
        plain = [c for c in plain if not _counts_rows(c) or models.is_titled_as_model(c, plain)] or (
            [] if timed else plain
        )
        if timed or is_observed:
            # Beside 'Seconds', a column such as 'plant_id' is no rival, nor is one of marks or of codes.
            plain = [c for c in plain if not re.search(r"\w (id|code)$", fold(c.title)) and not c.is_flags]
            plain = [c for c in plain if not any(isinstance(t, Code) or re.match(r"0\d", t) for t in c.sample)]
            return self._beside_a_time(timed, plain, summary, is_observed)
        if not plain:
            last = summary or [c for c in columns if says(c.header, "time")]
            return [_times([c]) for c in _forms([c for c in last if not c.is_constant] or last)]
        unnamed = [column for column in plain if not models.is_titled_as_model(column, plain)]
        if total := next((column for column in (*summary, *unnamed) if _is_sum_of(column, plain)), None):
            parts = [column for column in plain if column is not total]
            if total in plain:
                return [_times([total]), _times(parts), _times(plain)]
            if not any(likeness(*pair).is_shared for pair in itertools.pairwise(parts)):
                return [_times([total]), *self._as_models(parts)]
            summary.remove(total)
        stated = [c for c in summary if says(c.title, "time") and not _is_mean_of(c, plain) and not c.is_constant]
        stated = [column for column in stated if len(plain) == 1 or not says(column.title, "takt")]
        if all(says_only(column.title, "normal", "extreme") for column in plain):
            stated = [column for column in summary if says(column.title, "average")] or stated
        return [*self._as_models(plain), *(_times([column]) for column in stated[:1])]

    def _beside_a_time(
        self, timed: list[Column], plain: list[Column], summary: list[Column], is_observed: bool
    ) -> list[Way]:
        names = {column: model_name(column) for column in timed}
        forms = [c for c in timed if says_only(names[c], *ABOUT_TIME, "each") and not re.fullmatch("[A-Z]", names[c])]
        # 'Time Basic' beside 'Time Deluxe' is a model's.
        forms += [c for c in timed if (forms or is_observed) and c not in forms and time_kinds.is_normal(c)]
        named = [column for column in timed if column not in forms]
        is_repeated = len(forms) > 1 and len({fold(column.header) + column.unit_note for column in forms}) == 1
        if forms or not named:
            plain = [column for column in plain if not says_only(column.title, "normal", "extreme", "other")]
            forms = _forms([*forms, *(column for column in summary if says(column.title, "average"))])
            if forms and _is_sum_of(forms[0], plain):
                plain = []
        ways = [_times([column]) for column in forms]
        if is_repeated:
            ways += self._as_models(timed)
        if is_observed and (not forms or _rank(forms[0]) > _AVERAGE):
            ways.insert(0, {})
        if named:
            ways += self._as_models(named)
            ways += [_times(forms[:1]) | _times(named, "part")] if forms else []
        if plain and not self._one:
            if len(forms) == 1 < len(plain):
                ways.append(_times(forms) | _times(plain, "needs"))
            ways += [_times(plain), _times(sorted([*forms[:1], *named, *plain], key=lambda column: column.index))]
        elif plain:
            ways += [_times([column]) for column in plain]
        elif named and forms and not self._one:
            ways.append(_times(sorted([forms[0], *named], key=lambda column: column.index)))
        return ways

    def _as_models(self, columns: Sequence[Column]) -> list[Way]:
        alone = [_times([column]) for column in columns[:_MOST_ALONE]]
        if self._one or len(columns) < 2:
            return alone
        if not self._wanted and models.are_versions(columns):
            return [*reversed(alone), _times(columns)]
        sure = models.borne_out(columns, self._wanted)
        if len(sure) == len(columns):
            return [_times(columns)]
        summed = _times(sure) | _times([column for column in columns if column not in sure], "part")
        return [_times(columns), _times(sure), *(alone if len(sure) == 1 else ()), summed]


def _rank(column: Column) -> int:
    if says(column.title, "standard", "labour"):
        return _STANDARD
    if time_kinds.is_normal(column):
        return _NORMAL
    if is_just(column.title, "time", "task", "each") and not fold(column.title).startswith("min "):
        return _BARE
    return _AVERAGE if time_kinds.is_observed(column) else _OTHER


def _forms(columns: Sequence[Column]) -> list[Column]:
    """Of one time in several forms, those that could be the last word. A standard time is, over what led to it."""
    if not columns:
        return []
    best, *others = sorted(columns, key=_rank)

    def leads_to_best(column: Column) -> bool:
        if (unit := unit_in(column)) and unit != unit_in(best):
            scale = in_unit(Time(1, unit), unit_in(best))
            if holds(best, (amount * scale for amount in amounts(column))):
                return True
        is_extreme = re.search(r"\b(min|max)(imum)?\b(?! *$)|^(min|max)$", fold(column.title)) is not None
        is_stage = says(column.title, "observed", "average") or is_just(column.title, "normal", "extreme", "time")
        return holds(best, amounts(column)) or (is_extreme and _rank(best) < _OTHER) or (is_stage and is_final)

    is_final = _rank(best) in (_STANDARD, _NORMAL)
    return [best, *itertools.filterfalse(leads_to_best, others)]


def _counts_rows(column: Column) -> bool:
    own = amounts(column)
    return len(own) > 4 and any(own == [float(start + step * at) for at in range(len(own))] for start, step in _COUNTS)


def _is_sum_of(column: Column, columns: Sequence[Column]) -> bool:
    others = [other for other in columns if other is not column and any(amounts(other))]
    return 1 < len(others) <= _MOST_SUMMED and holds(column, sums_of(others))


def _is_mean_of(column: Column, others: Sequence[Column]) -> bool:
    """With any weights."""
    rows = zip(amounts(column), *map(amounts, others), strict=True)
    return len(others) > 1 and all(min(row) - 0.5 <= own <= max(row) + 0.5 for own, *row in rows)


def _check_machine(roles: Way, notes: Notes) -> None:
    machine = next((column for column, role in roles.items() if role == "machine_time"), None)
    whole = next((c for c, role in roles.items() if role == "time" and says(c.title, "total", "takt")), None)
    if machine and whole and all(own >= part for own, part in zip(amounts(whole), amounts(machine), strict=True)):
        text = f"Is the time in {whole.described} the worker's alone, without that in {machine.described}?"
        notes.confirm("times whole", text, "give the worker's part a column, headed 'manual time'")


def _factors_that_apply(
    factors: Mapping[Column, Role], times: Sequence[Column], columns: Sequence[Column], is_raw: bool, notes: Notes
) -> Way:
    """A rating and an allowance are for readings alone. A stated time may have a frequency in it already."""
    applying = {c: role for c, role in factors.items() if role in ("rating", "allowance") and is_raw}
    for column, role in factors.items():
        if role == "allowance" and times and time_kinds.is_normal(times[0]):
            options = {
                "allowance": f"An allowance to add to {times[0].described}",
                "field": "Something that is not added",
            }
            applying[column] = notes.ask_role(
                f"scale {column.key}", f"What is {column.described}?", [column.index], options
            )
        is_one = all(amount_in(text) in (None, 1) and not doubtful_mark(text) for text in column.sample)
        if role in ("rating", "allowance") or is_one:
            continue
        if times and _is_within(times[0], column, role, columns):
            continue
        is_for_one = any(says(time.title, "each") for time in times) or any(says(c.title, "setup") for c in columns)
        is_lot = role == "batch" and is_for_one and "bas" not in fold(column.title)
        if role == "quantity" or is_lot or (role == "frequency" and any(says(t.title, "total", "each") for t in times)):
            role = ask_factor(column, ["batch" if is_lot else "frequency"], notes)
        applying[column] = role
    return applying


def _is_multiplied(column: Column, columns: Sequence[Column], factors: Mapping[Column, Role]) -> bool:
    """Whether another column holds this one times the frequency, and so has the last word."""
    for factor in (factor for factor, role in factors.items() if role in ("frequency", "quantity")):
        product = [own * (amount_in(text) or 1.0) for own, text in zip(amounts(column), factor.values, strict=False)]
        if not holds(column, product) and any(holds(other, product) for other in columns):
            return True
    return False


def _is_within(time: Column, factor: Column, role: Role, columns: Sequence[Column]) -> bool:
    """Whether the time follows another column times the factor, and not that column alone."""
    scales = [amount_in(text) or 1.0 for text in factor.values]
    scales = [1 / scale for scale in scales] if role == "batch" else scales

    def spread(base: Column, by: Sequence[float]) -> float:
        rows = zip(amounts(time), amounts(base), by, strict=False)
        logs = [math.log(t) - math.log(b) - math.log(s) for t, b, s in rows if t and b and 0 < s < math.inf]
        return statistics.pstdev(logs) if len(logs) > 2 else math.inf

    bases = (c for c in columns if c not in (time, factor) and c.numbers > 0.5 and not time_kinds.factor_role(c))
    return any(spread(base, scales) < min(_RATED, spread(base, [1.0] * len(scales)) / 2) for base in bases)
