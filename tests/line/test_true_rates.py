"""Mean work and relief follow the take rates, however rare an option or a model is."""

import itertools
import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmal_desktop.analysis.figures import plan_figures
from mmal_desktop.common.sharing import interned
from mmal_desktop.line.line import Line
from mmal_desktop.line.options import take_rates
from mmal_desktop.line.options.offer import Option, Variant, groups_of
from mmal_desktop.line.ordered_units import drawn_variants, with_orders
from mmal_desktop.line.pace import Conveyor, Takt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.bounds import least_workers
from mmal_desktop.problem.steadiness import steadiest_sequence
from mmal_desktop.problem.tasks import Task
from tests.options import option_lines, plain_times


def line_with_options(seed, lowest=0.001, highest=0.9):
    """Nine options at rates that are even on a log scale, and a third model that may be as rare."""
    rng = random.Random(seed)

    def rate(most=highest):
        return math.exp(rng.uniform(math.log(lowest), math.log(most)))

    options = [Option(f"g{n}", "g", rate(highest / 3), (("B", rate(highest / 3)),)) for n in range(3)]
    options += [Option(f"x{n}", "", rate()) for n in range(4)]
    names = [option.name for option in options]

    def when():
        a, b, c = rng.sample(names, 3)
        return rng.choice(["", "", a, a, f"not {a}", f"{a} and {b}", f"{a} and (B or not {b}) or {b} and {c}"])

    tasks = [Task(f"t{n}", times=tuple(rng.randint(0, 60) for _ in "ABC"), when=when()) for n in range(14)]
    tasks += [Task(f"own{n}", times=(30, 40, 50), when=when(), take_rate=rate()) for n in range(2)]
    demand = (rng.randint(300, 900), rng.randint(100, 900), 1000 * rate())
    return Line("", ("A", "B", "C"), tuple(tasks), demand, options=tuple(options)).with_station_count(3)


def all_units(line):
    """Each unit that can be ordered, with its chance."""
    for model, name in enumerate(line.models):
        groups = [[({o.name}, o.rate_for(name)) for o in group] for group in groups_of(line.all_options)]
        choices = [[*group, (set(), 1 - sum(rate for _, rate in group))] for group in groups]
        for chosen in itertools.product(*choices):
            chance = math.prod(rate for _, rate in chosen) * line.demand[model] / sum(line.demand)
            yield Variant(model, frozenset().union(*(names for names, _ in chosen))), chance


def true_means(line):
    return sum(chance * np.array(plain_times(line, unit)) for unit, chance in all_units(line))


def plan_on(line, assignment):
    return score(line.instance, assignment, steadiest_sequence(line.instance.cycle.counts))


@pytest.mark.parametrize("seed", range(12))
def test_mean_work_is_true_for_rates_from_a_thousandth_to_nine_tenths(seed):
    line = line_with_options(seed)
    true, stations = true_means(line), [task % 3 for task in range(len(line.tasks))]
    assert line.work_per_unit == line.instance.work_per_unit == pytest.approx(true.sum(), rel=1e-9)
    assert line.instance.times @ line.instance.shares == pytest.approx(true, rel=1e-9)
    assert plan_figures(plan_on(line, stations)).mean_loads == pytest.approx(np.bincount(stations, true), rel=1e-9)


@settings(max_examples=30)
@given(option_lines(), st.sampled_from([None, 1, 7]))
def test_mean_work_is_true_for_any_conditions_and_any_size_of_sample(line, units):
    line = replace(line, cycle_units=units if line.offer.used else None)
    assert line.instance.times @ line.instance.shares == pytest.approx(true_means(line), abs=1e-9)
    assert line.instance.times.min() >= 0


def test_mean_work_follows_the_orders_that_the_rates_were_counted_from():
    line = line_with_options(3, lowest=0.01)
    orders = drawn_variants(replace(line, demand=(1, 1, 1)), 700, 1)
    line = with_orders(replace(line, demand=None), orders, count_rates=True)
    line = replace(line, tasks=line.tasks[:14])
    true = np.mean([plain_times(line, unit) for unit in orders], axis=0)
    assert line.instance.times @ line.instance.shares == pytest.approx(true)


def test_a_condition_that_is_too_tangled_to_work_out_is_counted(monkeypatch):
    line = line_with_options(5, lowest=0.1)
    exact = line.need_rates
    monkeypatch.setattr(take_rates, "_BUDGET", 0)
    monkeypatch.setattr(take_rates, "_LEAST_BUDGET", 0)
    take_rates.need_rates.cache_clear()
    interned.cache_clear()
    counted = replace(line, tasks=tuple(iter(line.tasks))).need_rates  # Or it would share the exact ones.
    take_rates.need_rates.cache_clear()
    assert (counted != exact).any() and counted == pytest.approx(exact, abs=0.005)


def one_worker(base, *optional):
    tasks = [Task(f"o{n}", times=(time,), take_rate=rate) for n, (time, rate) in enumerate(optional)]
    line = Line(tasks=(Task("base", times=(base,)), *tasks), takt=Takt("typed", 60), goal="relief")
    return line.with_station_count(1)


def test_thirty_rare_options_need_no_second_worker():
    line = one_worker(55, *[(20, 0.002)] * 30)
    assert line.work_per_unit == pytest.approx(56.2) and least_workers(line, 60) == 1


def test_an_option_that_the_sample_rounds_down_still_overloads_its_worker():
    line = one_worker(59.7, (28, 0.014))
    plan = plan_on(line, [0, 0])
    assert line.is_overloaded and plan_figures(plan).overloaded.all() and 0.092 <= plan.relief < 0.15


@pytest.mark.parametrize("per_station", [1, 2])
def test_a_rare_unit_that_is_too_long_needs_its_relief(per_station):
    line = replace(one_worker(40, (80, 0.002)), workers_per_station=per_station, workers=1)
    assert plan_on(line, [0, 0]).relief == pytest.approx(0.002 * 30, rel=0.15)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("per_station", [1, 2])
def test_where_the_line_stops_relief_is_that_of_all_units_that_can_be_ordered(seed, per_station):
    """There the launch order makes no difference, so it can be worked out unit by unit."""
    line = replace(line_with_options(seed), conveyor=Conveyor(station_length=1.0), goal="relief")
    line = replace(line, takt=Takt("typed", line.work_per_unit / 2), workers_per_station=per_station, workers=3)
    stations = [task % 3 for task in range(len(line.tasks))]
    loads = ((np.bincount(stations, plain_times(line, unit)), chance) for unit, chance in all_units(line))
    true = sum(chance * np.maximum(0, own - line.launch_interval).sum() for own, chance in loads)
    assert plan_on(line, stations).relief == pytest.approx(true, rel=0.1, abs=0.01)


@pytest.mark.parametrize("rare", [1, 3, 7, 26])
def test_a_plain_cycle_has_the_mean_work_of_a_rare_model(rare):
    line = Line(models=("A", "B"), tasks=(Task("1", times=(59, 200)),), demand=(1000 - rare, rare))
    assert line.work_per_unit == pytest.approx(59 + 141 * rare / 1000, rel=0.001)
