import random
from dataclasses import replace
from unittest import mock

from hypothesis import given, settings

from mmal_desktop.analysis.extremes import extremes
from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.line.line import Line
from mmal_desktop.line.options.conditions import Condition
from mmal_desktop.line.options.offer import Option, Variant
from mmal_desktop.line.ordered_units import with_orders
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.answer import caveats
from tests.options import car, option_lines, orderable, plain_times


@settings(max_examples=80)
@given(option_lines())
def test_the_extremes_are_those_of_all_units_that_can_be_ordered_or_else_bounds(line):
    units = list(orderable(line))
    loads, tasks = [sum(plain_times(line, unit)) for unit in units], [range(len(line.tasks))]
    [exact], [hasty] = extremes(line, tasks), extremes(line, tasks, budget=0)
    assert [(own.load, own.is_exact) for own in exact] == [(min(loads), True), (max(loads), True)]
    assert hasty.lightest.load <= min(loads) and hasty.heaviest.load >= max(loads)
    for own, true in zip((*exact, *hasty), (*exact, *exact), strict=True):
        assert any(unit.model == own.unit.model and unit.options >= own.unit.options for unit in units)
        assert not own.is_exact or own.load == true.load == sum(plain_times(line, own.unit))


def on_one_station(line):
    whole = line.with_station_count(1).instance
    return score(whole, [0] * len(line.tasks), steadiest_sequence(whole.cycle.counts))


def test_real_orders_count_even_where_the_table_forbids_them():
    both = Variant(1, frozenset({"sunroof", "roof rack", "tow bar", "6"}))
    assert plan_figures(on_one_station(car())).extremes[0].heaviest.load == 248
    ordered = with_orders(car(), [both], count_rates=False)
    assert plan_figures(on_one_station(ordered)).extremes[0].heaviest.load == 266


def test_a_heavy_unit_that_the_sample_lacks_is_told():
    line = replace(car(), takt=Takt("typed", 240), conveyor=Conveyor(station_length=1))
    light = with_orders(line, [Variant(0, frozenset({"6"})), Variant(1, frozenset())], count_rates=False)
    assert caveats(on_one_station(light)) == ["The heaviest unit that can be ordered would need relief at station 1."]


@settings(max_examples=30)
@given(option_lines())
def test_units_that_are_drawn_in_place_of_a_long_search_can_be_ordered_and_give_true_bounds(line):
    units = list(orderable(line))
    loads = [sum(plain_times(line, unit)) for unit in units]
    with mock.patch("mmal_desktop.analysis.extremes._TANGLED", 0):
        [drawn] = extremes(line, [range(len(line.tasks))], budget=-1)
    assert drawn.lightest.load <= min(loads) and drawn.heaviest.load >= max(loads)
    for own in drawn:
        assert any(unit.model == own.unit.model and unit.options >= own.unit.options for unit in units)
        assert not own.is_exact or own.load == sum(plain_times(line, own.unit))


def test_long_conditions_are_looked_at_a_bounded_number_of_times():
    chance, names = random.Random(1), [f"o{number}" for number in range(100)]
    pairs = ([" and not ".join(chance.sample(names, 2)) for _ in range(30)] for _ in range(12))
    whens = (f"not ({' or '.join(own)})" if at % 2 else " or ".join(own) for at, own in enumerate(pairs))
    tasks = tuple(Task(str(at), "", (10.0,), when=when) for at, when in enumerate(whens))
    line = Line(tasks=tasks, options=tuple(Option(name, rate=0.3) for name in names))
    with mock.patch.object(Condition, "given", autospec=True, side_effect=Condition.given) as looks:
        [(lightest, heaviest)] = extremes(line, [range(len(tasks))], budget=1000)
    assert looks.call_count < 12_000  # Fixing each option once would take over 50,000.
    assert (
        lightest.load <= sum(plain_times(line, lightest.unit)) < sum(plain_times(line, heaviest.unit)) <= heaviest.load
    )
