"""Lists of orders.

python benchmarks/orders.py balances [--seconds 10] [--seeds 3]
python benchmarks/orders.py stated [--seconds 10]
python benchmarks/orders.py lengths

`balances` balances the camper van for its whole units, and for its times averaged over the take rates. Each
recommended plan then runs the same fresh lists of orders, sequenced alike.

`stated` compares the relief that a plan states with what 1,500 fresh orders need on it, once they are sequenced. The
lines are the camper van, and examples in which a third of the tasks get a take rate between 0.1% and 90%.

`lengths` gives the cost of a move on longer lists, as a multiple of that on the shortest. The longer ones repeat
its sequence, so that as many moves are taken.
"""

import argparse
import random
import time
from dataclasses import replace

import numpy as np

from mmal_desktop import read_line, sequence, solve
from mmal_desktop.analysis.orders.loading import loaded_on, plan_from, todays_balance
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.line.defaults import with_variation
from mmal_desktop.line.ordered_units import drawn_variants
from mmal_desktop.orders.order_list import Order, OrderList, RatioRule
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.orders.chain import Chain, plain_aim
from mmal_desktop.solver.orders.encoding import Encoding
from mmal_desktop.solver.orders.kernels.climbing import TRIES
from mmal_desktop.solver.orders.mixing import kinds_of_move
from mmal_desktop.solver.orders.tuning import OrderTuning
from mmal_desktop.solver.sequencing import sequences
from mmal_desktop.timing.relief import loads_of, running

LISTS, ORDERS, SECONDS_A_LIST = 5, 400, 1.0
EXAMPLES = "desk-fan", "e-bike", "washing-machine"
CAMPER = read_line(INSTANCES / "camper-van.mmal")


def fresh_orders(count, seed, line=CAMPER):
    paint = random.Random(seed)
    orders = (
        Order(str(number), line.models[model], tuple(sorted(options)), paint.choice("abcdef"))
        for number, (model, options) in enumerate(drawn_variants(line, count, seed))
    )
    return OrderList(orders=tuple(orders), options=tuple(option.name for option in line.all_options))


def averaged(line):
    """Each task's time on a model is its mean over that model's units."""
    units = drawn_variants(line, 50_000, 0)
    shares, models = line.offer.shares(units), np.array([unit.model for unit in units])
    means = line.instance.times * np.column_stack(
        [shares[:, models == model].mean(axis=1) for model in range(len(line.models))]
    )
    tasks = (replace(task, times=tuple(row), when="") for task, row in zip(line.tasks, means.tolist(), strict=True))
    return replace(line, tasks=tuple(tasks), options=())


def balances(seconds, seeds):
    line = replace(CAMPER, tasks=tuple(task.without("current") for task in CAMPER.tasks))
    lists = [fresh_orders(ORDERS, 1000 + number) for number in range(LISTS)]
    print("Relief in s per unit: sequenced (and as drawn), for each seed of the balance")
    for title, searched in (("whole units", line), ("averaged times", averaged(line))):
        figures = []
        for seed in range(1, seeds + 1):
            found = solve(searched, seed=seed, time_limit=seconds).recommended()
            stations = {task.id: place + 1 for task, place in zip(line.tasks, found.assignment, strict=True)}
            days = [(orders, loaded_on(plan_from(line, stations, None), orders)) for orders in lists]
            runs = [[*sequences(*day, Settings(time_limit=SECONDS_A_LIST), is_live=False)][-1] for day in days]
            drawn = [Sequencing(*day) for day in days]
            figures.append([sum(run.overflow for run in own) / LISTS / ORDERS for own in (runs, drawn)])
        cells = "  ".join(f"{best:5.2f} ({given:5.2f})" for best, given in figures)
        print(f"{title:16}{cells}   mean {np.mean(figures, axis=0)[0]:.2f} ({np.mean(figures, axis=0)[1]:.2f})")


def with_take_rates(name, seed):
    line, chance = read_line(INSTANCES / name), random.Random(seed)
    rates = (0.001 * 900 ** chance.random() if chance.random() < 1 / 3 else None for _ in line.tasks)
    return replace(line, tasks=tuple(replace(t, take_rate=rate) for t, rate in zip(line.tasks, rates, strict=True)))


def stated(seconds):
    lines = {"camper van": replace(CAMPER, tasks=tuple(task.without("current") for task in CAMPER.tasks))}
    lines |= {f"{name} {seed}": with_take_rates(f"{name}.csv", seed) for name in EXAMPLES for seed in (1, 2)}
    print("Takt, and relief per unit as stated and as needed, in s: at standard times, then with 10% variation")
    for title, line in lines.items():
        steady = replace(line, tasks=tuple(task.without("deviation") for task in line.tasks))
        cells = [stated_and_needed(with_variation(steady, variation), seconds) for variation in (0.0, 0.1)]
        print(f"{title:20}{line.launch_interval:6.0f}" + "".join(f"{a:10.2f}{b:6.2f}" for a, b in cells), flush=True)


def stated_and_needed(line, seconds):
    plan, orders = solve(line, time_limit=seconds).recommended(), fresh_orders(1_500, 1, line)
    *_, day = sequences(orders, loaded_on(plan, orders), Settings(time_limit=seconds), is_live=False)
    launches = day.loaded.variants[day.orders.sequence]
    loads = loads_of(day.loaded.instance, np.array([plan.assignment]), launches[None], line.station_spans)
    return plan.relief, running(loads, line.launch_interval).relief.sum()


def lengths():
    warmup.load(warmup.Kernels.ORDERS)
    rules, reach = tuple(RatioRule(option.name, 2, 5) for option in CAMPER.options), OrderTuning.reach
    for goals in (["rules"], ["rules", "colours"], ["overflow"]):
        costs = []
        short = sequence(replace(fresh_orders(2_000, 1), rules=rules), CAMPER, rank=goals, time_limit=2)
        for count in (2_000, 4_000, 10_000):
            repeated = (replace(short.in_turn[at % 2_000], id=str(at)) for at in range(count))
            orders = replace(short.orders, orders=tuple(repeated), rearranged=())
            encoding = Encoding(orders, loaded_on(todays_balance(CAMPER, orders), orders))
            aim = plain_aim(encoding, goals, 0.0, reach)
            loose, rounds = np.zeros(count, dtype=bool), 50_000
            chain = Chain(encoding, goals, orders.sequence, encoding.costs(orders.sequence), loose, stream(1))
            kinds, began = kinds_of_move(goals, is_careful=False), time.perf_counter()
            chain.climb(aim, kinds, rounds, Stop())
            costs.append((count, (time.perf_counter() - began) / rounds / TRIES))
        cells = "  ".join(f"{count:,} orders: {cost / costs[0][1]:.2f}" for count, cost in costs)
        print(f"{', '.join(goals):16}{cells}   ({1e-6 / costs[0][1]:.1f} million moves a second on the first)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=("balances", "stated", "lengths"))
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    if args.what == "balances":
        balances(args.seconds, args.seeds)
    elif args.what == "stated":
        stated(args.seconds)
    else:
        lengths()
