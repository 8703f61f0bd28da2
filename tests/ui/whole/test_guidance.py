"""The window says what to do next, warns only of what matters, and keeps what was set."""

import openpyxl
import pytest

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


def test_the_workbook_from_the_moves_opens_at_the_moves(user, tmp_path):
    user.menu("Examples", "E-bike time study")
    assert user.document.line.order_arcs
    user.optimise_to_the_end()
    user.tab("Moves")
    user.click(user.window.pages.trade_offs.plan_panel.moves.export_button)
    user.choose_file(path := tmp_path / "plan.xlsx")
    user.wait(path.exists)
    assert openpyxl.load_workbook(path).active.title == "Moves"
