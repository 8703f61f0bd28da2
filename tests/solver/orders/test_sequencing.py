import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmal_desktop.analysis.orders.loading import loaded_on, todays_balance
from mmal_desktop.analysis.orders.proposing import implied_rules
from mmal_desktop.analysis.orders.steering import moved, with_changes_of_plan
from mmal_desktop.common.errors import InputError
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.orders import counting
from mmal_desktop.orders.order_list import Order, OrderList, RatioRule
from mmal_desktop.orders.places import in_their_places, place_faults
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.problem.settings import Settings
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.orders.chain import Chain, plain_aim
from mmal_desktop.solver.orders.encoding import Encoding
from mmal_desktop.solver.orders.kernels import moves
from mmal_desktop.solver.orders.mixing import kinds_of_move
from mmal_desktop.solver.sequencing import sequences
from tests.order_lists import (
    keeps_hard_rules,
    plain_figures,
    plain_violations,
    random_day,
    random_orders,
    random_plan_for_orders,
    sunroof_line,
)

SEEDS = st.integers(0, 10**6)


@pytest.fixture(scope="module", autouse=True)
def _compiled():
    warmup.load(warmup.Kernels.ORDERS)


def best(orders, loaded=None, seconds=0.3, **more):
    [found] = sequences(orders, loaded, Settings(time_limit=seconds, threads=2, **more), is_live=False)
    return found


def sunroofs(marks, **more):
    orders = (
        Order(str(at), options=("sunroof",) * (mark == "x"), row=f"row {at + 1}") for at, mark in enumerate(marks, 1)
    )
    return OrderList(orders=tuple(orders), options=("sunroof",), **more)


@given(SEEDS, st.integers(3, 60))
def test_the_figures_are_those_of_the_definitions(seed, count):
    (orders, loaded), plan = random_day(seed, count), random_plan_for_orders(seed)
    sequence = random.Random(seed).sample(range(count), count)
    found, plain = Sequencing(orders.in_sequence(sequence), loaded), plain_figures(orders, plan, sequence)
    assert found.rule_violations == [plain_violations(orders, rule, sequence) for rule in orders.rules]
    assert found.colour_changes == plain["colours"]
    assert (found.overflow or 0) == pytest.approx(plain["overflow"], abs=1e-3)


@settings(max_examples=150)
@given(SEEDS, st.sampled_from([3, 7, 40, 150]), st.integers(0, 5))
def test_the_kernels_keep_true_costs_through_any_moves(seed, count, depth):
    """Hot, so that bad moves are made too."""
    orders, loaded = random_day(seed, count)
    encoding, start = Encoding(orders, loaded), in_their_places(orders, orders.sequence)
    goals, costs = encoding.goals[:depth], encoding.costs(start)
    heat = encoding.workload.typical if goals[-1:] == ["overflow"] else 2.0
    aim = plain_aim(encoding, goals, heat, 60)._replace(shifting_reach=30)
    chain = Chain(encoding, goals, start, costs, np.zeros(len(orders.units), dtype=bool), stream(seed))
    chain.climb(aim, kinds_of_move(goals, is_careful=False), 300, Stop())
    now = encoding.sequence_on(chain._track.unit)
    for sequence, kept in ((now, chain.costs), (chain.best, chain.best_costs)):
        assert sorted(sequence) == list(range(count))
        assert encoding.costs(sequence)[: len(kept)] == kept
        assert all(new <= old for new, old in zip(kept[:-1], costs, strict=False))
        assert keeps_hard_rules(replace(orders, longest_batch=None), sequence)
    assert chain.best_costs <= costs[: len(goals) + 1]


@pytest.mark.parametrize("seed", range(24))
def test_a_small_list_gets_the_best_of_all_sequences(seed):
    (orders, loaded), plan = random_day(seed, 6), random_plan_for_orders(seed)

    def ranked(sequence):
        figures = plain_figures(orders, plan, sequence)
        return [figures[goal] for goal in orders.ranking]

    allowed = [own for own in itertools.permutations(range(6)) if keeps_hard_rules(orders, own)]
    found = best(orders, loaded)
    assert tuple(found.places) in allowed
    encoding = Encoding(orders, loaded)
    for goal in encoding.goals:
        assert encoding.least(goal) <= min(encoding.cost(goal, np.array(own)) for own in allowed[::7])
    assert ranked(found.places) == pytest.approx(min(map(ranked, allowed)), abs=2e-3)


@settings(max_examples=150)
@given(SEEDS)
def test_the_least_violations_are_the_least_of_all_sequences(seed):
    rng = random.Random(seed)
    orders, window = random_orders(seed, 9), rng.randint(1, 6)
    rule = RatioRule("roof", rng.randrange(window), window)
    free = range(orders.launched, 9)
    having, others = ([at for at in free if ("roof" in orders.orders[at].options) == own] for own in (True, False))

    def placed(places):
        one, other = iter(having), iter(others)
        return [*range(orders.launched), *(next(one if at in places else other) for at in free)]

    least = min(plain_violations(orders, rule, placed(places)) for places in itertools.combinations(free, len(having)))
    bound = counting.least_violations(orders, rule, orders.having(["roof"])[0])
    assert bound <= least
    assert (bound > 0) == (least > 0) or orders.whole_windows
    assert bound == least or orders.before or orders.launched or orders.whole_windows


@settings(max_examples=150)
@given(st.lists(st.tuples(st.integers(1, 6), st.integers(0, 4)), min_size=1, max_size=6), st.randoms())
def test_places_are_refused_only_if_no_sequence_keeps_them(spans, rng):
    orders = OrderList(orders=tuple(Order(str(at), earliest=a, latest=a + b) for at, (a, b) in enumerate(spans)))
    is_possible = any(keeps_hard_rules(orders, own) for own in itertools.permutations(range(len(spans))))
    assert (not place_faults(orders)) == is_possible
    if is_possible:
        assert keeps_hard_rules(orders, in_their_places(orders, np.array(rng.sample(range(len(spans)), len(spans)))))


@pytest.mark.parametrize("seed", range(8))
def test_a_change_of_plan_keeps_the_launched_and_displaces_few(seed):
    orders, loaded = random_day(3 * seed + 1, 80)
    running = replace(best(replace(orders, longest_batch=None), loaded, 0.15).orders, launched=20)
    held, rushed = int(running.sequence[25]), int(running.sequence[70])
    changed = with_changes_of_plan(running, {held: 60}, {rushed: None})
    found = best(changed, loaded, max_moves=4)
    assert found.places[:21].tolist() == [*running.sequence[:20], rushed]
    assert found.places.tolist().index(held) >= 59
    assert found.displaced_from(changed.sequence) <= 4
    assert found.displaced_from(running.sequence) <= 6
    encoding = Encoding(changed, loaded)
    main = 1 + len(set(encoding.goals) - {"calls", "spread"})
    assert encoding.costs(found.places)[:main] <= encoding.costs(changed.sequence)[:main]


@pytest.mark.parametrize("shape", [moves.BEST_SWAP, moves.BEST_REVERSAL])
@pytest.mark.parametrize("seed", range(4))
def test_scans_leave_no_gain_between_places_that_are_a_window_apart(seed, shape):
    """Every goal counts in one seed or another, as the one that is sought and as a higher one."""
    rng, count, apart = random.Random(seed), 64, 7
    orders = OrderList(
        orders=tuple(
            Order(str(at), options=tuple(name for name in "abc" if rng.random() < 0.4), colour=rng.choice("RGB"))
            for at in range(count)
        ),
        options=tuple("abc"),
        rules=(RatioRule("a", 1, 3), RatioRule("b", 2, 5), RatioRule("c", 2, apart, is_minor=True)),
    )
    encoding = Encoding(orders, None)
    goals = rng.sample(encoding.goals[:3], 1 + seed % 3)

    def costs(sequence):
        return np.array([encoding.cost(goal, sequence) for goal in goals])

    start = orders.sequence
    chain = Chain(encoding, goals, start, (0, *costs(start)), np.zeros(count, dtype=bool), stream(seed))
    kinds = np.array([[shape, moves.ANYWHERE, moves.WITHIN_REACH]])
    chain.climb(plain_aim(encoding, goals, 0.0, count), kinds, 100_000, Stop())
    found, least = chain.best, costs(chain.best)
    assert least[-1] < costs(start)[-1]
    for left in range(1, count):
        for right in range(left + apart, count):
            other = found.copy()
            changed = [left, right] if shape == moves.BEST_SWAP else range(left, right)
            other[changed] = found[changed[::-1]]
            if encoding.cost(goals[-1], other) < least[-1]:
                assert (costs(other) > least).any()


@pytest.mark.parametrize("seed", range(12))
def test_gains_in_two_parts_of_a_long_list_add_up(seed):
    orders = random_orders(seed, 500)
    encoding, start = Encoding(orders, None), in_their_places(orders, orders.sequence)
    goals, costs = encoding.goals[: 1 + seed % 3], encoding.costs(start)
    loose = np.zeros(len(orders.units), dtype=bool)
    one, other = (Chain(encoding, goals, start, costs, loose, stream(seed, at)) for at in (0, 1))
    aim, kinds = plain_aim(encoding, goals, 0.5, 1000), kinds_of_move(goals, is_careful=False)
    for share in (0.4, 0.6):
        parts, before = one.parts([share], 20), one.totals
        other.join(one)
        for chain, part in zip((one, other), parts, strict=True):
            chain.climb(aim, kinds, 200, Stop(), part)
        one.take_over(other, parts[1], before)
    now = encoding.sequence_on(one._track.unit)
    assert sorted(now) == list(range(500)) and (now != start).any()
    assert encoding.costs(now)[: len(one.costs)] == one.costs


def test_one_order_is_displaced_where_one_mends_the_rush():
    orders = sunroofs("x..x..x..x...", rules=(RatioRule("sunroof", 1, 3),), launched=3)
    changed = with_changes_of_plan(orders, {}, {9: None})
    found = best(changed, max_moves=10)
    assert Sequencing(changed).violations["sunroof"] > 0
    assert (found.violations, found.sequence[3], found.displaced_from(changed.sequence)) == ({"sunroof": 0}, "10", 1)


def test_with_nothing_else_to_gain_options_are_spread_evenly():
    places = np.flatnonzero([order.options != () for order in best(sunroofs("x" * 10 + "." * 40)).in_turn])
    assert np.diff(places).min() == 5


def test_the_ranking_decides_between_colours_and_rules():
    orders = sunroofs("xxxx....", rules=(RatioRule("sunroof", 1, 2),))
    painted = replace(orders, orders=tuple(replace(o, colour="red" if o.options else "blue") for o in orders.orders))
    by_rules, by_colour = best(painted), best(replace(painted, ranking=("colours", "rules", "spread")))
    assert (by_rules.violations["sunroof"], by_rules.colour_changes) == (0, 6)
    assert (by_colour.violations["sunroof"], by_colour.colour_changes) == (3, 1)


def test_a_longest_batch_that_the_places_forbid_is_refused():
    orders = [Order("1", colour="red", latest=2), Order("2", colour="red", latest=2), Order("3", colour="blue")]
    with pytest.raises(InputError, match="No sequence keeps batches to 1"):
        best(OrderList(orders=tuple(orders), longest_batch=1), seconds=0.05)


def test_a_sequence_that_keeps_the_proposed_rule_needs_no_relief():
    orders = sunroofs("x" * 10 + "." * 20)
    loaded = loaded_on(todays_balance(sunroof_line(), orders), orders)
    rules = implied_rules(orders, loaded)
    assert rules == [RatioRule("sunroof", 1, 3)]
    assert Sequencing(orders, loaded).overflow == 270
    assert Sequencing(best(replace(orders, rules=tuple(rules))).orders, loaded).overflow == 0


def test_a_move_by_hand_leaves_locked_orders_where_they_are():
    orders = sunroofs(".....")
    locked = replace(
        orders, orders=(*orders.orders[:2], replace(orders.orders[2], earliest=3, latest=3), *orders.orders[3:])
    )
    assert moved(locked, 0, 4).rearranged == (1, 3, 2, 4, 0)
    assert moved(locked, 2, 0).orders[2].latest == 1
    with pytest.raises(InputError, match="cannot all be at place 3"):
        moved(locked, 0, 2)


def test_a_stop_ends_the_search_with_a_whole_sequence():
    orders, loaded = random_day(2, 300)
    stop = Stop()
    for found in sequences(orders, loaded, Settings(time_limit=600), stop):
        stop.set()
        assert keeps_hard_rules(orders, found.places)
