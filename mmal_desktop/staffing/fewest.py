"""The fewest stations with no overflow at standard times, with a lower bound."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from mmal_desktop.analysis.pace_warnings import overworked_tools
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.limits import MAX_STATIONS
from mmal_desktop.common.words import counted, listed
from mmal_desktop.line.defaults import at_standard_times
from mmal_desktop.line.faults import require_sound
from mmal_desktop.line.line import Line
from mmal_desktop.line.station_edits import highest_station
from mmal_desktop.plans.plan import Plan
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.scarcity import tool_words
from mmal_desktop.solver.additive.filling.tuning import FillingTuning
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.staffing.answer import Staffing
from mmal_desktop.staffing.budget import Budget
from mmal_desktop.staffing.counting import close_in
from mmal_desktop.staffing.hopeless import HopelessError, too_long_for_any
from mmal_desktop.staffing.seeking import holding_plan, seek
from mmal_desktop.staffing.station_count import StationCount

_FILLING_SHARE = 0.4
"""Of the time, with scarce tools or a mix whose launch order matters. The default search has the rest."""
_SPARE_STATIONS = 2, 6
"""Beyond the bound, for the default search's tries at a first plan."""


def longest_line(line: Line) -> Line:
    """With as many stations as any plan can need. The takt must not follow from their number."""
    count = min(MAX_STATIONS, highest_station(line) + max(1, len(line.tasks)))
    if line.cure_times.any():  # Stations may have to be there for nothing but the time that they take.
        count = MAX_STATIONS
    return replace(line, workers=None).with_station_count(count)


def fewest_stations(line: Line, budget: Budget, until: float) -> Iterator[Staffing]:
    """Ever better answers, a few a second, up to the proof or to that share of the time. Moves are not limited.

    Stations are added to the line's end or dropped from it. Raises InputError if no plan is found.
    """
    require_sound(longest := longest_line(line))
    if causes := overworked_tools(longest) or too_long_for_any(longest.instance):
        raise HopelessError(*causes)
    settings, encoding = budget.settings, Encoding(at_standard_times(longest).instance)
    counting = StationCount(encoding, pack_rules(encoding, None), settings.seed, FillingTuning())
    bounds = counting.bounds

    def answer() -> Staffing:
        assert counting.assignment is not None
        assignments, sequences = encoding.unpacked(counting.assignment[None], counting.sequence[None])
        plan = score(line.with_station_count(counting.count).instance, assignments[0].tolist(), sequences[0].tolist())
        return Staffing(plan, bounds.least, bounds.reason, budget.seconds)

    has_tools = bool(line.extras.scarce_tools)
    hands_over = counting.orders.matter or has_tools
    filling_until = until * (_FILLING_SHARE if hands_over else 1)
    for _ in close_in(counting, budget, filling_until, filling_until if has_tools else until):
        yield answer()
    if counting.assignment is not None:
        best = answer()
    elif has_tools and not counting.is_settled and (plan := _with_spare_stations(line, bounds.least, budget, until)):
        best = Staffing(plan, bounds.least, bounds.reason, budget.seconds)
    else:
        raise _no_plan(counting, longest)
    yield best
    while hands_over and not best.proven and not budget.is_spent(until):
        fewer = line.with_station_count(best.stations - 1)
        settings = replace(budget.next(budget.left(until)), max_moves=None)
        try:
            front = seek(at_standard_times(fewer), settings, [best.plan], budget.stop)
        except InputError:  # The rules leave no plan, or none was found.
            return
        if (plan := holding_plan(front, fewer)) is None:
            return
        yield (best := replace(best, plan=plan, seconds=budget.seconds))


def _with_spare_stations(line: Line, least: int, budget: Budget, until: float) -> Plan | None:
    """By the default search. Filling settles early on where a scarce tool goes, and may never get to the line's end."""
    for turn, spare in enumerate(_SPARE_STATIONS):
        longer = line.with_station_count(
            min(MAX_STATIONS, max(least, highest_station(line.with_station_count(0))) + spare)
        )
        settings = replace(budget.next(budget.left(until) / (len(_SPARE_STATIONS) - turn)), max_moves=None)
        with suppress(InputError):  # No plan keeps the rules, or none was found.
            if plan := holding_plan(seek(at_standard_times(longer), settings, [], budget.stop), longer):
                return plan
    return None


def rules_in_words(line: Line) -> str:
    """Enough workers can keep any limit on a column, but a tool's may leave no plan."""
    tools = listed(map(tool_words, line.extras.scarce_tools))
    return f"the rules (with {tools})" if tools else "the rules"


def _no_plan(counting: StationCount, line: Line) -> InputError:
    most, rules = len(line.stations), rules_in_words(line)
    advice = "Try one more station with a tool." if line.extras.scarce_tools else "Loosen a rule, or search for longer."
    if not counting.is_settled:
        return InputError(f"No plan was found that holds the takt within {rules}. {advice}")
    if most == MAX_STATIONS:
        return HopelessError(
            f"This takt needs more than the limit of {counted(most, 'station')}. {counting.bounds.reason}"
        )
    return HopelessError(
        f"No number of workers can hold this takt within {rules} and the stations' lengths. "
        "Loosen a rule, or lengthen the takt or the stations."
    )
