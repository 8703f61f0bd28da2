"""Searches a line for its number of workers. Where its stations must be laid out for them, that is decided first.

Layouts are read off balances: those of plans that are known, of today's line, and of the line without its stations.
Each gets a short search, the best a second one, and the winner the rest of the time.
"""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted
from mmal_desktop.line.faults import faults, require_sound, sound_instance
from mmal_desktop.line.layouts import (
    Layout,
    as_it_stands,
    inserted_stations,
    is_layout_of,
    is_rearranged,
    laid_out,
    layout_of,
)
from mmal_desktop.line.line import Line
from mmal_desktop.line.people_faults import require_enough_people
from mmal_desktop.line.station_edits import with_headcount
from mmal_desktop.line.unplaced import unplaced
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.recommending import recommend
from mmal_desktop.plans.scoring import rescored, score
from mmal_desktop.problem.goals import GOAL
from mmal_desktop.problem.settings import DEFAULT_ALGORITHM, Settings
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.methods import kernels_for, require_accepted
from mmal_desktop.solver.search import search, solve
from mmal_desktop.staffing.budget import FIGURES_A_SEARCH, Budget
from mmal_desktop.staffing.curing_room import long_cures, parted_after
from mmal_desktop.staffing.every_layout import fill_every_layout, is_worth_filling
from mmal_desktop.staffing.placing import Balance, balance_of, layout_for
from mmal_desktop.staffing.recutting import Recutting

Aim = Literal["recommended", "holding", "moves"]
"""What a layout is chosen for: the recommended plan, any that holds the takt, or the fewest moves that do."""

_TRIAL, _FIRST_ROUND, _SECOND_ROUND, _LATEST = 0.025, 0.3, 0.45, 0.8
"""Shares of the time: a layout's first search, the ends of both rounds, and the end of the first few trials."""
_LONGEST_CHOICE = 20.0
"""Seconds. A longer limit gives the winner more time, and the trials no more."""
_FIRST_FEW, _FINALISTS, _MOST_TRIALS = 3, 3, 16
_MOST_RECUT = 2
"""Of the plans that are known, those from which other numbers of places are cut."""

_Candidate = tuple[Layout, Plan | Balance | None]
"""With what its search starts from."""


def kernels_of(line: Line, settings: Settings) -> warmup.Kernels:
    """For `search_line`."""
    kernels = kernels_for(line.instance, settings)
    if line.needs_layout and settings.algorithm == DEFAULT_ALGORITHM and line.between.walk_time:
        kernels |= warmup.Kernels.CREWS
    return kernels | warmup.Kernels.FILLING if line.needs_layout and is_worth_filling(line) else kernels


def search_line(
    line: Line,
    settings: Settings,
    start: Iterable[Plan] = (),
    stop: Stop | None = None,
    *,
    every: int | None = 1,
    aim: Aim = "recommended",
) -> Iterator[Front]:
    """As `solver.search.search`, for a line with any number of workers. A front's `line` has the layout that it is for.

    Crews that the stations can take stand on those as they are, unless a plan to start from has another layout.
    """
    start = list(start)
    may_change = line.has_crews and not line.plant_stations and any(is_rearranged(plan.line) for plan in start)
    if not (line.needs_layout or (may_change and line.stations_differ)):
        yield from search(sound_instance(line), settings, start, stop, every=every)
        return
    require_sound(line)
    require_enough_people(line)
    require_accepted(line, settings := settings.limited(len(line.tasks)))
    warmup.load(kernels_of(line, settings))
    budget = Budget(settings, stop or Stop())
    choice = _Choice(line, start, budget, aim)
    for front in choice.improving():
        if every:
            yield replace(front, seed=settings.seed, seconds=budget.seconds)
    best, spent = choice.best(), budget.seconds
    is_late = budget.is_spent() or not budget.has_time_for(best.instance, FIGURES_A_SEARCH)
    if is_late or (aim == "holding" and best.with_few_moves.holds.any()):
        yield replace(best, seed=settings.seed, seconds=spent)
        return
    rest = replace(budget.next(budget.left()), seed=settings.seed)
    for front in search(best.instance, rest, best.with_few_moves, stop, every=every):
        yield replace(front, seconds=spent + front.seconds)


def solve_line(
    line: Line, settings: Settings, start: Iterable[Plan] = (), stop: Stop | None = None, aim: Aim = "recommended"
) -> Front:
    """The last front of `search_line`."""
    [front] = search_line(line, settings, start, stop, every=None, aim=aim)
    return front


class _Choice:
    def __init__(self, line: Line, known: Sequence[Plan], budget: Budget, aim: Aim) -> None:
        self._line, self._budget, self._aim = line, budget, aim
        same_tasks = (plan for plan in known if list(plan.line.task_index) == list(line.task_index))
        self._known = list({layout_of(plan.line): plan for plan in reversed(list(same_tasks))}.values())[::-1]
        self._known.sort(key=lambda plan: abs(plan.headcount - line.worker_count))
        self._fronts: dict[Layout, Front] = {}
        self._errors: dict[Layout, InputError] = {}
        self._scale = min(1.0, _LONGEST_CHOICE / (budget.settings.time_limit or _LONGEST_CHOICE))

    def improving(self) -> Iterator[Front]:
        """The best front so far, whenever that is another."""
        shown = None
        for _ in self._trials():
            if self._fronts and (best := self.best()) is not shown:
                yield (shown := best)

    def best(self) -> Front:
        """Raises InputError if no layout has a plan."""
        if not self._fronts:
            cause = f"No way was found to put {counted(self._line.worker_count, 'worker')} on these stations"
            raise next(iter(self._errors.values()), InputError(f"{cause}. Try one more or one fewer."))
        return self._fronts[self._best_of(list(self._fronts))]

    def _trials(self) -> Iterator[None]:
        for layout, start in self._candidates():
            if layout not in self._fronts and layout not in self._errors:
                self._try(layout, start, _TRIAL * (3 if layout == as_it_stands(self._line) else 1))
                yield
                if self._is_enough():
                    break
        # Rules may be too hard for a short search to keep.
        for layout in itertools.islice((own for own in self._errors if not faults(laid_out(self._line, own))), 1):
            if not self._fronts and not self._budget.is_spent(_LATEST):
                self._try(layout, None, self._budget.left(_LATEST) / self._scale)
                yield
        if self._is_decided():
            return
        is_open = self._line.needs_layout and not self._holds()
        if is_open and (plan := fill_every_layout(self._line, self._budget, _SECOND_ROUND * self._scale).plan):
            self._try(layout_of(plan.line), plan, _TRIAL)
            yield
        left = list(self._fronts)
        for _ in range(min(_FINALISTS, len(left)) if len(left) > 1 else 0):
            if self._is_decided() or self._budget.is_spent(_SECOND_ROUND * self._scale):
                return
            left.remove(layout := self._best_of(left))
            self._try(layout, None, (_SECOND_ROUND - _FIRST_ROUND) / _FINALISTS)
            # Its tasks have moved since the layout was read, and another may now keep more of them in place.
            plan = self._fronts[layout].recommended()
            if (other := layout_for(self._line, balance_of(plan))) not in self._fronts and self._line.has_current_line:
                self._try(other, plan, _TRIAL)
            yield

    def _is_enough(self) -> bool:
        """Another trial must leave the winner time for a useful search."""
        budget = self._budget
        if not self._fronts:
            return budget.is_spent(_SECOND_ROUND) and len(self._errors) >= _MOST_TRIALS
        end = _LATEST if len(self._fronts) < _FIRST_FEW else _FIRST_ROUND * self._scale
        is_late = budget.is_spent(min(end, 1 - 2 * budget.useful(0.0, self._line.instance)))
        is_late = is_late or not budget.has_time_for(self._line.instance, 2 * FIGURES_A_SEARCH)
        return is_late or len(self._fronts) >= _MOST_TRIALS or self._is_decided()

    def _holds(self) -> bool:
        return any(front.with_few_moves.holds.any() for front in self._fronts.values())

    def _is_decided(self) -> bool:
        """A line that holds its takt as it stands is left so."""
        front = self._fronts.get(as_it_stands(self._line))
        is_kept = (
            front is not None and self._line.needs_layout and not any(s.shares_worker for s in self._line.stations)
        )
        return self._holds() if self._aim == "holding" else bool(is_kept and front and front.with_few_moves.holds.any())

    def _settings(self, share: float) -> Settings:
        return self._budget.brief(self._budget.useful(share * self._scale, self._line.instance))

    def _try(self, layout: Layout, start: Plan | Balance | None, share: float) -> None:
        try:
            instance = sound_instance(laid_out(self._line, layout))
            if isinstance(start, Balance):
                start = score(instance, start.assignment, steadiest_sequence(instance.cycle.counts))
            elif start is not None and len(start.line.stations) == len(layout) and layout_of(start.line) != layout:
                is_of_mix = start.instance.cycle.counts == instance.cycle.counts
                start = rescored(start, instance, None if is_of_mix else steadiest_sequence(instance.cycle.counts))
            earlier = self._fronts[layout].with_few_moves if layout in self._fronts else ()
            starts = [*filter(None, [start]), *earlier]
            self._fronts[layout] = solve(instance, self._settings(share), starts, self._budget.stop)
        except InputError as error:
            self._errors[layout] = error

    def _best_of(self, layouts: Sequence[Layout]) -> Layout:
        """By the recommendation among the plans of all. Of those that are close, the nearest to a known one.

        A station is dearer than any moves, so no more are inserted than it takes to hold the takt.
        """
        holding = [layout for layout in layouts if self._fronts[layout].with_few_moves.holds.any()]
        if holding or self._line.instance.is_overloaded:
            inserted = {layout: inserted_stations(self._fronts[layout].line) for layout in holding or layouts}
            layouts = [layout for layout, count in inserted.items() if count == min(inserted.values())]
        fronts = [self._fronts[layout].with_few_moves for layout in layouts]
        rows = [(number, row) for number, front in enumerate(fronts) for row in range(len(front))]
        objectives, moves, parted, holds = (
            np.concatenate([getattr(front, name) for front in fronts])
            for name in ("objectives", "moves", "parted", "holds")
        )
        if self._aim != "recommended" or not (holds.any() or self._line.instance.is_overloaded):
            first = moves * holds if self._aim == "moves" else np.zeros(len(moves))
            return layouts[rows[int(np.lexsort((objectives[:, GOAL], first, ~holds))[0])][0]]
        found = recommend(
            fronts[0].instance, objectives, moves, parted, holds, lambda at: fronts[rows[at][0]][rows[at][1]]
        )
        near = {place.keys for place in (self._known[0].line if self._known else self._line).stations}

        def changes(row: int) -> tuple[int, bool]:
            return len(near ^ {place.keys for place in fronts[rows[row][0]].line.stations}), row != found.row

        return layouts[rows[min(np.flatnonzero(found.close).tolist(), key=changes)][0]]

    def _candidates(self) -> Iterator[_Candidate]:
        """The likeliest first."""
        line, count = self._line, self._line.worker_count
        today = as_staffed(line) if line.needs_layout else None
        given: list[_Candidate] = [(layout_of(plan.line), plan) for plan in self._known if plan.headcount == count]
        given += [(layout_of(today.line), None)] if today else []
        given += [(as_it_stands(line), None), *((layout_of(plan.line), plan) for plan in self._known)]
        for layout, start in given:
            if is_layout_of(line, layout) and laid_out(line, layout).crewing.may_add_up_to(count):
                yield layout, start
        if not line.needs_layout:
            return
        references = [*filter(None, [today]), *self._known[:_MOST_RECUT]]
        if line.has_crews:  # There may be time for only one or two, and a known plan has come further than today's.
            references.sort(key=lambda plan: plan is today)
        cuts = [self._by_neighbours(plan) for plan in references]
        yield from itertools.chain.from_iterable(itertools.islice(own, 1) for own in cuts[:1])
        for plan in self._afresh():
            if len(plan.line.stations) in self._sizes(plan):
                yield from self._read(balance_of(plan), plan)
            if not references:
                references.append(plan)
                cuts.append(self._by_neighbours(plan))
        for plan in references[:1]:
            for places in self._sizes(plan):
                yield from self._read(even := Recutting(plan).evenly(places), even)
        yield from filter(None, itertools.chain.from_iterable(itertools.zip_longest(*cuts)))

    def _by_neighbours(self, plan: Plan) -> Iterator[_Candidate]:
        recutting = Recutting(plan)
        by_size = itertools.zip_longest(*map(recutting.by_neighbours, self._sizes(plan)))
        for balance in filter(None, itertools.chain.from_iterable(by_size)):
            # A balance does not say who does what in a crew. The search carries that over from the plan by itself.
            yield from self._read(balance, plan if self._line.has_crews else balance)

    def _sizes(self, plan: Plan) -> list[int]:
        """Numbers of places for the line's workers, with the copies that this plan has."""
        count, crew = self._line.worker_count, max(self._line.crewing.most)
        heads = count - sum(worker.copies - 1 for worker in plan.workers)
        least = math.ceil((heads if heads > 0 else count) / crew)
        sizes = [least] if crew == 1 else [least, min(heads, max(least, len(self._line.stations))), least + 1]
        return [size for size in dict.fromkeys(sizes) if 0 < size <= count]

    def _read(self, balance: Balance, start: Plan | Balance) -> Iterator[_Candidate]:
        line, balances = self._line, [(balance, start)]
        if cures := long_cures(line):
            assignment = parted_after(line, balance.assignment, len(balance.copies), cures)
            parted = balance._replace(assignment=assignment, cures=tuple(sorted({*balance.cures, *cures})))
            balances.insert(0, (parted, start if assignment == balance.assignment else parted))
        ways = (True, False) if line.between.walk_time else (False,)
        for (own, first), saves_walking in itertools.product(balances, ways):
            layout = layout_for(line, own, saves_walking=saves_walking)
            if laid_out(line, layout).crewing.may_add_up_to(line.worker_count):
                yield layout, first

    def _afresh(self) -> list[Plan]:
        """The best balances for places that are all alike. A line with copies stays as it stands."""
        line, count = self._line, self._line.worker_count
        if max(line.crewing.copies) > 1:
            loose = replace(line, workers=None)
        else:
            loose = with_headcount(unplaced(line, math.ceil(count / max(line.crewing.most))), count)
        fits = (plan for plan in self._known if len(plan.line.stations) <= len(loose.stations))
        with suppress(InputError):  # The layouts' own searches will say what stands in the way.
            instance, settings = (
                sound_instance(loose),
                replace(self._settings(3 * _TRIAL), max_moves=None),
            )
            start = [rescored(plan, instance) for plan in fits if plan.instance.cycle == instance.cycle][:1]
            front = solve(instance, settings, start, self._budget.stop)
            return list(dict.fromkeys([front.recommended(), front.pick("utility"), front.pick("even")]))
        return []
