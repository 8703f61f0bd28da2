import re
import shutil
import subprocess

import openpyxl
import pytest
from PySide6.QtWidgets import QTabBar

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.problem.tasks import Station
from mmal_desktop.ui.line.side.stations import COPIES, WORKERS
from tests.ui.whole.test_handing_out import export


def titles(user):
    bars = (bar for bar in user.window.findChildren(QTabBar) if bar.isVisible())
    return [bar.tabText(tab) for bar in bars for tab in range(bar.count()) if bar.isTabVisible(tab)]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is absent")
def test_from_opening_the_two_sided_example_to_a_workers_sheet(user, tmp_path):
    user.open(INSTANCES / "utility-cart.mmal")
    user.optimise()
    user.tab("Crews")
    plan, above = user.document.plan, user.control("The line from above")
    user.click(above.viewport(), above.pixel_of(9, 1))
    assert user.control("Station").currentText().startswith("9L")

    export(user, "Station sheets", tmp_path / "sheets.pdf")
    text = subprocess.run(["pdftotext", tmp_path / "sheets.pdf", "-"], capture_output=True, encoding="utf-8").stdout
    sheets = {re.search(r"(?m)^Station \d.*", page)[0]: " ".join(page.split()) for page in text.split("\f")[:-1]}
    for worker in plan.workers:
        assert all(plan.line.tasks[task].name in sheets[worker.label] for task in worker.tasks)
    assert "every 360 s" in sheets["Station 9 (Roller test) left"] and "First wait for" in text

    export(user, "Excel workbook", tmp_path / "plan.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Station loads"].values
    assert [row[1:3] for row in rows if isinstance(row[0], int)] == [(w.tag, w.copies) for w in plan.workers]


def test_a_plain_line_shows_nothing_of_crews(user):
    assert "side" not in [column.key for column in user.control("Task table").tasks.columns]
    assert user.control("Workers (stations)").text() == "6"
    user.tab("Stations")
    assert user.control("Stations of the line").model().columnCount() == 3
    user.optimise()
    assert titles(user) == ["Overview", "Relief", "Tasks", "Tools", "What if"]


def test_crews_are_set_up_on_the_stations_tab_and_taken_away_again(user):
    user.tab("Stations")
    user.click(box := user.control("Several workers at a station"), box.rect().topLeft() + box.rect().center() / 8)
    user.type(user.control("Most at a station"), "2")
    assert (user.document.line.worker_count, len(user.document.line.stations)) == (6, 3)
    assert "side" in [column.key for column in user.control("Task table").tasks.columns]
    table = user.control("Stations of the line")
    user.fill(table, 0, WORKERS, "1-3", "2", "2-3")
    assert "nor a range from 1" in table.reason.text()
    user.fill(table, 2, COPIES, "2")
    assert user.document.line.stations == (Station(1, most_workers=3), Station(2, workers=2), Station(3, copies=2))
    assert not user.document.faults
    user.click(box, box.rect().topLeft() + box.rect().center() / 8)
    assert (user.document.line.has_crews, len(user.document.line.stations)) == (False, 6)


def test_a_table_with_sides_gets_its_fewest_workers_and_their_plans(user, tmp_path, short_generations):
    table = "task,side,predecessors,time\n1,L,,50\n2,R,,55\n3,L,1 2,150\n4,R,3,40\n5,L,3,45\n"
    (path := tmp_path / "cart.csv").write_text(table, "utf-8")
    user.open(path)
    user.type(user.control("Takt"), "60")
    user.press("Put a worker on each side")
    user.count_effort()
    user.press("Find fewest")
    panel = user.control("How many workers?")
    user.wait(lambda: panel.answer and not panel.bar.running)
    assert ": 7 workers on 3 stations" in panel.heading.text() and "3 copies" in panel.findings.text()
    user.click(panel.go_on)
    user.wait(lambda: user.document.plan)
    assert (user.document.line.crewing.copies, user.document.plan.headcount) == ((1, 3, 1), 7)
