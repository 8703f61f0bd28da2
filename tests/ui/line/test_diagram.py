import math
import re
from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from mmal_desktop.charts.diagram.lettering import Writer
from mmal_desktop.charts.diagram.lighting import Light
from mmal_desktop.line import edits
from mmal_desktop.line.line import Line
from mmal_desktop.problem.tasks import Task
from tests.lines import random_plan
from tests.ui.line.helpers import LEFT, lamp


def ids(hand, tasks):
    return {hand.line.tasks[task].id for task in tasks}


def places(hand):
    return dict(zip(hand.line.task_index, hand.view.drawing.layout.centres, strict=True))


def between(hand, before, after):
    """The middle of the link's longest stretch."""
    drawing = hand.view.drawing
    link = drawing.outline.links.index((hand.line.task_index[before], hand.line.task_index[after]))
    ends = max(pairwise(drawing.routes[link][-1]), key=lambda ends: math.dist(*ends))
    return hand.view.to_pixels.map((QPointF(*ends[0]) + QPointF(*ends[1])) / 2).toPoint()


def chain(count):
    tasks = (Task(f"{n:03}0", f"Fit and check part {n}", (5.0,), (f"{n - 1:03}0",) if n else ()) for n in range(count))
    return Line(tasks=tuple(tasks), unit="s")


def test_a_line_is_drawn_from_an_empty_canvas(hand):
    hand.open(Line())
    QTest.mouseDClick(hand.view, LEFT, pos=QPoint(120, 100))
    hand.type("Base\n")
    hand.drag(hand.handle("1"), QPoint(300, 100))
    hand.type("Stem\n")
    QTest.mouseDClick(hand.view, LEFT, pos=QPoint(600, 250))
    hand.type("Pack\n")
    hand.drag(hand.at("2"), hand.at("3"))
    assert [(t.name, t.predecessors) for t in hand.line.tasks] == [("Base", ()), ("Stem", ("1",)), ("Pack", ("2",))]
    assert hand.document.project.positions == {"1": (120, 100), "2": (368, 100), "3": (600, 250)}


def test_a_line_is_drawn_with_keys_alone(hand):
    hand.open(Line())
    hand.view.setFocus()
    hand.keys("Ins")
    hand.type("Base\n")
    hand.keys("Ctrl+Return")
    hand.type("Stem\n")
    hand.keys("Left", "F2")
    hand.type("Foot\t12\n")
    assert hand.task("1").times == (12,)
    assert [(t.name, t.predecessors) for t in hand.line.tasks] == [("Foot", ()), ("Stem", ("1",))]


def test_a_loop_is_refused_and_lit_during_the_drag(hand):
    hand.drag(hand.handle("3"), hand.at("1"), release=False)
    assert ids(hand, hand.view.marks.loop) == {"1", "2", "3"}
    assert "1 → 2 → 3 → 1" in hand.page.diagram.hint.text()
    QTest.mouseRelease(hand.view, LEFT, pos=hand.at("1"))
    assert hand.line == lamp() and hand.stack.count() == 0
    assert hand.page.diagram.hint.text().startswith("Refused")
    hand.choose("Show the diagram", "model B")
    assert "loop" not in hand.page.diagram.hint.text()


def test_escape_drops_a_renaming_and_a_drag(hand):
    QTest.mouseDClick(hand.view, LEFT, pos=hand.at("2"))
    hand.type("Oops")
    hand.keys("Esc")
    home = hand.at("2")
    hand.drag(home, home - QPoint(0, 70), release=False)
    assert hand.at("2") != home
    hand.keys("Esc")
    QTest.mouseRelease(hand.view, LEFT, pos=home - QPoint(0, 70))
    assert hand.at("2") == home and hand.stack.count() == 0


def test_a_band_selects_and_the_selection_moves_in_one_step(hand):
    hand.drag(hand.box("2").topLeft().toPoint() - QPoint(8, 8), hand.at("3"))
    assert hand.document.selected_tasks == {"2", "3"}
    before = places(hand)
    hand.drag(hand.at("2"), hand.at("2") + QPoint(20, -100))
    moved = {name: (x + 20, y - 100) for name, (x, y) in before.items() if name in "23"}
    assert hand.document.project.positions == before | moved
    assert hand.stack.count() == 1
    hand.keys("Ctrl+Shift+L")
    assert places(hand) == before


def test_a_moved_task_snaps_into_line(hand):
    hand.drag(hand.at("5"), QPoint(hand.at("5").x() + 30, hand.at("3").y() + 3))
    assert hand.document.project.positions["5"][1] == hand.document.project.positions["3"][1]


def test_selecting_lights_up_all_before_and_after_and_reaches_the_table(hand):
    hand.select("3")
    assert ids(hand, hand.view.marks.before) == {"1", "2", "3"}
    assert ids(hand, hand.view.marks.after) == {"3", "5"}
    assert hand.table.selected_rows() == [2]
    hand.cell(3, 1)
    assert ids(hand, hand.view.marks.selected) == {"4"}


def test_deleting_keeps_the_order_between_neighbours(hand):
    hand.select("2", "3")
    hand.keys("Del")
    assert set(hand.task("5").predecessors) == {"1", "4"}
    assert set(hand.document.project.positions) == {"1", "4", "5"}


def test_a_link_is_clicked_and_deleted(hand):
    hand.click((hand.handle("2") + hand.box("3").center().toPoint() - QPoint(68, 0)) / 2)
    hand.keys("Del")
    assert hand.task("3").predecessors == () and len(hand.line.tasks) == 5


def test_copies_keep_their_own_links_and_land_clear_of_the_others(hand):
    hand.select("2", "3")
    hand.keys("Ctrl+C", "Ctrl+V")
    assert [(t.id, t.name, t.predecessors) for t in hand.line.tasks[5:]] == [("6", "Stem", ()), ("7", "Shade", ("6",))]
    assert hand.document.selected_tasks == {"6", "7"}
    assert not any(hand.box("6").intersects(hand.box(name)) for name in "123457")


def test_tasks_are_not_pasted_across_time_units(hand):
    hand.select("2")
    hand.keys("Ctrl+C")
    hand.open(replace(lamp(), unit="min"))
    hand.keys("Ctrl+V")
    assert len(hand.line.tasks) == 5 and "in s and this line's in min" in hand.page.diagram.hint.text()


def test_find_steps_through_the_matches(hand):
    hand.view.setFocus()
    hand.keys("Ctrl+F")
    hand.type("s")
    assert hand.document.selected_tasks == {"1"}
    hand.type("\n\n")
    assert hand.document.selected_tasks == {"3"}
    hand.type("z")
    assert "No task" in hand.page.diagram.hint.text()
    hand.keys("Esc")
    assert hand.view.hasFocus()


def test_implied_links_are_hidden_but_kept_or_removed_in_one_step(hand):
    for first in "12":
        hand.select(first, "5")
        hand.keys("Ctrl+L", "Esc")
    hand.menu(QPoint(4, 4), "Hide implied links")
    assert len(hand.view.drawing.links) == 5 and hand.task("5").predecessors == ("3", "4", "1", "2")
    assert hand.page.diagram.show_implied.text() == "Show 2 hidden links"
    hand.press("Show implied links")
    assert len(hand.view.drawing.links) == 7 and hand.page.diagram.show_implied.isHidden()
    with hand.one_step():
        hand.menu(QPoint(4, 4), "Remove implied links")
        assert "Removed 2 links" in hand.page.diagram.hint.text()
    assert hand.line == lamp() and "Removed" not in hand.page.diagram.hint.text()


def test_a_link_that_only_todays_order_implies_is_neither_hidden_nor_removed(hand):
    tasks = (Task("1", "", (1.0,)), Task("2", "", (1.0,)), Task("3", "", (1.0,), ("1",)))
    hand.open(Line(tasks=tasks, precedences="partial"))
    hand.page.tools.hide_implied.trigger()
    hand.page.tools.remove_implied.trigger()
    assert [0, 2] in hand.view.drawing.links.tolist() and hand.stack.count() == 0


def test_the_selected_task_says_what_it_waits_for_and_the_rest_is_dimmed(hand):
    hand.select("3")
    lights = [Light.BEFORE, Light.JUST_BEFORE, Light.SELECTED, Light.DIMMED, Light.JUST_AFTER]
    assert hand.view.picture.lighting.boxes.tolist() == lights
    label = hand.control("What the selected task waits for")
    assert re.sub("<.*?>", "", label.text().replace("<br>", "|")) == "3 Shade waits for: 2 Stem|Next: 5 Pack"
    QApplication.processEvents()
    metrics = label.fontMetrics()
    QTest.mouseClick(label, LEFT, pos=QPoint(metrics.horizontalAdvance("Next: 5 P"), metrics.lineSpacing() * 3 // 2))
    assert hand.document.selected_tasks == {"5"}


def test_a_task_dropped_on_a_link_goes_in_between_and_gets_room(hand):
    hand.open(edits.add_tasks(lamp(), [Task("6", "Bulb")]))
    with hand.one_step():
        hand.drag(hand.at("6"), between(hand, "2", "3"))
    assert (hand.task("6").predecessors, hand.task("3").predecessors) == (("2",), ("6",))
    assert hand.box("2").right() < hand.box("6").left() < hand.box("6").right() < hand.box("3").left()


def test_a_drop_on_a_link_that_would_close_a_loop_is_refused(hand):
    hand.drag(hand.at("5"), between(hand, "2", "3"))
    assert hand.stack.count() == 0 and "would close a loop" in hand.page.diagram.hint.text()


@pytest.mark.parametrize(("item", "axis"), [("In a row", 1), ("In a column", 0)])
def test_a_selection_is_aligned_with_no_box_on_another(hand, item, axis):
    hand.select("2", "4", "5")
    before = places(hand)
    with hand.one_step():
        hand.menu(hand.at("2"), "Align", item)
    assert all(places(hand)[name] == before[name] for name in "13")
    assert len({places(hand)[name][axis] for name in "245"}) == 1
    assert not any(hand.box(one).intersects(hand.box(other)) for one, other in combinations("12345", 2))


@pytest.mark.parametrize(("item", "axis"), [("Space evenly across", 0), ("Space evenly down", 1)])
def test_a_selection_is_spaced_evenly(hand, item, axis):
    hand.select("1", "2", "5")
    with hand.one_step():
        hand.menu(hand.at("2"), "Align", item)
    first, second, third = sorted(places(hand)[name][axis] for name in "125")
    assert second - first == third - second > 0


def test_the_diagram_takes_the_whole_page_until_the_table_is_needed(hand):
    size = hand.view.size()
    hand.press("Diagram on the whole page")
    QApplication.processEvents()
    assert hand.view.width() > size.width() and hand.view.height() > size.height() and not hand.table.isVisible()
    QTest.mouseDClick(hand.view, LEFT, pos=hand.at("2"))
    hand.type("Rod\t7\n")
    assert hand.table.isVisible() and hand.side.isVisible() and hand.task("2").times[0] == 7


def test_a_large_diagram_opens_readable_and_its_map_goes_anywhere(hand):
    assert hand.page.diagram.map.isHidden()
    hand.open(chain(150))
    assert hand.view.zoom >= hand.view.levels.names and hand.view.rect().contains(hand.at("0000"))
    small_map = hand.control("Map of the diagram")
    QTest.mouseClick(small_map, LEFT, pos=small_map.rect().bottomLeft() + QPoint(3, -3))
    assert hand.at("0000").y() < 0 < hand.at("1490").y() < hand.view.height()
    hand.view.setFocus()
    hand.keys("Ctrl+0")
    assert small_map.isHidden()


def test_the_map_covers_none_of_the_diagram_and_stays_put_when_the_sentence_grows(hand):
    line = chain(150)
    hand.open(edits.change_tasks(line, {"0200"}, predecessors=tuple(task.id for task in line.tasks[:20])))
    hand.select("0000")
    QTest.qWait(1)
    small_map, place = hand.page.diagram.map, hand.page.diagram.map.geometry()
    hand.view.show_task("0200")
    QTest.qWait(1)
    assert small_map.isVisible() and small_map.geometry() == place and not place.intersects(hand.view.geometry())
    assert "0070 Fit and check part 7" in hand.page.diagram.neighbours.text()


def test_the_map_keeps_its_room_beside_a_wrapped_sentence_on_the_order_of_work(hand):
    hand.open(replace(chain(150), precedences="partial"))
    panel = hand.page.diagram
    panel.setFixedWidth(720)
    panel.parent().setSizes([1, 1000])
    QTest.qWait(20)
    assert panel.map.isVisible() and panel.order.isVisible()
    assert hand.view.geometry().bottom() < panel.map.y() <= panel.order.y() - panel.map.height()


def test_a_click_on_a_connector_goes_to_the_links_other_end(hand):
    hand.open(chain(30))
    connector = hand.view.drawing.connectors[0]
    hand.view.centre_on(connector.area.center(), 1.0)
    hand.click(hand.view.rect().center())
    QTest.mouseDClick(hand.view, LEFT, pos=hand.view.rect().center())
    name = hand.view.drawing.outline.name(connector.other)
    assert hand.document.selected_tasks == {name} and hand.view.rect().contains(hand.at(name))
    assert hand.stack.count() == 0 and hand.view.name_editor.isHidden()


def test_a_signpost_keeps_its_word_at_the_zoom_of_names(hand, monkeypatch):
    hand.open(chain(30))
    written = []
    monkeypatch.setattr(Writer, "write", lambda _, text, x, *style: written.append(text) or x)
    hand.view.centre_on(hand.view.contents().center(), 0.45)
    hand.view.grab()
    assert {connector.words for connector in hand.view.drawing.connectors} <= set(written)


def test_zooming_in_shows_groups_then_names_then_times_and_never_a_fragment(hand, monkeypatch):
    hand.open(edits.change_tasks(chain(4), {"0000", "0010", "0020", "0030"}, group="Axle"))
    written, first_seen = [], {}
    monkeypatch.setattr(Writer, "write", lambda _, text, x, *style: written.append(text) or x)
    for percent in range(4, 101, 3):
        hand.view.centre_on(hand.view.contents().center(), percent / 100)
        hand.view.grab()
        first_seen = dict.fromkeys(" ".join(written).split(), percent) | first_seen
    assert first_seen["Axle"] < first_seen["0010"] < first_seen["check"] < first_seen["5"]
    assert not [word for word in first_seen if "…" in word]


def test_a_long_id_is_whole_and_does_not_crowd_out_the_time(hand, monkeypatch):
    hand.open(Line(tasks=(Task("OP-4711-ASM-00001", "Clamp frame", (32.0,)),), unit="s"))
    written = []
    monkeypatch.setattr(Writer, "write", lambda _, text, x, *style: written.append(text) or x + 7 * len(text))
    hand.view.redraw()
    hand.view.grab()
    assert {"OP-4711-ASM-00001", "32 s"} <= set(written)


def test_panning_leaves_the_same_picture_as_painting_afresh(hand):
    hand.open(chain(60))
    hand.view.grab()
    hand.drag(QPoint(300, 200), QPoint(183, 121), Qt.MouseButton.RightButton)
    panned = hand.view.grab().toImage()
    hand.view.redraw()
    assert hand.view.grab().toImage() == panned


def test_colours_follow_a_model_or_the_chosen_plan(hand):
    hand.choose("Show the diagram", "model B")
    assert [hand.view.faces[task].absent for task in range(5)] == [False, False, True, False, False]
    plan = random_plan(hand.line, 3)
    hand.document.choose(plan)
    hand.choose("Show the diagram", "Colour: chosen plan")
    assert [hand.view.faces[task].note for task in range(5)] == [f"station {j + 1}" for j in plan.assignment]


@pytest.mark.parametrize("zoom", [1.0, 0.3])
def test_rules_show_on_the_diagram_at_any_zoom(hand, zoom):
    hand.view.zoom_by(zoom)
    area = hand.box("2").adjusted(-6, -14, 6, 0).toRect()
    plain = hand.view.grab(area).toImage()
    hand.document.edit_line("Rule", edits.change_tasks(hand.line, {"2"}, allowed=(1,)))
    assert hand.view.grab(area).toImage() != plain and "● has a rule" in hand.page.diagram.hint.text()


def test_the_wheel_zooms_about_the_pointer_and_the_right_button_pans(hand):
    point, keys = QPointF(hand.at("2")), Qt.KeyboardModifier.NoModifier
    phase = Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(point, point, QPoint(), QPoint(0, 120), Qt.MouseButton.NoButton, keys, phase, False)
    QApplication.sendEvent(hand.view, wheel)
    assert hand.view.zoom == 1.25 and (hand.box("2").center() - point).manhattanLength() < 1.5
    before = hand.at("2")
    hand.drag(QPoint(20, 20), QPoint(60, 40), Qt.MouseButton.RightButton)
    assert hand.at("2") == before + QPoint(40, 20)
    hand.keys("Ctrl+0")
    assert hand.view.zoom == 1


def test_a_right_click_selects_and_offers_the_commands(hand):
    QTest.mouseClick(hand.view, Qt.MouseButton.RightButton, pos=hand.at("4"))
    (menu,) = (menu for menu in hand.page.findChildren(QMenu) if menu.isVisible())
    assert hand.document.selected_tasks == {"4"} and hand.page.tools.rename in menu.actions()
    menu.close()


def test_a_hidden_page_takes_no_keys(hand):
    hand.select("2")
    hand.page.hide()
    QTest.qWait(1)
    assert not any(action.isEnabled() for action in hand.page.actions())
