"""A newcomer's files, one after the other: what each import keeps, and where it leads."""

import pytest
from PySide6.QtTest import QTest

from mmal_desktop.ui.importing.notes import Notes
from mmal_desktop.ui.pages import LINE, PEOPLE

TASKS = "Task,Name,Saloon,Estate\n10,Base,20,25\n20,Stem,30,30\n30,Wire,20,35\nDemand,,6,4\n"
ORDERS = "Order No,Model,Colour\n" + "".join(f"A{at},{('Saloon', 'Estate')[at % 2]},Red\n" for at in range(9))
SKILLS = "Name,10,20,30\nAna Silva,X,X,\nBen Cole,,X,X\n"


@pytest.fixture
def drop(user, tmp_path):
    def drop(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        user.drop(tmp_path / name)

    return drop


def notes(user):
    own = user.dialog().findChild(Notes)
    return " ".join(own.item(row).text() for row in range(own.count()))


def test_a_new_line_says_what_it_starts_without_and_comes_on_screen(user, drop):
    drop("study.csv", TASKS)
    user.press("Import")
    drop("team.csv", SKILLS)
    assert len(user.document.line.people.persons) == 2 and user.window.pages.currentIndex() == PEOPLE
    drop("orders.csv", ORDERS)
    user.press("Import")
    drop("other.csv", TASKS)
    assert "starts without the list of 9 orders or the skill matrix with 2 names. To keep them" in notes(user)
    user.press("Import")
    user.press("Don't save")
    assert user.document.project.orders is None and user.window.pages.currentIndex() == LINE


def test_orders_that_came_before_their_line_are_said_to_stay(user, drop):
    drop("orders.csv", ORDERS)
    user.press("Import")
    drop("study.csv", TASKS)
    assert "The open list of 9 orders stays" in notes(user)
    user.press("Import")
    user.press("Don't save")
    assert len(user.document.project.orders.orders) == 9 and user.window.pages.currentIndex() == LINE


def test_levels_in_a_file_named_for_skills_are_not_taken_for_times(user, drop):
    drop("study.csv", TASKS)
    user.press("Import")
    drop("skills.csv", "Task,Ana Silva,Ben Cole\n10,4,2\n20,4,4\n30,2,4\n")
    assert user.dialog().windowTitle() == "What do the marks mean?"
    user.press("Cancel")


def test_a_list_of_orders_is_held_back_unless_one_is_mistyped(user, drop):
    drop("orders.csv", ORDERS)
    user.press("Import")
    user.press("Hold back…")
    QTest.keyClicks(user.control("Until"), "5")
    QTest.keyClicks(user.control("Orders"), "A1, A2, A33")
    assert user.dialog().note.text().startswith("There is no order 'A33'.")
    QTest.keyClick(user.control("Orders"), "\b")
    user.press("OK")
    assert [hold.ids for hold in user.document.project.orders.holds] == [("A1", "A2", "A3")]


def test_a_time_limit_is_no_work_to_save_and_optimise_takes_the_least_workers(user, drop):
    user.select(user.control("Time limit"), "1 s")
    drop("study.csv", "Task,Name,Saloon (s)\n10,Base,150\n20,Stem,100\n30,Wire,100\nDemand per day,,100\n")
    user.press("Import")
    assert user.dialog() is None and not user.document.line.stations
    user.optimise(1)
    assert user.document.plan.headcount == 2


def test_rows_with_a_quantity_are_named_as_rows(user, drop):
    drop("orders.csv", "Order No,Qty,Colour\nA1,1,Red\nA2,2,Red\n")
    assert "becomes an order of its own, in row 3. Their ids end in -1, -2" in notes(user)
    user.press("Cancel")
