"""Holds, the list before, dates and the clock."""

import datetime
import itertools
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings

import mmal_desktop
from mmal_desktop.analysis.orders.finding import found_orders, named_orders
from mmal_desktop.analysis.orders.holding import hold_of, with_hold, with_holds_of
from mmal_desktop.analysis.orders.loading import loaded_on, todays_balance
from mmal_desktop.analysis.orders.next_day import following, is_same_day
from mmal_desktop.analysis.orders.times import clock_of, typed_seconds, with_typed_start
from mmal_desktop.charts.orders import colour_wordings
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.order_columns import all_columns
from mmal_desktop.export.order_sheets import export_orders
from mmal_desktop.files.orders.reading import read_orders
from mmal_desktop.files.reading import read_file
from mmal_desktop.kernels.random_numbers import stream
from mmal_desktop.line.pace import ShiftCalendar, Takt
from mmal_desktop.orders.order_list import Area, Hold, Order, OrderList
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.solver.engine.stop import Stop
from mmal_desktop.solver.orders.chain import Chain, plain_aim
from mmal_desktop.solver.orders.encoding import Encoding
from mmal_desktop.solver.orders.mixing import kinds_of_move
from mmal_desktop.timing.forms import timing_of
from mmal_desktop.ui.importing.orders import going_on
from mmal_desktop.wording.relief_calls import need_rows
from tests.crews import crew_plan
from tests.further_times import further_line
from tests.lines import seeds
from tests.order_lists import keeps_hard_rules, random_orders, sunroof_line

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FRIDAY = datetime.date(2027, 2, 5)
SAVED = Path(__file__).parents[1] / "files" / "saved"


def sunroofs(marks, start=1):
    orders = (Order(f"N{at}", options=("sunroof",) * (mark == "x")) for at, mark in enumerate(marks, start))
    return OrderList(orders=tuple(orders), options=("sunroof",))


def marks_of(found):
    return "".join("x" if order.options else "." for order in found.in_turn)


def test_held_units_wait_for_their_time_and_come_back_spread_out():
    found = mmal_desktop.sequence(
        sunroofs("x.." * 5 + "." * 25), sunroof_line(), hold={"sunroof": "06:16"}, time_limit=0.2
    )
    places = np.flatnonzero([*map("x".__eq__, marks_of(found))])
    assert places.min() >= 16 and np.diff(places).min() >= 3
    quicker = replace(sunroof_line(), takt=Takt("typed", 40.0))
    assert marks_of(mmal_desktop.sequence(found, quicker, time_limit=0.2)).index("x") >= 24


@settings(max_examples=100)
@given(seeds)
def test_a_hold_is_kept_with_all_other_places_or_refused(seed):
    orders = replace(random_orders(seed, 30), longest_batch=None)
    hold = hold_of(orders, "roof and not bar", found_orders(orders, "roof and not bar"), 4 + seed % 20, None)
    try:
        held = with_hold(orders, hold)
    except InputError:
        assert hold.place > 30 - len(hold.ids) + 1 or seed % 3 == 0 or len(hold.ids) <= orders.launched
        return
    early = [held.orders[index].options for index in held.sequence[held.launched : hold.place - 1]]
    assert not any("roof" in own and "bar" not in own for own in early)
    assert sorted(held.sequence) == list(range(30)) and keeps_hard_rules(orders, held.sequence)


def test_a_mended_list_holds_a_new_order_of_the_same_kind_too():
    orders = sunroofs("x........")
    running = with_hold(orders, hold_of(orders, "sunroof", np.array([0]), 5, None))
    assert going_on(running, sunroofs("x........x")).earliest.tolist() == [5, *[0] * 8, 5]


def test_a_hold_keeps_its_sense_when_the_mended_list_lacks_what_it_names():
    orders = sunroofs("x" + "." * 18)
    running = with_hold(orders, hold_of(orders, "N1", np.array([0]), 5, None))
    assert going_on(running, replace(orders, orders=orders.orders[1:])).holds == ()
    wider = replace(orders, orders=(*orders.orders, Order("N20", options=("bar",))), options=("sunroof", "bar"))
    running = with_hold(wider, hold_of(wider, "sunroof or bar", np.array([0, 19]), 5, None))
    assert going_on(running, orders).earliest.tolist() == [5, *[0] * 18]


def test_a_unit_that_leaves_as_the_week_ends_is_not_late():
    line, saturday = replace(sunroof_line(), calendar=ShiftCalendar(shifts_per_day=3)), datetime.datetime(2027, 2, 6, 6)
    orders = OrderList(orders=tuple(Order(str(at), due=saturday) for at in range(1351)), date=FRIDAY)
    found = Sequencing(orders, loaded_on(todays_balance(line, orders), orders))
    (done,) = (own.values for own in all_columns(found) if own.column.title == "Off the line")
    assert done[-2:] == [saturday, datetime.datetime(2027, 2, 8, 6, 1)]
    assert found.days_late[-2:].tolist() == [0, 3]


def test_a_time_just_after_a_night_shift_is_at_its_end():
    clock, orders = clock_of(replace(sunroof_line(), calendar=ShiftCalendar(start_minute=22 * 60))), sunroofs("." * 900)
    texts = "21:50", "05:50", "06:05"
    assert [clock.launched_before(typed_seconds(text, orders, clock)) for text in texts] == [0, 440, 450]


@pytest.mark.parametrize("count", [5, 6, 7])
def test_lists_that_are_both_numbered_from_one_follow_each_other(tmp_path, count):
    first, second = (listed(tmp_path, *["A,red"] * own, head="Model,Colour") for own in (6, count))
    assert [unit.id for unit in following(first.in_sequence([5, 0, 1, 2, 4, 3]), second, None).before] == ["4"]


def test_numbered_lists_are_of_one_day_only_if_their_rows_agree():
    monday = sunroofs("x..x." * 6)
    assert is_same_day(monday, sunroofs("x..x." * 5 + "x..xx."))
    numbered = [
        replace(own, orders=tuple(replace(order, id=order.id[1:]) for order in own.orders))
        for own in (monday, sunroofs("x..x." * 5 + "x..xx."), sunroofs("x...." * 6))
    ]
    assert [is_same_day(numbered[0], own) for own in numbered] == [True, True, False]


def launches(found):
    date, time = (own.values for own in all_columns(found) if own.column.title in ("Launch date", "Launch time"))
    return [
        f"{day + datetime.timedelta(seconds=round(86400 * at)):%a %H:%M}" for day, at in zip(date, time, strict=True)
    ]


@pytest.mark.parametrize(
    ("shifts", "start", "times"),
    [
        (1, "2027-02-05 09:43", ["Fri 09:43", "Fri 09:44", "Fri 10:15"]),
        (1, "2027-02-05 10:00", ["Fri 10:15", "Fri 10:16", "Fri 10:17"]),
        (1, "05.02.2027 13:58", ["Fri 13:58", "Fri 13:59", "Mon 06:00"]),
        (3, "2027-02-06 05:58", ["Sat 05:58", "Sat 05:59", "Mon 06:00"]),
        (3, datetime.datetime(2027, 2, 5, 5, 58), ["Fri 05:58", "Fri 05:59", "Fri 06:00"]),
        (3, datetime.datetime(2027, 2, 5), ["Fri 06:00", "Fri 06:01", "Fri 06:02"]),
    ],
)
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_list_starts_at_any_time_and_its_export_keeps_that(tmp_path, shifts, start, times, suffix):
    line = replace(sunroof_line(), calendar=ShiftCalendar(shifts_per_day=shifts))
    orders = listed(tmp_path, "A,", "B,sunroof", "C,", head="Order,Options")
    found = mmal_desktop.sequence(orders, line, date=start, launched=3)
    export_orders(path := tmp_path / f"out{suffix}", found)
    assert launches(found) == launches(mmal_desktop.sequence(path, line)) == times


def test_a_late_start_is_kept_on_a_line_with_a_short_takt():
    line = replace(sunroof_line(), takt=Takt("typed", 2.0), calendar=ShiftCalendar(shifts_per_day=3))
    for start in (datetime.time(21, 30), datetime.time(4, 15)):
        clock = clock_of(line).starting_at(start)
        assert clock.moments(FRIDAY, clock.seconds(np.zeros(1))) == [datetime.datetime.combine(FRIDAY, start)]


def test_a_date_without_its_year_is_not_taken_for_a_time():
    orders = replace(sunroofs("."), date=FRIDAY)
    with pytest.raises(InputError, match="is not a date"):
        with_typed_start(orders, "15.02")
    starts = {with_typed_start(orders, text).start for text in ("15:02", "15h02", "05.02.2027 15.02")}
    assert starts == {datetime.time(15, 2)} and with_typed_start(orders, "10.30").start == datetime.time(10, 30)


def test_a_hold_in_a_list_that_starts_at_night_counts_from_its_first_launch():
    line = replace(sunroof_line(), calendar=ShiftCalendar(shifts_per_day=3))
    for until in ("05:10", "2027-02-05 05:10"):
        more = {"date": "2027-02-05 05:00", "hold": {"sunroof": until}, "max_moves": 0}
        assert mmal_desktop.sequence(sunroofs("x" + "." * 20), line, **more).orders.holds[0].place == 11


def test_a_list_starts_after_the_one_before_unless_its_start_is_given_or_the_shifts_are_assumed():
    def first_launch(line, count, day, **more):
        earlier, orders = replace(sunroofs("." * count), date=FRIDAY), replace(sunroofs(".", 900), date=day)
        with pytest.warns(UserWarning, match="The two lists overlap"):
            return launches(mmal_desktop.sequence(orders, line, after=earlier, launched=1, **more))[0]

    assumed, monday = sunroof_line(), FRIDAY + datetime.timedelta(3)
    known = replace(assumed, calendar=ShiftCalendar())
    assert first_launch(assumed, 100, FRIDAY) == "Fri 07:40"
    assert first_launch(known, 460, monday) == "Mon 06:10"
    assert first_launch(known, 460, monday, date=monday) == first_launch(assumed, 460, monday) == "Mon 06:00"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_gives_its_holds_back(tmp_path, suffix):
    orders = listed(tmp_path, *(f"N{at},{'sunroof' if at < 4 else ''}" for at in range(40)), head="Order,Options")
    found = mmal_desktop.sequence(orders, sunroof_line(), hold={"sunroof": 9, "N0": "06:20"}, max_moves=0)
    export_orders(path := tmp_path / f"out{suffix}", found)
    again = read_orders(path).orders
    assert [(hold.what, {*hold.ids}, hold.place) for hold in sorted(again.holds, key=lambda hold: hold.place)] == [
        ("sunroof", {"N0", "N1", "N2", "N3"}, 9),
        ("N0", {"N0"}, 21),
    ]
    assert not any(order.earliest for order in again.orders) and len(going_on(found.orders, again).holds) == 2


@pytest.mark.parametrize(
    ("start", "due", "number_format"),
    [
        ("05.02.2027", "13.02.2027", r"dd\.mm\.yyyy"),
        ("02/05/27", "02/13/27", r"mm\/dd\/yy"),
        ("2027-02-05", "2027-02-13", "yyyy-mm-dd"),
    ],
)
def test_the_dates_that_an_export_adds_have_the_lists_own_form(tmp_path, start, due, number_format):
    orders = listed(tmp_path, f"1,{start},{due}", head="Order,Start date,Due date")
    found = mmal_desktop.sequence(orders, sunroof_line(), launched=1)
    for suffix in (".csv", ".xlsx"):
        export_orders(tmp_path / f"out{suffix}", found)
    assert f"1,{start},1,06:00:00,1,{start},{due},x,{start} 06:01:00" in (tmp_path / "out.csv").read_text("utf-8-sig")
    cell = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows)[-1][1]
    assert (cell.value.date(), cell.number_format) == (FRIDAY, number_format)


def test_the_launch_dates_keep_their_days_where_the_due_dates_show_only_the_month(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Order", "Due date"], ["A", datetime.date(2027, 2, 28)]):
        book.active.append(row)
    book.active["B2"].number_format = "mmmm yyyy"
    book.save(path := tmp_path / "orders.xlsx")
    export_orders(out := tmp_path / "out.xlsx", mmal_desktop.sequence(path, sunroof_line(), date=FRIDAY, launched=1))
    assert list(openpyxl.load_workbook(out).active.rows)[-1][1].number_format == "yyyy-mm-dd"


def test_orders_are_found_by_any_column():
    rows = [("A1", "DE", 7.0), ("A2", "SE", 17.0), ("DE", "US", 3.0), ("A4", "Leeds", 7.0)]
    orders = OrderList(headers=("Order", "Market", "Lot"), orders=tuple(Order(row[0], cells=row) for row in rows))
    texts = "DE", "market: de", "7", "eed", "a", "Lot: 1", "none"
    assert [found_orders(orders, text).tolist() for text in texts] == [[2], [0], [0, 3], [3], [0, 1, 3], [1], []]


def test_times_are_those_of_the_running_day_through_breaks_nights_and_weekends():
    clock = clock_of(replace(sunroof_line(), calendar=ShiftCalendar(shifts_per_day=3)))
    orders = replace(sunroofs("." * 2000), date=FRIDAY)

    def launched_by(text, launched=0):
        return clock.launched_before(typed_seconds(text, replace(orders, launched=launched), clock))

    # A shift has 450 launches, and its break is from 09:45 to 10:15.
    assert [*map(launched_by, ("6:00", "10:00", "10.30", "2:30 pm", "01:00"))] == [0, 225, 240, 480, 1080]
    assert launched_by("07:00", 1351) == launched_by("day 2 07:00") == launched_by("2027-02-08 07:00") == 1410
    moments = clock.moments(FRIDAY, clock.seconds(np.array([1080, 1350])))
    assert moments == [datetime.datetime(2027, 2, 6, 1), datetime.datetime(2027, 2, 8, 6)]


def test_the_list_before_sets_where_the_worker_starts_and_takes_none_of_the_clock():
    first = mmal_desktop.sequence(sunroofs("..x"), sunroof_line(), launched=3)
    second = mmal_desktop.sequence(sunroofs("x..", 4), sunroof_line(), after=first, time_limit=0.2)
    assert ([unit.id for unit in second.orders.before], second.as_given.overflow) == (["N3"], 30)
    assert (marks_of(second), second.overflow) == ("..x", 0)


@pytest.mark.parametrize("rank", [["lateness"], ["overflow"]])
def test_lateness_is_ranked_as_any_goal(rank):
    """Four units leave the line a day, and the three sunroofs are due on Friday. The next day is Monday."""
    line, orders = replace(sunroof_line(), calendar=ShiftCalendar(4, 0)), sunroofs(".....xxx")
    due = datetime.datetime(2027, 2, 6)
    orders = replace(orders, orders=tuple(replace(own, due=due if own.options else None) for own in orders.orders))
    found = mmal_desktop.sequence(orders, line, date=FRIDAY, rank=rank, time_limit=0.3)
    assert (found.as_given.late_orders, found.as_given.days_late.sum()) == (3, 9)
    assert (found.late_orders, found.overflow) == ((0, 45) if rank == ["lateness"] else (1, 0))


@settings(max_examples=60)
@given(seeds)
def test_the_kernels_keep_true_lateness_and_calls_through_any_moves(seed):
    rng, line = random.Random(seed), further_line(seed, stations=3)
    line = replace(line, unit="min", calendar=ShiftCalendar(min(480, 5 * line.launch_interval), 0))
    dues = (datetime.datetime(2027, 2, 5) + datetime.timedelta(hours=rng.randrange(300)) for _ in range(30))
    units = tuple(Order(str(at), rng.choice(line.models), due=due) for at, due in enumerate(dues))
    orders = OrderList(orders=units[2:], before=units[:2], date=FRIDAY, areas=(Area("A", (line.stations[0].key,)),))
    loaded, goals = (
        loaded_on(crew_plan(line, seed), orders),
        rng.sample(["lateness", "calls", "overflow"], 1 + seed % 3),
    )
    encoding = Encoding(orders, loaded)
    costs = [0, *(encoding.cost(goal, orders.sequence) for goal in goals)]
    chain = Chain(encoding, goals, orders.sequence, costs, np.zeros(30, dtype=bool), stream(seed))
    chain.climb(plain_aim(encoding, goals, 2.0, 30), kinds_of_move(goals, is_careful=False), 40, Stop())
    now = encoding.sequence_on(chain._track.unit)
    assert chain.costs[1:] == tuple(encoding.cost(goal, now) for goal in goals)
    assert all(new <= old for new, old in zip(chain.costs[:-1], costs, strict=False))
    assert encoding.least("lateness") <= encoding.cost("lateness", now)


def test_calls_at_once_are_parted_where_no_relief_can_be_saved():
    """A sunroof overflows at both stations, so two in a row call at once."""
    line = sunroof_line()
    tasks = [
        replace(task, id=f"{task.id}{at}", predecessors=(), current=at, times=(55.0,))
        for at in (1, 2)
        for task in line.tasks
    ]
    line = replace(line, tasks=tuple(tasks), conveyor=replace(line.conveyor, station_length=1.0)).with_station_count(2)
    found = mmal_desktop.sequence(sunroofs("xxxx...."), line, rank=["calls"], time_limit=0.2)
    assert (found.as_given.pairs_at_once, found.pairs_at_once) == (3, 0)
    assert [own.relief_workers[0]["workers"] for own in (found.as_given, found)] == [2, 1]
    parted = Sequencing(replace(found.as_given.orders, areas=(Area("Roof", (1,)),)), found.loaded)
    rows = [row[1:4] for row in need_rows(parted, parted.relief)]
    assert rows == [("Roof", "1", "4"), ("Other stations", "1", "4"), ("All areas", "2", "8")]


def test_orders_are_timed_at_the_paces_of_the_plans_people():
    plan = next(plan for plan in read_file(SAVED / "version-3-people.mmal").front if plan.team)
    orders = OrderList(orders=tuple(Order(str(at), model) for at, model in enumerate(plan.line.models)))
    work = timing_of(plan.instance, plan.workers).trace(range(len(plan.line.models)))
    assert (plan.instance.times != plan.instance.at_standard_pace.times).any()
    assert loaded_on(plan, orders).work == pytest.approx(work.end - work.start - work.waiting)


def listed(tmp_path, *rows, head="Order,Model,Start date,Due date", **more):
    (path := tmp_path / "day.csv").write_text("\n".join([head, *rows]), "utf-8")
    return read_orders(path, **more).orders


@pytest.mark.parametrize(
    ("start", "due"),
    [
        ("2027-04-03", "20270413"),
        ("03.04.2027", "13.4.27"),
        ("03/04/2027", "13/04/2027"),
        ("4/3/27", "4/13/27"),
        ("3 Apr 2027", "13-Apr-27"),
    ],
)
def test_dates_are_read_where_they_leave_no_doubt(tmp_path, start, due):
    orders = listed(tmp_path, f"1,A,{start},{due}", f"2,A,{start},")
    assert (orders.date, orders.orders[1].due) == (datetime.date(2027, 4, 3), None)
    assert orders.orders[0].due == datetime.datetime(2027, 4, 14)


def test_a_date_that_can_be_read_two_ways_is_asked_about(tmp_path):
    rows = "1,A,03/04/2027,03/04/2027 14:00", "2,A,03/04/2027,"
    with pytest.raises(InputError, match=r"Which day is '03/04/2027'.*--answer orders-dates=month-first"):
        listed(tmp_path, *rows)
    answered = (
        listed(tmp_path, *rows, answers={"orders-dates": way}) for way in ("day-first", "month-first", "unread")
    )
    dues = datetime.datetime(2027, 4, 3, 14), datetime.datetime(2027, 3, 4, 14), None
    assert tuple(own.orders[0].due for own in answered) == dues
    with pytest.raises(InputError, match=r"Cell D4.*'31.02.2027' is not a date"):
        listed(tmp_path, "1,A,,01.02.2027", "2,A,,01.02.2027", "3,A,,31.02.2027")
    with pytest.raises(InputError, match="several start dates"):
        listed(tmp_path, "1,A,2027-01-29,", *(f"{at},A,2027-02-01," for at in (2, 3, 4)))


def test_launched_rows_of_an_earlier_day_are_the_list_before(tmp_path):
    rows = "1,A,2027-02-01,x", "2,A,2027-02-02,x", "3,A,2027-02-02,"
    orders = listed(tmp_path, *rows, head="Order,Model,Sched. start,Launched")
    assert ([unit.id for unit in orders.before], orders.launched, len(orders.orders)) == (["1"], 1, 2)


def test_a_day_opens_with_all_that_was_set_for_it():
    project = read_file(SAVED / "version-3-day.mmal").project
    orders = project.orders
    assert (orders.date, orders.holds) == (FRIDAY, (Hold("sunroof", ("N4",), 3, 21720.0),))
    assert orders.start == datetime.time(6)
    assert (orders.areas, orders.shortest_call) == ((Area("Roof", (1,)),), 5)
    assert orders.export_columns == ("Order", "Launch date") and orders.before[0].id == "N3"
    assert Sequencing(orders, loaded_on(todays_balance(project.line, orders), orders)).late_orders == 1


def test_colours_keep_the_words_that_tell_them_apart():
    assert colour_wordings(["RAL3020 Red", "RAL6018 Green"])[1] == ("RAL6018 Green", "Green", "Gre")
    for names in (["RAL 3020", "RAL 3021"], ["RAL6018 Green", "RAL7016 Grey", ""], ["1", "2"]):
        for one, other in itertools.combinations(colour_wordings(names), 2):
            assert one[-1] != other[-1] and "RAL" not in (one[-1], other[-1])


@pytest.mark.parametrize("text", ["045, 047, A 9", "045;047; A 9", "047\n045\nA 9", "045 and 047, A 9"])
def test_several_ids_are_held_together_and_stay_held_in_a_mended_list(text):
    orders = OrderList(orders=tuple(map(Order, ["045", "046", "047-1", "047-2", "A 9", *"uvwxyz"])))
    assert found_orders(orders, text).tolist() == named_orders(orders, text).tolist() == [0, 2, 3, 4]
    held = with_hold(orders, hold_of(orders, text, found_orders(orders, text), 4, None))
    mended = with_holds_of(held, OrderList(orders=tuple(map(Order, ["045", *"uvwxyz"]))))
    assert [hold.ids for hold in mended.holds] == [("045",)]
    with pytest.raises(InputError, match="There is no order '099'"):
        named_orders(orders, f"{text}, 099")


def test_an_ids_last_number_will_do_where_no_other_ends_in_it():
    orders = OrderList(orders=tuple(map(Order, ["WO-5005", "WO-5096", "WO-5150", "A-7", "B-7"])))
    assert found_orders(orders, "5005, 5096, WO-5150").tolist() == [0, 1, 2]
    with pytest.raises(InputError, match="There is no order '7'"):
        named_orders(orders, "5005, 7")
