"""A team leader's morning: the skill matrix, who is here, and sheets with names."""

import re
from dataclasses import replace

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from mmal_desktop import read_line
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.plans.breaks import plan_breaks
from mmal_desktop.project.project import Project
from mmal_desktop.staffing.team_answer import as_run
from mmal_desktop.ui.pages import PEOPLE
from tests.export.test_report import needs_poppler, pages
from tests.people import lamp_line, lamp_team


def opened(user, tmp_path, line):
    save_project(tmp_path / "lamp.mmal", Project(line), None)
    user.open(tmp_path / "lamp.mmal")


def tick(user, row):
    roster = user.control("Here today")
    box = roster.visualItemRect(roster.item(row))
    user.click(roster.viewport(), QPoint(box.left() + 9, box.center().y()))


def persons(user):
    return {person.name: (dict(person.paces), person.is_here) for person in user.document.line.people.persons}


def test_a_matrix_of_levels_comes_in_through_more_and_again_without_losing_the_ticks(user, tmp_path):
    opened(user, tmp_path, lamp_line())
    assert not user.window.pages.switches[PEOPLE].isVisible()
    user.more("People")
    (path := tmp_path / "skills.csv").write_text("Name,Here,Body,Electrics\nAnn,x,4,2\nBo,x,4,4\nCy,x,4,", "utf-8")
    user.press("Import a skill matrix…")
    user.choose_file(path)
    assert not user.dialog().buttons.buttons()[0].isEnabled()
    user.select(user.control("Pace for 2"), "70%")
    user.select(user.control("Pace for 4"), "100%")
    user.press("OK")
    assert persons(user)["Ann"] == ({"Body": 1, "Electrics": 0.7}, True)
    tick(user, 1)
    assert user.control("What only one person can do").text().startswith("Of those here, only Ann can do Electrics")
    path.write_text("Name,Here,Body,Electrics\nAnn,x,4,4\nBo,x,4,4", "utf-8")
    user.press("Import a skill matrix…")
    user.choose_file(path)
    user.press("OK")
    user.press("Keep my ticks")
    assert [is_here for _, is_here in persons(user).values()] == [True, False]
    assert "Other paces for: Ann. Not in the file, and removed: Cy." in user.window.pages.people.banner.text
    assert path in user.window.files.sources
    user.press("Export…")
    user.choose_file(tmp_path / "out.csv")
    assert "here today,yes,no" in (tmp_path / "out.csv").read_text("utf-8")
    for _ in range(3):
        user.keys("Ctrl+Z")
    assert not persons(user)


def test_a_matrix_with_more_names_than_workers_lengthens_the_line_only_if_that_is_wanted(user, tmp_path):
    opened(user, tmp_path, lamp_line())
    user.more("People")
    (path := tmp_path / "skills.csv").write_text("Name,Body,Electrics\nAn,x,x\nBo,x,x\nCy,x,\nDi,x,\nEd,x,", "utf-8")
    for answer, workers in (("Plan for 5", 5), ("Keep 3 workers", 3)):
        user.keys("Ctrl+Z")
        user.press("Import a skill matrix…")
        user.choose_file(path)
        user.press(answer)
        assert user.document.line.worker_count == workers
    tick(user, 0)
    assert "The line has 3 workers, so 1 is free." in user.window.pages.people.attendance.text()


def test_paces_are_typed_and_pasted_each_as_one_step(user, tmp_path):
    opened(user, tmp_path, lamp_team())
    user.press("People")
    table = user.control("Paces")
    user.fill(table, 1, 0, "80")
    assert persons(user)["Worker A"][0]["Electrics"] == 0.8
    user.fill(table, 1, 0, "3")
    assert "Not a pace: '3'" in table.reason.text()
    QApplication.clipboard().setText("x\t0.7\n\t75%\n")
    user.fill(table, 0, 1)
    user.keys("Ctrl+V")
    assert [paces for paces, _ in persons(user).values()][1:] == [{"Body": 1}, {"Body": 0.7, "Electrics": 0.75}]
    user.keys("Del")
    user.press("Add")
    user.write("Worker D")
    assert list(persons(user).values())[1:] == [({}, True)] * 3 and "Worker D" in persons(user)
    QApplication.clipboard().setText("Name\tOP10\tOP20\tOP30\nAnn\tx\tx\tx\n")
    user.fill(table, 0, 0)
    user.keys("Ctrl+V")
    assert list(persons(user)) == ["Ann"]
    for _ in range(6):
        user.keys("Ctrl+Z")
    assert user.document.line.people == lamp_team().people


def test_optimise_without_the_only_one_trained_leads_to_the_people(user, tmp_path):
    opened(user, tmp_path, lamp_team())
    user.press("People")
    tick(user, 1)
    user.press("Line")
    user.click(user.window.controls.button)
    assert user.window.pages.currentIndex() == PEOPLE and "not here: Worker B" in user.window.banner.text
    user.press("Tick all")
    assert user.document.line.worker_count == 3 and not user.document.faults


def test_people_swap_by_hand_and_training_is_tried(user, tmp_path):
    opened(user, tmp_path, lamp_team())
    user.optimise()
    panel = user.window.pages.trade_offs.plan_panel
    user.select(panel.station_box, user.document.plan.workers[0].people[0])
    before = [worker.people[0] for worker in user.document.plan.workers]
    user.menu("Plan", "Adjust", f"Swap {before[0]}", "Worker B")
    assert f"{before[0]} is not trained for tasks 30" in panel.note.label.text()
    user.menu("Plan", "Adjust", f"Swap {before[0]}", before[2])
    user.menu("Plan", "Adjust", "Adopt")
    assert [worker.people[0] for worker in user.document.plan.workers] == before[::-1]
    user.press("People")
    user.press("Which training gains most?")
    user.wait(user.window.pages.people.training.gains.isVisible)
    assert user.control("What training would gain").text().startswith("Bringing Worker C from 90% to 100% on Body")


@needs_poppler
def test_from_a_saved_project_to_the_sheets_for_a_morning_with_two_absent(user, tmp_path, short_generations):
    line = read_line(INSTANCES / "e-bike-rebalance.mmal", people=INSTANCES / "e-bike-skills.csv")
    opened(user, tmp_path, line)
    user.press("People")
    tick(user, 2)
    tick(user, 6)
    user.optimise_to_the_end()
    plan, here = user.document.plan, [f"Worker {letter}" for letter in "ABDEFHI"]
    assert sorted(name for worker in plan.workers for name in worker.people) == here and not plan_breaks(plan)
    output = user.control("The output to expect")
    user.wait(lambda: output.text().startswith("Expect"))
    units, takt, short = map(int, re.findall(r"\d+", output.text())[:3])
    assert units + short == 84 and takt >= plan.mean_loads.max()
    assert all(f"{name} at station" in user.control("Who stands where").text() for name in here)
    user.menu("File", "Export", "Station sheets")
    user.choose_file(tmp_path / "sheets.pdf")
    sheets = [page for page in pages(tmp_path / "sheets.pdf") if "A unit arrives" in page]
    for sheet, worker in zip(sheets, plan.workers, strict=True):
        assert f"For {worker.people[0]}. The times are" in sheet and f"A unit arrives every {takt} s" in sheet
        assert re.findall(r"Takt (\d+) s", sheet) == [str(takt)]
    assert "more work than the workers have time for" in user.window.pages.trade_offs.answer.basis.text()


def test_orders_run_at_the_takt_that_too_few_people_can_hold(user, tmp_path):
    opened(user, tmp_path, replace(lamp_team(), allowance=0.0))
    user.press("People")
    tick(user, 2)
    user.optimise_to_the_end()
    takt = as_run(user.document.plan).line.launch_interval
    (path := tmp_path / "orders.csv").write_text(
        "\n".join(["Order,Colour", *(f"A{n},Red" for n in range(500))]), "utf-8"
    )
    user.drop_orders(path)
    page = user.window.pages.orders
    user.select(user.control("Run on"), "The chosen plan")
    user.wait(lambda: page.state.footing.loaded)
    assert takt > 45 and page.state.footing.loaded.instance.launch_interval == takt and page.state.found.overflow == 0
    assert f"cannot hold the takt of 45 s, so the orders run at {takt:g} s" in page.state.footing.warnings[0]
    user.wait(lambda: user.control("Takt").text() == f"{takt:g}")
