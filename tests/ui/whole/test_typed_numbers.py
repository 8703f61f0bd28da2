"""Every field and cell reads a number in the same way."""

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication

from mmal_desktop.ui.line.task_columns import FIRST_TIME
from tests.ui.front.helpers import type_limit


@pytest.fixture
def in_locale():
    usual = QLocale()
    yield lambda name: QLocale.setDefault(QLocale(name))
    QLocale.setDefault(usual)


def tasks(user):
    return user.window.pages.line.table


def time(user, text):
    user.fill(tasks(user), 0, FIRST_TIME, text)
    return lambda: user.document.line.tasks[0].times[0]


def pasted_time(user, text):
    user.fill(tasks(user), 0, FIRST_TIME)
    QApplication.clipboard().setText(f"{text}\n{text}\n")
    user.keys("Ctrl+V")
    return lambda: user.document.line.tasks[1].times[0]


def demand(user, text):
    user.fill(user.control("Models and demand"), 0, 1, text)
    return lambda: user.document.line.demand[0]


def takt(user, text):
    user.type(user.control("Takt"), text)
    return lambda: user.document.line.launch_interval


def limit(user, text):
    user.optimise()
    page = user.window.pages.trade_offs
    type_limit(page, "workload_deviation", 1, text)
    return lambda: page.browser.limits["workload_deviation"][1]


@pytest.mark.parametrize("enter", [time, pasted_time, demand, takt, limit])
@pytest.mark.parametrize(
    ("locale", "text", "answer", "value"),
    [
        ("de_DE", "1.250", "1250", 1250),
        ("de_DE", "1.250", "1,25", 1.25),
        ("de_DE", "1,250", None, 1.25),
        ("en_US", "1,250", None, 1250),
    ],
)
def test_one_reading_and_a_question_when_in_doubt(in_locale, start, enter, locale, text, answer, value):
    in_locale(locale)
    user = start()
    entered = enter(user, text)
    if answer:
        assert user.dialog().text() == "Which number is 1.250?"
        user.press(answer)
    assert (user.dialog(), entered()) == (None, value)


def test_cells_show_the_computers_decimal_mark_and_so_copy_with_no_question(in_locale, start):
    in_locale("de_DE")
    user = start()
    time(user, "1,125")
    user.fill(tasks(user), 0, FIRST_TIME)
    user.keys("Ctrl+C")
    assert (
        QApplication.clipboard().text() == "1,125\n" and 'x:num="1.125"' in QApplication.clipboard().mimeData().html()
    )
    user.fill(tasks(user), 1, FIRST_TIME)
    user.keys("Ctrl+V")
    assert (user.dialog(), user.document.line.tasks[1].times[0]) == (None, 1.125)


def test_a_word_is_no_time_of_0_and_a_percentage_is_a_share(user):
    assert demand(user, "30%")() == 0.3
    assert time(user, "n/a")() == "n/a"
    assert "'n/a' is not a number" in user.document.faults[0].message
