"""The numbers that multiply or divide a time follow the table's way of writing numbers."""

import pytest

from mmal_desktop.common.errors import InputError

ROUTING = "task;time;base quantity\n1;{};1,000\n2;4000;1\n"


@pytest.mark.parametrize(("time", "expected"), [("2500.5", 2.5005), ("2500,5", 2500.5)])
def test_the_times_show_whether_a_base_quantity_is_one_or_a_thousand(read, time, expected):
    assert read(ROUTING.format(time)).project.line.tasks[0].times == (expected,)


def test_a_base_quantity_that_may_be_either_is_a_doubt(read):
    with pytest.raises(InputError, match="What number is '1,000'"):
        read(ROUTING.format(2500))
    assert read(ROUTING.format(2500), answers={"decimal": "thousands"}).project.line.tasks[0].times == (2.5,)


def test_allowances_with_and_without_a_percent_sign_are_refused(read):
    with pytest.raises(InputError, match=r"Cell C2.*% sign in all cells"):
        read("task;observed time;allowance\n1;50;12%\n2;40;12\n")
