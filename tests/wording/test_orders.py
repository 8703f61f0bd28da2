"""What is said of a sequence is true, and does not contradict what stands beside it."""

import shutil
import subprocess
from dataclasses import replace

import pytest

from mmal_desktop.analysis.orders.loading import loaded_on, todays_balance
from mmal_desktop.export.order_pages import write_relief_pages
from mmal_desktop.orders.order_list import Order, OrderList
from mmal_desktop.orders.sequencing import Sequencing
from mmal_desktop.wording.orders import findings, left_over_text, verdict
from mmal_desktop.wording.relief_calls import need_rows, relief_sentence
from tests.order_lists import sunroof_line


def day_of(pattern, variation=0.0):
    """An S has a sunroof."""
    own = (Order(str(at), options=("sunroof",) if mark == "S" else ()) for at, mark in enumerate(pattern))
    orders, line = OrderList(orders=tuple(own), options=("sunroof",)), replace(sunroof_line(), variation=variation)
    return Sequencing(orders, loaded_on(todays_balance(line, orders), orders))


def test_relief_is_called_certain_only_if_no_sequence_is_without_it():
    badly_ordered = day_of("SS..")
    assert badly_ordered.overflow and not day_of("S..S").overflow
    assert findings(badly_ordered) == []
    assert findings(day_of("S.S.S")) == [
        "These orders average more than a takt of work at station 1, so any sequence needs relief."
    ]


def test_relief_workers_for_a_sequence_without_relief_work_are_put_down_to_varying_times():
    found = day_of("S.." * 20, variation=0.1)
    assert verdict(found) == "This sequence has no relief work at standard times."
    told = relief_sentence(found, found.relief)
    assert told.startswith("As task times vary, expect about") and told.endswith("That takes 1 relief worker a shift.")
    assert verdict(day_of("S..")) == "This sequence has no relief work."


@pytest.mark.parametrize("count", range(1200, 1230, 6))
def test_the_calls_of_the_shifts_add_up_to_the_total(count):
    found = day_of("S.." * (count // 3), variation=0.1)
    calls = [int(row[3]) for row in need_rows(found, found.relief)]
    assert len(calls) > 1 and f"about {sum(calls)} calls" in relief_sentence(found, found.relief)


@pytest.mark.parametrize(("count", "told"), [(450, ""), (458, "The first day has no room for 8 orders."), (901, "")])
def test_orders_that_do_not_fit_into_the_day_are_counted(count, told):
    found = day_of("." * count)
    assert left_over_text(found.orders, found.loaded.clock) == told


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is absent")
@pytest.mark.usefixtures("qapp")
def test_a_team_leader_is_told_when_the_frequent_calls_begin(tmp_path):
    write_relief_pages(path := tmp_path / "relief.pdf", day_of("." * 299 + "S" * 140))
    text = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8").stdout
    assert "Frequent calls" in text and "11:31 to 13:49" in text


def test_a_few_calls_are_no_job_of_their_own():
    found = day_of("SS" + "." * 60)
    assert relief_sentence(found, found.relief).endswith("someone on call, such as the team leader, can do it.")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is absent")
@pytest.mark.usefixtures("qapp")
def test_a_team_leaders_page_has_the_launches_with_whole_ids(tmp_path):
    ids = [f"WDB9066331S{at:06}" for at in range(100)]
    orders = OrderList(orders=tuple(map(Order, ids)))
    found = Sequencing(orders, loaded_on(todays_balance(sunroof_line(), orders), orders))
    write_relief_pages(path := tmp_path / "relief.pdf", found)
    text = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8").stdout
    assert set(ids) <= set(text.split()) and "07:39" in text and text.count("\f") == 1
