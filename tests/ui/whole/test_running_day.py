"""A newer list for a day that is running, and the takt that the Orders page rests on."""

import csv
import random
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmal_desktop.analysis.orders.steering import with_places
from mmal_desktop.common.errors import InputError
from mmal_desktop.export.launch_clock import about_the_clock, clock_columns
from mmal_desktop.line.pace import ShiftCalendar, Takt
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.orders.places import place_faults, settled
from mmal_desktop.ui.importing.orders import going_on, is_mended, lifted_limits
from tests.order_lists import keeps_hard_rules, sunroof_line

TASKS = "Task,A,B,Current station\n1,30,70,1\n2,20,20,1\n3,60,40,2\nDemand,1,1,\n"


def day(path, launched, fixed=None):
    rows = [
        f"V{n},{'A' if n <= 4 else 'B'},{'x' if n in launched else ''},{(fixed or {}).get(n, '')}" for n in range(1, 9)
    ]
    path.write_text("\n".join(["Order,Model,Launched,Fixed", *rows]), encoding="utf-8")
    return path


def sequence(user):
    user.select(user.control("Time limit"), "1 s")
    user.press("Sequence")
    user.wait(lambda: not user.window.pages.orders.runner.running)
    return user.window.pages.orders.state.found.sequence


def listed(count=6, **more):
    return OrderList(orders=tuple(Order(str(number)) for number in range(count)), **more)


def test_what_the_noon_list_calls_launched_stays_through_a_search(user, tmp_path):
    user.menu("File", "New")
    user.drop_orders(day(tmp_path / "morning.csv", {1}))
    assert sequence(user)[:4] != ["V1", "V2", "V3", "V4"]
    user.drop_orders(day(tmp_path / "noon.csv", {1, 2, 3, 4}, {8: 5}))
    user.press("Keep")
    assert user.control("Launched so far").text() == "4"
    assert sequence(user)[:5] == ["V1", "V2", "V3", "V4", "V8"]


def test_keep_names_the_places_that_it_lifts(user, tmp_path):
    user.menu("File", "New")
    user.drop_orders(day(tmp_path / "morning.csv", {1}, {7: 5}))
    user.drop_orders(day(tmp_path / "noon.csv", {1}, {8: 5}))
    user.press("Keep")
    assert user.window.banner.isVisible() and "set for V7, so those are lifted" in user.window.banner.text
    assert user.window.pages.orders.state.found.sequence[4] == "V8"


def test_marks_on_the_next_orders_keep_the_sequence_in_which_they_were_launched():
    running = listed(launched=1).in_sequence([0, 5, 2, 4, 1, 3])
    mended = going_on(running, listed(launched=3).in_sequence([0, 2, 5, 1, 3, 4]))
    assert (mended.rearranged, mended.launched) == (running.rearranged, 3)


def test_rows_that_were_put_in_another_order_say_how_they_were_launched():
    running, rows = listed(launched=1), listed().orders
    mended = going_on(running, OrderList(orders=(rows[0], rows[2], rows[1], *rows[3:]), launched=3))
    assert [mended.orders[index].id for index in mended.sequence] == list("021345")


def test_the_files_places_come_before_a_lock_that_is_in_their_way():
    running = with_places(listed(), {1: (2, 2), 2: (5, None)})
    newer = with_places(listed(), {4: (2, 2)}).in_sequence(())
    assert is_mended(running, newer)
    mended = going_on(running, newer)
    assert (mended.sequence[1], mended.orders[1].latest, mended.orders[2].earliest) == (4, None, 5)
    assert "set for 1, so" in lifted_limits(running, mended)[0]
    assert lifted_limits(running, going_on(running, listed())) == []


@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_keep_loses_no_launch_and_no_place_that_the_new_list_gives(seed):
    rng = random.Random(seed)

    def order(name, place):
        earliest, latest = rng.choice([(None, None)] * 5 + [(place, place), (place, None), (None, place)])
        return Order(str(name), earliest=earliest, latest=latest)

    def some(count):
        orders = tuple(order(name, rng.randint(4, count)) for name in rng.sample(range(9), count))
        return OrderList(orders=orders, launched=rng.randrange(4)).in_sequence(rng.sample(range(count), count))

    running, newer = some(8), some(rng.randint(7, 9))
    if place_faults(running) or place_faults(newer):
        return
    running = settled(running)
    before, marked = ([own.orders[at].id for at in own.sequence[: own.launched]] for own in (running, newer))
    before = [name for name in before if name in newer.index]
    try:
        mended = going_on(running, newer)
    except InputError:
        assert set(before) - set(marked)
        return
    launched = [mended.orders[index].id for index in mended.sequence[: mended.launched]]
    assert launched[: len(before)] == before and set(launched) == {*before, *marked}
    assert sorted(mended.sequence) == list(range(len(newer.orders)))
    assert keeps_hard_rules(replace(mended, orders=newer.orders), mended.sequence)
    assert keeps_hard_rules(mended, mended.sequence)


@pytest.fixture
def page(user, tmp_path):
    """Orders on a line that has no takt."""
    (path := tmp_path / "line.csv").write_text(TASKS, encoding="utf-8")
    user.open(path)
    user.drop_orders(day(tmp_path / "day.csv", ()))
    return user.window.pages.orders


def exported(user, path):
    user.keys("Ctrl+E")
    user.choose_file(path)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_no_relief_or_time_is_given_until_the_takt_is(user, page, tmp_path):
    assert "What is the line's takt?" in page.problems.text
    assert page.state.found.overflow is None and user.control("Takt").text() == ""
    titles = list(exported(user, tmp_path / "before.csv")[0])
    assert titles == ["Launch no.", "Order", "Model", "Launched", "Fixed", "Rules broken"]
    user.press("Sequence")
    assert not page.runner.running
    user.write("60")
    assert user.document.line.launch_interval == 60 and "takt?" not in page.problems.text
    assert "at a takt of 60" in page.comparison.text()
    # The first B fills the station of 90, and each of the other three overflows by 30.
    assert page.state.found.overflow == pytest.approx(90)
    user.keys("Ctrl+Z")
    assert page.state.found.overflow is None


def test_a_plan_that_was_found_without_a_takt_runs_at_the_one_that_is_typed(user, page):
    user.press("Line")
    user.optimise(fronts=1)
    user.press("Orders")
    user.select(user.control("Run on"), "The chosen plan")
    assert page.state.found.overflow is None
    for takt in (55, 200):
        user.type(user.control("Takt"), str(takt))
        assert page.state.found.loaded.instance.launch_interval == takt
        assert (page.state.found.overflow > 0) == (takt == 55)
        assert "out of date" not in page.problems.text


def test_a_plans_launch_list_has_no_clock_without_a_takt(user, page, tmp_path):
    user.press("Line")
    user.optimise(fronts=1)
    user.keys("Ctrl+E")
    user.choose_file(path := tmp_path / "plan.xlsx")
    user.wait(path.exists)
    cells = [cell for row in openpyxl.load_workbook(path)["Launch list"].values for cell in row]
    assert "Give the line its takt, and each launch gets its time." in cells
    assert not any(str(cell).startswith(("Time", "Launch time")) for cell in cells)


def test_no_clock_time_rests_on_a_day_of_36_hours():
    line = replace(sunroof_line(), takt=Takt("typed", 60.0), calendar=ShiftCalendar(720, 30, 3))
    assert [column.title for column, _ in clock_columns(line, np.arange(3))] == ["Launch time (s)"]
    assert "36 hours" in about_the_clock(line)[-1]
