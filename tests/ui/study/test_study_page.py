import pytest
from PySide6.QtCore import Qt

from mmal_desktop.line.edits import change_tasks
from mmal_desktop.problem.settings import PaperParameters, Settings
from mmal_desktop.project.project import Project
from mmal_desktop.ui.state.compiler import Compiler
from mmal_desktop.ui.study.comparison import StudyPage
from tests.lines import random_line

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def page(qtbot, document, kernels):
    compiler = Compiler()
    page = StudyPage(document, compiler)
    qtbot.addWidget(page)
    page.resize(1300, 650)
    page.show()
    yield page
    page.bar.job.shut_down()
    compiler.shut_down()


def type_in(qtbot, box, value):
    box.selectAll()
    qtbot.keyClicks(box, f"{value}\t")


def run(qtbot, tab):
    qtbot.mouseClick(tab.bar.button, LEFT)
    qtbot.waitUntil(lambda: not tab.bar.running, timeout=30_000)


def texts(table, column):
    return [table.item(row, column).text() for row in range(table.rowCount())]


def test_a_wait_for_the_compiler_says_so_and_can_be_stopped(qtbot, page, document, cold_cache, monkeypatch):
    document.open(Project(random_line(1)))
    messages = []
    monkeypatch.setattr(page.empty, "show_message", messages.append)
    qtbot.mouseClick(page.bar.button, LEFT)
    assert page.bar.progress.format() == "Compiling the search first…"
    qtbot.mouseClick(page.bar.button, LEFT)
    assert not page.bar.running and not messages[-1].startswith("Running")


def test_a_comparison_shows_the_ticked_algorithms(qtbot, page, document):
    document.open(Project(random_line(2), settings=Settings(paper=PaperParameters(grid=4))))

    for name in ("mnsea-ls", "msea"):
        qtbot.keyClick(page.algorithms[name], Qt.Key.Key_Space)
    type_in(qtbot, page.runs, 2)
    qtbot.keyClick(page.limit, Qt.Key.Key_End)
    run(qtbot, page)
    results = page.compared.outcome.results
    assert texts(page.table, 0) == ["mnsea", "nsga2"] and texts(page.table, 1) == ["2", "2"]
    assert texts(page.table, 3)[1].startswith(f"{results['nsga2'].final('spread').mean():.3f} ±")
    qtbot.keyClick(page.measure, Qt.Key.Key_Down)
    curves = {item.name(): item.getData() for item in page.curves.plot.listDataItems()}
    assert (curves["mnsea"][0][-1], curves["nsga2"][0][-1]) == (100, 300)
    assert curves["nsga2"][1][-1] == results["nsga2"].final("spread").mean()
    dots = {item.name(): item.getData() for item in page.fronts.plot.listDataItems()}
    assert dots["mnsea"][1].tolist() == results["mnsea"].typical.objectives[:, 1].tolist()


def test_refusals_are_said_in_place(qtbot, page, document):
    run(qtbot, page)
    assert "no tasks" in page.bar.banner.text
    document.open(Project(change_tasks(random_line(2), {"1"}, allowed=(1,))))
    run(qtbot, page)
    assert "knows no rules" in page.bar.banner.text
