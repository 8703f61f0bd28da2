"""Groups in the diagram, by mouse and keyboard. Each gesture is one undo step."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtTest import QTest

from mmal_desktop.charts.diagram.lettering import text_size, text_width
from mmal_desktop.files.project.project_file import decode_project, encode_project
from mmal_desktop.line.edits import add_tasks, change_tasks
from mmal_desktop.line.line import Line
from mmal_desktop.problem.columns import OwnColumn
from mmal_desktop.problem.tasks import Task
from mmal_desktop.ui.line.task_columns import task_columns
from tests.ui.line.helpers import LEFT, lamp, mower


def lamp_in_groups():
    return change_tasks(lamp(), {"2", "3"}, group="Top")


def plant(groups=8, size=9):
    """Chains of tasks, each chain a group. The first four groups follow each other, and the rest are free."""
    tasks = []
    for row in range(groups * size):
        before = (f"{row - 1:03}0",) if row % size or 0 < row < 4 * size else ()
        tasks.append(Task(f"{row:03}0", f"Fit part {row}", (2.0,), before, group=f"Unit {row // size}"))
    return Line("Invented", ("A",), tuple(tasks), unit="s").with_station_count(4)


def groups(hand):
    return "".join(task.group[:1] or "-" for task in hand.line.tasks)


def area(hand, name):
    hand.view.catch_up()
    return hand.view.to_pixels.mapRect(hand.view.drawing.group_area(name))


def head(hand, name):
    return (area(hand, name).topLeft() + QPointF(60, 10)).toPoint()


def toggle(hand, name):
    hand.click(area(hand, name).topLeft().toPoint())


@pytest.fixture
def grouped(hand):
    hand.open(lamp_in_groups())
    return hand


def test_a_group_is_made_and_named_in_one_step_and_gets_a_frame(hand):
    hand.select("2", "3")
    with hand.one_step():
        hand.menu(hand.at("2"), "Make a group")
        hand.type("Top <b>&\n")
    assert hand.task("3").group == "Top <b>&" and groups(hand) == "-TT--"
    assert hand.view.drawing.boxes_in(hand.view.drawing.frames["Top <b>&"]).tolist() == [1, 2]
    assert "Top &lt;b&gt;&amp;" in hand.page.diagram.neighbours.text()


def test_escape_makes_no_group(hand):
    hand.select("2", "3")
    hand.keys("Ctrl+M", "Esc")
    assert hand.stack.count() == 0


def test_a_group_among_boxes_placed_by_hand_gathers_its_tasks(hand):
    hand.drag(hand.at("4"), hand.at("4") + QPoint(0, 30))
    hand.select("1", "5")
    with hand.one_step():
        hand.keys("Ctrl+M", "Return")
    assert hand.view.drawing.boxes_in(hand.view.drawing.frames["Group 1"]).tolist() == [0, 4]


def test_a_group_folds_into_one_box_with_its_time_and_its_links(grouped):
    with grouped.one_step():
        toggle(grouped, "Top")
    outline = grouped.view.drawing.outline
    assert {tuple(map(outline.name, link)) for link in outline.links} == {
        ("1", "Top"),
        ("Top", "5"),
        ("1", "4"),
        ("4", "5"),
    }
    assert grouped.view.faces[outline.folded["Top"]].note == "25–50 s" and grouped.line == lamp_in_groups()
    with grouped.one_step():
        grouped.click(area(grouped, "Top").center().toPoint())
        QTest.mouseDClick(grouped.view, LEFT, pos=area(grouped, "Top").center().toPoint())
    assert list(grouped.view.drawing.frames) == ["Top"]


def test_folding_twice_gives_boxes_placed_by_hand_their_places_back(grouped):
    grouped.drag(grouped.at("5"), grouped.at("5") + QPoint(40, 70))
    layout = grouped.view.drawing.layout
    toggle(grouped, "Top")
    toggle(grouped, "Top")
    assert grouped.view.drawing.layout == layout and grouped.stack.count() == 3


def test_a_group_is_renamed_at_its_head_and_dissolved_from_its_menu(grouped):
    with grouped.one_step():
        QTest.mouseDClick(grouped.view, LEFT, pos=head(grouped, "Top"))
        grouped.type("Upper part\n")
    toggle(grouped, "Upper part")
    with grouped.one_step():
        grouped.menu(area(grouped, "Upper part").center().toPoint(), "Rename the group")
        grouped.type("Head\n")
    assert list(grouped.view.drawing.outline.folded) == ["Head"]
    with grouped.one_step():
        grouped.menu(area(grouped, "Head").center().toPoint(), "Dissolve")
    assert grouped.line == lamp() and not grouped.document.project.diagram.folded


def test_a_group_cannot_take_anothers_name(hand):
    hand.open(change_tasks(lamp_in_groups(), {"4"}, group="Wire"))
    QTest.mouseDClick(hand.view, LEFT, pos=head(hand, "Top"))
    hand.type("wire\n")
    assert hand.stack.count() == 0 and hand.page.diagram.hint.text().endswith("Another group is named Wire.")


def test_a_task_joins_a_group_by_a_drop_or_a_menu_and_leaves_it(grouped):
    with grouped.one_step():
        grouped.drag(grouped.at("4"), head(grouped, "Top"))
    assert groups(grouped) == "-TTT-"
    with grouped.one_step():
        grouped.menu(grouped.at("2"), "Take out")
    with grouped.one_step():
        grouped.menu(grouped.at("5"), "Move to group", "Top")
    assert groups(grouped) == "--TTT"


def test_a_frame_is_dragged_by_its_head_with_all_its_tasks(grouped):
    before = {name: grouped.at(name) for name in "1234"}
    with grouped.one_step():
        grouped.drag(head(grouped, "Top"), head(grouped, "Top") + QPoint(23, -37))
    assert [(grouped.at(name) - before[name]).toTuple() for name in "1234"] == [(0, 0), (23, -37), (23, -37), (0, 0)]


def test_a_large_line_opens_folded_and_a_small_one_does_not(hand):
    hand.open(plant())
    assert len(hand.view.drawing.outline.folded) == len(hand.view.drawing.centres) == 8
    with hand.one_step():
        hand.menu(QPoint(4, 4), "Unfold all")
    assert hand.view.is_laying_out
    hand.view.catch_up()
    assert len(hand.view.drawing.frames) == 8
    hand.open(plant(size=3))
    assert len(hand.view.drawing.frames) == 8


def test_one_group_is_linked_after_another_and_never_into_a_loop(hand):
    hand.open(plant())

    def link(first, second):
        handle = QPointF(area(hand, first).right(), area(hand, first).center().y())
        hand.drag(handle.toPoint(), area(hand, second).center().toPoint())

    with hand.one_step():
        link("Unit 3", "Unit 5")
    with hand.one_step():
        hand.menu(area(hand, "Unit 6").center().toPoint(), "Link the group after", "Unit 5")
    with hand.one_step():
        hand.select("0630", "0550")
        hand.keys("Ctrl+L")
    assert set(hand.line.links) - set(plant().links) == {(35, 45), (53, 54), (62, 63)}
    link("Unit 6", "Unit 0")
    assert hand.stack.count() == 3 and "would close a loop" in hand.page.diagram.hint.text()


def test_a_folded_group_is_never_linked_within_itself(hand):
    hand.open(plant())
    hand.select("0450")
    assert not hand.page.tools.link.isEnabled()


def test_a_task_in_a_folded_group_is_shown_from_the_table_without_an_edit(hand):
    hand.open(plant())
    hand.cell(9, 1)
    assert list(hand.view.drawing.frames) == ["Unit 1"] and hand.view.rect().contains(hand.at("0090"))
    assert "0080 Fit part 8" in hand.page.diagram.neighbours.text()
    toggle(hand, "Unit 1")
    assert not hand.view.drawing.frames and hand.stack.count() == 0


def test_a_copy_of_a_whole_group_is_a_group_of_its_own(grouped):
    grouped.click(head(grouped, "Top"))
    with grouped.one_step():
        grouped.keys("Ctrl+C", "Ctrl+V")
    assert [task.group for task in grouped.line.tasks[5:]] == ["Top (2)"] * 2


def test_a_large_line_offers_the_column_that_holds_its_groups(hand):
    tasks = tuple(task.with_entries({"Baugruppe": task.group}).without("group") for task in plant().tasks)
    hand.open(replace(plant(), tasks=tasks, columns=(OwnColumn("Baugruppe"),)))
    assert hand.page.diagram.grouping.text() == "Group by 'Baugruppe'"
    with hand.one_step():
        hand.press("Group by column")
    assert hand.line == plant() and len(hand.view.drawing.centres) == 8 and hand.page.diagram.grouping.isHidden()


def test_groups_folding_and_the_boxes_places_are_saved(hand):
    hand.open(plant())
    hand.drag(hand.at("0630"), hand.at("0630") + QPoint(10, 60))
    toggle(hand, "Unit 1")
    project, layout = hand.document.project, hand.view.drawing.layout
    again, _ = decode_project(encode_project(project).decode())
    hand.open(lamp())
    hand.document.open(again)
    assert again == project and list(hand.view.drawing.frames) == ["Unit 1"] and hand.view.drawing.layout == layout


def test_far_off_a_double_click_goes_to_the_group(hand):
    hand.open(plant(size=3))
    hand.view.zoom_by(0.2 / hand.view.zoom)
    QTest.mouseDClick(hand.view, LEFT, pos=area(hand, "Unit 2").center().toPoint())
    assert hand.view.zoom >= hand.view.levels.names and hand.view.rect().contains(area(hand, "Unit 2").toRect())


def test_a_drop_goes_into_its_own_frame_where_two_names_differ_only_in_case(hand):
    hand.open(change_tasks(lamp_in_groups(), {"4"}, group="top"))
    hand.drag(hand.at("5"), head(hand, "top"))
    assert groups(hand) == "-TTtt"


def test_a_folded_group_that_gains_a_task_keeps_the_places_of_its_others(grouped):
    grouped.drag(grouped.at("3"), grouped.at("3") - QPoint(0, 90))
    apart = grouped.view.drawing.centres[2] - grouped.view.drawing.centres[1]
    toggle(grouped, "Top")
    grouped.document.edit_line("Update", add_tasks(grouped.line, [Task("6", "Bulb", (), ("3",), group="Top")]))
    grouped.drag(grouped.at("5"), grouped.at("5") + QPoint(0, 50))
    toggle(grouped, "Top")
    drawing = grouped.view.drawing
    assert (drawing.centres[2] - drawing.centres[1] == apart).all()
    assert drawing.boxes_in(drawing.frames["Top"]).tolist() == [1, 2, 5]


def test_a_distant_task_that_joins_a_folded_group_comes_to_it(grouped):
    places = {"1": (0, 0), "2": (200, 0), "3": (400, 0), "4": (600, 150), "5": (800, 300)}
    grouped.document.edit("Move", replace(grouped.document.project, positions=places))
    grouped.view.fit()
    toggle(grouped, "Top")
    with grouped.one_step():
        grouped.menu(grouped.at("5"), "Move to group", "Top")
    grouped.menu(grouped.at("5"), "Unfold")
    frame = grouped.view.drawing.frames["Top"]
    assert frame.width() < 400 and grouped.view.drawing.boxes_in(frame).tolist() == [1, 2, 4]


def test_groups_are_folded_by_a_key_and_all_at_once(hand):
    hand.open(plant(size=3))
    hand.select("0000")
    with hand.one_step():
        hand.keys("Ctrl+Shift+M")
    assert list(hand.view.drawing.outline.folded) == ["Unit 0"]
    hand.keys("Esc")
    with hand.one_step():
        hand.menu(QPoint(2, 2), "Fold all")
    assert len(hand.view.drawing.centres) == 8


def test_a_small_line_is_grouped_by_a_column_from_the_menu(hand):
    line = plant(size=3)
    tasks = tuple(task.with_entries({"R&D": task.group}).without("group") for task in line.tasks)
    hand.open(replace(line, tasks=tasks, columns=(OwnColumn("R&D"),)))
    with hand.one_step():
        hand.menu(QPoint(2, 2), "Group by a column", "R")
    assert hand.line == line


@pytest.fixture
def mowing(hand):
    hand.open(mower())
    hand.page.tools.whole_page.trigger()
    QTest.qWait(1)
    return hand


def said(hand):
    panel = hand.page.diagram
    return panel.hint.text() if panel.hint.isVisible() else re.sub("<.*?>", "", panel.neighbours.text())


def test_aligning_moves_no_other_task_and_lays_no_frame_over_another(mowing):
    mowing.select("0020", "0040", "0070")
    others = np.delete(mowing.view.drawing.centres, [1, 3, 6], axis=0)
    for item in ("In a row", "Space evenly across", "In a column", "Space evenly down"):
        mowing.menu(mowing.at("0020"), "Align", item)
        drawing = mowing.view.drawing
        assert (np.delete(drawing.centres, [1, 3, 6], axis=0) == others).all()
        assert not any(one.intersects(other) for one, other in combinations(drawing.frames.values(), 2))
        assert all(len(drawing.boxes_in(drawing.box(box))) == 1 for box in (1, 3, 6))
    assert mowing.stack.count() > 0


def test_linking_a_group_says_which_link_it_added_and_that_todays_line_breaks_it(mowing):
    mowing.menu(head(mowing, "Engine"), "Link the group after", "Deck")
    assert said(mowing).startswith("Task 0110 'Fit part' now waits for task 0300 'Fit part'. Today's line breaks")
    assert mowing.view.in_view.contains(mowing.view.drawing.frames["Engine"])
    mowing.keys("Ctrl+Z")
    assert "now waits" not in said(mowing)


def test_a_group_says_where_it_waits_only_partly(mowing):
    mowing.click(head(mowing, "Engine"))
    assert "waits for: Frame (partly: 0170 after 0060)" in said(mowing)
    mowing.click(head(mowing, "Body"))
    assert "waits for: Electrics" in said(mowing) and "partly" not in said(mowing)


def test_a_drop_near_a_short_link_goes_in_between_and_every_drop_says_what_it_did(mowing):
    gap = (mowing.box("0210").center() + mowing.box("0220").center()) / 2
    with mowing.one_step():
        mowing.drag(mowing.at("0080"), gap.toPoint() + QPoint(2, 3))
        assert said(mowing).startswith("Task 0080 is now between task 0210 and task 0220, in the group 'Deck'.")
    mowing.drag(mowing.at("0590"), area(mowing, "Body").topRight().toPoint() + QPoint(-40, 4))
    assert said(mowing) == "Moved task 0590 from 'Final' to the group 'Body'. No link has changed."


def test_groups_keep_their_order_and_the_selection_stays_in_view_through_edits_and_folds(mowing):
    def order():
        return sorted(("Frame", "Engine", "Deck"), key=lambda name: area(mowing, name).center().y())

    first = order()
    mowing.select("0020", "0040", "0070")
    mowing.keys("Ctrl+M")
    mowing.type("Sub\n")
    assert order() == first and mowing.view.in_view.contains(mowing.view.drawing.group_area("Sub"))
    for name, frame in mowing.view.drawing.frames.items():
        start, end = mowing.view.picture.title_span(name)
        zoom = mowing.view.zoom
        assert end - start >= text_width(name, text_size(zoom), True)
        assert not mowing.view.drawing.crossings(start / zoom, end / zoom, frame.top() + 17)
    for _ in range(2):
        toggle(mowing, "Sub")
        assert order() == first and mowing.view.in_view.contains(mowing.view.drawing.group_area("Sub"))


def test_the_field_for_a_groups_name_lies_on_its_title(mowing):
    QTest.mouseDClick(mowing.view, LEFT, pos=head(mowing, "Engine"))
    assert 0 <= mowing.view.name_editor.x() - area(mowing, "Engine").left() < 12


def test_a_group_that_is_typed_in_another_case_is_the_same_group(grouped):
    column = [column.key for column in task_columns(grouped.line, grouped.document.extras)].index("group")
    grouped.cell(3, column)
    grouped.type("top\n")
    assert grouped.task("4").group == "Top"
