"""The window says what to do next, warns only of what matters, and keeps what was set."""

from functools import partial

import numpy as np
import openpyxl
import pytest
from PySide6.QtWidgets import QGraphicsTextItem

from mmal_desktop.charts.overflow_map import shaded
from mmal_desktop.charts.sketch import Labels, corners
from mmal_desktop.charts.theme import LIGHT
from mmal_desktop.export.formats import export
from mmal_desktop.ui.plan.map_view import MapView

pytestmark = pytest.mark.usefixtures("short_generations")

TASKS = "Task,Name,Predecessors,Time\n1,Fit,,20\n2,Screw,1,30\n3,Test,2,25\n4,Pack,3,15\n"


def kinds_of_notes(user, path, text):
    path.write_text(text, encoding="utf-8")
    user.drop(path)
    return {note.text.partition(":")[0]: note.kind for note in user.dialog().notes.notes}


@pytest.mark.parametrize(("workers", "is_pointed"), [(4, True), (9, False)])
def test_too_few_workers_are_pointed_to_the_count(user, workers, is_pointed):
    user.type(user.control("Takt"), "65")
    user.set_workers(workers)
    user.optimise_to_the_end()
    assert ("Find fewest" in user.window.pages.trade_offs.answer.caveats.text()) == is_pointed


@pytest.mark.parametrize(("last", "kind"), [("Total,,,90", "note"), ("Total,,,90\n\nAsk about the glue,,,", "warning")])
def test_a_title_and_a_total_are_no_cause_for_a_warning(user, tmp_path, last, kind):
    assert kinds_of_notes(user, tmp_path / "line.csv", f"Lamp line,,,\n\n{TASKS}{last}\n")["Not used"] == kind


def test_a_customer_is_no_cause_for_a_warning(user, tmp_path):
    rows = "".join(f"A{at},{user.document.line.models[0]},Shop {at}\n" for at in range(5))
    kinds = kinds_of_notes(user, tmp_path / "orders.csv", f"Monday,,\nOrder,Model,Customer\n{rows}")
    assert kinds["Not used"] == kinds["Kept with the orders, and not read"] == "note"


def test_an_import_keeps_the_time_limit(user, tmp_path):
    user.select(box := user.control("Time limit"), "30")
    (path := tmp_path / "line.csv").write_text(TASKS, encoding="utf-8")
    user.open(path)
    if user.dialog():
        user.press("Don't save")
    assert (len(user.document.line.tasks), box.currentData()) == (4, 30)


@pytest.mark.parametrize("path", [("File", "New"), ("Examples", "E-bike:"), ("Examples", "Garden pump")])
def test_a_new_line_and_an_example_keep_the_time_limit(user, path):
    user.select(box := user.control("Time limit"), "30")
    user.menu(*path)
    assert user.document.line.name != "Desk fan" and box.currentData() == 30 and not user.window.isWindowModified()


def test_an_example_has_people_to_try_the_page_on(user):
    user.menu("Examples", "E-bike team")
    assert "go to People" in user.window.banner.text
    user.press("People")
    assert user.window.pages.people.roster.isVisible() and user.document.line.people.persons[0].name == "Worker A"


def test_under_relief_the_map_and_the_workbook_say_relief_and_no_cell_says_0(user, tmp_path):
    user.menu("Examples", "E-bike rebalance")
    user.tab("Today")
    user.click(user.window.pages.line.side.today.look)
    user.tab("Relief")
    user.wait(lambda: (view := user.window.findChild(MapView)).isVisible() and view.is_drawn)
    items = user.window.findChild(MapView).scene().items()
    assert any("Relief (s)" in item.toPlainText() for item in items if isinstance(item, QGraphicsTextItem))
    cells, amounts = corners([0, 1], 0, [1, 2], 1), np.array([0.004, 0.02])
    shapes = shaded(cells, amounts, amounts > 0, LIGHT, partial(round, ndigits=2))
    assert [own for shape in shapes if isinstance(shape, Labels) for own in shape.texts] == [("0.02",)]
    export(path := tmp_path / "plan.xlsx", user.document.plan, None)
    cells = {cell for row in openpyxl.load_workbook(path)["Launch list"].values for cell in row}
    assert {"Relief (s)", "Relief at standard times"} <= cells


def test_the_workbook_from_the_moves_opens_at_the_moves(user, tmp_path):
    user.menu("Examples", "E-bike time study")
    assert user.document.line.order_arcs
    user.optimise_to_the_end()
    user.tab("Moves")
    user.click(user.window.pages.trade_offs.plan_panel.moves.export_button)
    user.choose_file(path := tmp_path / "plan.xlsx")
    user.wait(path.exists)
    assert openpyxl.load_workbook(path).active.title == "Moves"
