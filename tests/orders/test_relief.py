"""The relief workers, against a plain simulation that follows each call."""

import math
import random
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from mmal_desktop.analysis.orders.areas import areas_text, typed_areas
from mmal_desktop.analysis.orders.loading import loaded_on, todays_balance
from mmal_desktop.common.errors import InputError
from mmal_desktop.files.orders.reading import read_orders
from mmal_desktop.files.reading import read_file
from mmal_desktop.line.pace import ShiftCalendar
from mmal_desktop.orders.order_list import Area, Order, OrderList
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.solver.orders import workload
from mmal_desktop.solver.orders.encoding import Encoding
from mmal_desktop.timing.forms import Timing
from tests.crews import crew_line, crew_plan
from tests.further_times import further_plans, plain_run
from tests.lines import seeds


def orders_for(plan, seed, count, before=0):
    rng = random.Random(seed)
    units = [Order(str(at), rng.choice(plan.line.models)) for at in range(before + count)]
    return OrderList(orders=tuple(units[before:]), before=tuple(units[:before]))


def plain_calls(found, runs):
    """Workers × units × runs, from a time that is drawn for each task. It is for crews with no further times."""
    instance, workers, rng = found.loaded.instance, found.loaded.workers, np.random.default_rng(5)
    relief, free = np.zeros((len(workers), len(found.launches), runs)), defaultdict(float)
    doer = {task: index for index, worker in enumerate(workers) for task in worker.tasks}
    for station in {worker.station for worker in workers}:
        own = [index for index, worker in enumerate(workers) if worker.station == station]
        copies, turn, left = workers[own[0]].copies, [], [list(workers[index].tasks) for index in own]
        takt, length = copies * instance.launch_interval, copies * instance.station_spans[station]
        before = {task: [a for a in instance.predecessors[task] if doer[a] in own] for tasks in left for task in tasks}
        while any(left):
            turn += [tasks.pop(0) for tasks in left if tasks and set(before[tasks[0]]) <= set(turn)]
        for unit, model in enumerate(found.launches.tolist()):
            ends, copy = {}, unit % copies
            for task in turn:
                start = 0.0
                for other in before[task]:
                    start = np.maximum(start, ends[other])
                ends[task] = start
                if time := instance.times[task, model]:
                    end = np.maximum(start, free[doer[task], copy]) + rng.normal(time, instance.variation * time, runs)
                    relief[doer[task], unit] += np.maximum(0, end - length)
                    ends[task] = free[doer[task], copy] = np.minimum(end, length)
            for index in own:
                free[index, copy] = np.maximum(0, free[index, copy] - takt)
    return relief


def plain_shares(found, shortest, takts_a_shift, runs):
    """By shift and area: the calls, and how many find no one free with 0, 1, 2 and more relief workers."""
    instance, workers, relief = found.loaded.instance, found.loaded.workers, plain_calls(found, runs)
    takt, before, calls = instance.launch_interval, len(found.orders.before), defaultdict(list)
    copies = [station.copies for station in instance.stations]
    for index, unit, run in zip(*np.nonzero(relief >= shortest), strict=True):
        station = workers[index].station
        leaves = unit - before + sum(copies[:station]) + copies[station] * instance.station_spans[station] / takt
        key = instance.stations[station].key
        area = next((at for at, area in enumerate(found.orders.areas) if key in area.stations), 0)
        calls[area, run] += [math.ceil(leaves - 1e-9) - 1] * math.ceil(relief[index, unit, run] / takt - 1e-9)
    missed = defaultdict(lambda: np.zeros(60))
    for (area, _), takts in calls.items():
        free_from = []
        for now in sorted(takt for takt in takts if takt >= 0):
            # The first relief worker who is free takes the call. With fewer than that, it is missed.
            taker = next((at for at, free in enumerate(free_from) if free <= now), len(free_from))
            free_from[taker : taker + 1] = [now + 1]
            missed[int(now / takts_a_shift + 1e-9), area][: taker + 1] += 1 / runs
    return missed


def assert_as_simulated(found, plain, slack):
    for at, (_, needs) in enumerate(found.relief.by_shift.items()):
        for need in needs:
            missed = plain[at, need.area]
            allowed, margin = max(0.5, 0.05 * missed[0]), slack * (0.2 + missed[0] ** 0.5)
            assert need.missed == pytest.approx(missed[: len(need.missed)], abs=3 * margin + 1e-9)
            fewest, most = (int(np.argmax(missed <= allowed + own + 1e-9)) for own in (margin / 2, -margin / 2))
            assert fewest <= need.workers <= most or allowed < margin / 2


@pytest.mark.parametrize("variation", [0.0, 0.15])
@pytest.mark.parametrize("seed", range(6))
def test_small_lines_need_the_relief_workers_of_a_plain_simulation(seed, variation):
    line = replace(crew_line(seed, 14, 3, 4), unit="s", variation=variation)
    takt = float(round(line.launch_interval * 1.15))
    calendar = ShiftCalendar(shift_minutes=takt / 4, break_minutes=0, shifts_per_day=2)
    line = replace(line, takt=replace(line.takt, source="typed", typed=takt), calendar=calendar)
    plan, keys = crew_plan(line, seed), [station.key for station in line.stations]
    areas = (Area("Front", tuple(keys[:2])), Area("Back", tuple(keys[2:]))) if seed % 2 else ()
    orders = replace(orders_for(plan, seed, 40, before=seed), areas=areas, shortest_call=0.55)
    found = Sequencing(orders, loaded_on(plan, orders))
    assert [len(shift.takts) for shift in found.relief.by_shift][:2] == [15, 15] and found.relief.chance.any()
    assert_as_simulated(found, plain_shares(found, 0.55, 15, 300 if variation else 1), 0.08 if variation else 0)


def test_the_tractor_needs_the_relief_workers_of_a_plain_simulation(shared):
    line = read_file(shared / "plant-files" / "tractor.mmal").project.line
    orders = read_orders(shared / "plant-files" / "tractor-orders-1.csv", line).orders
    orders = replace(orders, areas=typed_areas("Chassis: 1-12; Cab: 13-23", line))
    found = Sequencing(orders, loaded_on(todays_balance(line, orders), orders))
    plain = plain_shares(found, 0.02 * 3.008, 450 / 3.008, 100)
    assert_as_simulated(found, plain, 0.15)
    needed = [int(np.argmax(own <= 0.05 * own[0])) for _, own in sorted(plain.items())]
    assert [need.workers for need in found.relief.needs] == needed[: len(found.relief.needs)]


@settings(max_examples=60)
@given(further_plans, seeds)
def test_the_kernels_for_orders_time_machines_cures_walks_and_pairs_as_the_plain_schedule_does(plan, seed):
    orders = replace(orders_for(plan, seed, 12, before=seed % 4), shortest_call=0.75)
    models, before = [plan.line.models.index(unit.model) for unit in orders.units], len(orders.before)
    overflow, cut_off, _ = (own[:, before:] for own in plain_run(plan, models))
    found, encoding = Sequencing(orders, loaded := loaded_on(plan, orders)), Encoding(orders, loaded)
    assert found.overflows == pytest.approx(overflow, abs=1e-6)
    assert found.timed.cut_off[:, before:] == pytest.approx(cut_off, abs=1e-6)
    # The search leaves out what a lone worker cannot do in any sequence.
    alone = [loaded.crews[crew].is_additive for crew in loaded.crew_of]
    spans = np.array([loaded.crews[crew].span for crew in loaded.crew_of])
    beyond = np.maximum(0, loaded.work[:, found.launches[before:]] - spans[:, None])[alone].sum()
    # So it does with the part of a block that is too long for its whole numbers.
    longest = workload._LONGEST / encoding.workload._scale
    scheduled = [crew for crew in loaded.crews if not crew.is_additive and (crew.may_overflow or crew.span < crew.takt)]
    blocks = [block for crew in scheduled for variant in found.launches[before:] for block in crew.blocks(variant)]
    beyond += sum(max(0, block.time - longest) * len(block.workers) for block in blocks if block.kind != "swap")
    searched = encoding.cost("overflow", orders.sequence) / encoding.workload._scale
    assert searched + beyond == pytest.approx(overflow.sum(), abs=1e-3)
    assert encoding.cost("calls", orders.sequence) == found.pairs_at_once
    whole = Timing(loaded.instance, loaded.workers).trace(found.launches.tolist())
    assert loaded.trace(0, found.launches, found.timed, range(5, 9)).end == pytest.approx(
        whole.end[loaded.crew_of == 0, 5:9]
    )


def test_areas_are_typed_as_runs_of_stations():
    line = crew_line(1, 14, 2, 4)
    assert areas_text(typed_areas("Front = 2 - 1 ; Back: 4, 3", line), line) == "Front: 1-2; Back: 3-4"
    for text, message in (("A: 1-2; B: 2", "cannot be in both A and B"), ("A: 1-9", "1 to 4"), ("1-2", "not an area")):
        with pytest.raises(InputError, match=message):
            typed_areas(text, line)
