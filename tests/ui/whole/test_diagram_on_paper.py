"""The diagram is exported and printed from the window's menus."""

import sys
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QSizeF, QTimer
from PySide6.QtPrintSupport import QPrintDialog

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.export.diagram_sheets import Diagram, sheets_for
from mmal_desktop.line.edits import change_tasks
from mmal_desktop.project.project import Project
from tests.ui.line.helpers import mower


def pages(path):
    return path.read_bytes().count(b"/Type /Page\n")


def export(user, path):
    user.menu("File", "Export", "Diagram")
    user.choose_file(path)
    return path


def test_a_small_diagram_takes_one_sheet_and_its_svg_has_every_name_as_typed(user, tmp_path):
    user.document.edit_line("Rename", change_tasks(user.document.line, {"1"}, name="<b>R&D"))
    assert pages(export(user, tmp_path / "fan.pdf")) == 1
    words = " ".join(ElementTree.parse(export(user, tmp_path / "fan.svg")).getroot().itertext()).split()
    assert {word for task in user.document.line.tasks for word in task.label.split()} <= set(words)


@pytest.mark.parametrize("arrangement", ["By links", "By station: today"])
def test_every_task_of_a_large_diagram_is_whole_on_some_sheet(user, tmp_path, arrangement):
    user.open(INSTANCES / "e-bike-rebalance.mmal")
    user.select(user.control("Show the diagram"), arrangement)
    diagram = Diagram(*user.window.pages.line.diagram.view.for_paper(), "")
    scale, sheets = sheets_for(diagram, QSizeF(700, 450))
    boxes = map(diagram.drawing.box, range(len(user.document.line.tasks)))
    assert scale >= 0.7 and all(any(sheet.area.contains(box) for sheet in sheets) for box in boxes)
    assert all(sheet.area.width() * scale <= 700.01 and sheet.area.height() * scale <= 450.01 for sheet in sheets)


def test_a_large_diagram_offers_larger_paper_and_one_sheet(user, tmp_path):
    user.open(INSTANCES / "e-bike-rebalance.mmal")
    user.select(user.control("Show the diagram"), "By links")
    for choice in range(3):
        path = export(user, tmp_path / f"{choice}.pdf")
        offered = [button for button in user.dialog().buttons() if "sheet" in button.text()]
        text = offered[choice - 1].text()
        user.click(offered[choice - 1])
        user.settle()
        user.activate()
        assert pages(path) == int(text.split()[0]) and ("small print" in text) == (choice == 0)
    assert pages(tmp_path / "0.pdf") == 1 < pages(tmp_path / "2.pdf") + 1 <= pages(tmp_path / "1.pdf")


def test_no_sheet_cuts_a_box_or_has_a_title_without_its_tasks(user):
    user.document.open(Project(mower()))
    user.settle()
    diagram = Diagram(*user.window.pages.line.diagram.view.for_paper(), "")
    drawing, (_, sheets) = diagram.drawing, sheets_for(diagram, QSizeF(1060, 670))
    assert len(sheets) > 1
    for area in (sheet.area for sheet in sheets):
        boxes = set(drawing.boxes_in(area).tolist())
        assert all(area.contains(drawing.box(box)) for box in boxes)
        assert all(
            boxes & set(drawing.outline.frames[name])
            for name, at in drawing.frames.items()
            if area.contains(at.topLeft())
        )


def test_a_diagram_that_would_take_thousands_of_sheets_is_refused(user, tmp_path):
    user.document.edit("Move", replace(user.document.project, positions={"1": (0.0, 0.0), "19": (1e8, 1e8)}))
    assert not export(user, tmp_path / "far.pdf").exists() and "lay it out afresh" in user.window.banner.text


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere the dialog is the system's own.")
def test_the_diagram_is_printed(user, tmp_path):
    def choose_a_file_for_the_printer():
        user.dialog().printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        user.dialog().done(QPrintDialog.DialogCode.Accepted)

    QTimer.singleShot(0, choose_a_file_for_the_printer)
    user.menu("File", "Print the diagram")
    assert pages(tmp_path / "printed.pdf") == 1
