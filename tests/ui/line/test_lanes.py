"""The diagram by station, by mouse and keyboard. Each gesture is one undo step."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtTest import QTest

from mmal_desktop.analysis.today import as_staffed
from mmal_desktop.charts.diagram.lane_painting import paint_lane_heads
from mmal_desktop.charts.diagram.lanes import LANE_HEAD, LANE_HEIGHT
from mmal_desktop.charts.diagram.lettering import Writer
from mmal_desktop.line.edits import add_tasks, change_tasks
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.between import Between
from mmal_desktop.problem.tasks import Station, Task
from tests.ui.line.helpers import LEFT, lamp


def running_lamp(**changes):
    """1, 2 and 4 on the first station, and 3 and 5 on the second."""
    tasks = tuple(replace(task, current=2 if task.id in "35" else 1) for task in lamp().tasks)
    return replace(lamp(), **{"tasks": tasks, "takt": Takt("typed", 42.0)} | changes)


def lanes(hand):
    return ["".join(hand.line.tasks[task].id for task in lane.tasks) for lane in hand.view.drawing.lanes]


def before(hand, name):
    return hand.at(name) - QPoint(40, 0)


@pytest.fixture
def today(hand):
    hand.open(running_lamp())
    hand.choose("Show the diagram", "By station: today")
    return hand


@pytest.fixture
def planned(hand):
    hand.document.choose(score(hand.line.instance, [0, 0, 0, 0, 1], [0, 1, 0]))
    hand.choose("Show the diagram", "By station: chosen plan")
    return hand


def test_each_lane_has_its_tasks_in_order_and_its_load_against_the_takt(today):
    assert lanes(today) == ["124", "35"]
    loads = [(lane.title, lane.load, lane.takt) for lane in today.view.drawing.lanes]
    assert loads == [("Station 1", pytest.approx(40), 42), ("Station 2", pytest.approx(45), 42)]


def test_a_drag_to_another_lane_edits_todays_line(today):
    today.drag(today.at("4"), before(today, "5"), release=False)
    assert "on station 2. Its load is then 53.3 of 42.0 s" in today.page.diagram.hint.text()
    with today.one_step():
        QTest.mouseRelease(today.view, LEFT, pos=before(today, "5"))
    assert lanes(today) == ["12", "345"] and today.task("4").current == 2 and not today.document.project.positions


def test_a_drag_along_a_lane_changes_todays_order_and_one_to_its_own_place_nothing(today):
    today.drag(today.at("4"), today.at("4") + QPoint(30, 0))
    assert today.stack.count() == 0
    with today.one_step():
        today.drag(today.at("4"), before(today, "2"))
    assert lanes(today) == ["142", "35"]


@pytest.mark.parametrize(("task", "place", "reason"), [("1", "5", "comes before task 2"), ("5", "3", "follows task 3")])
def test_a_link_refuses_a_drop_in_todays_line(today, task, place, reason):
    today.drag(today.at(task), before(today, place))
    assert today.stack.count() == 0 and reason in today.page.diagram.hint.text()
    assert today.page.diagram.hint.text().startswith("Refused")


def test_keys_take_a_task_to_the_next_lane(today):
    today.select("4")
    with today.one_step():
        today.keys("Ctrl+Down")
    assert lanes(today) == ["12", "435"]


def test_a_task_without_a_station_has_a_lane_from_which_it_is_placed(hand):
    line = running_lamp()
    hand.open(replace(line, tasks=tuple(task.without("current") if task.id == "4" else task for task in line.tasks)))
    hand.choose("Show the diagram", "By station: today")
    assert lanes(hand) == ["12", "35", "4"]
    with hand.one_step():
        hand.drag(hand.at("4"), before(hand, "3"))
    assert lanes(hand) == ["12", "435"]


def test_a_crew_has_a_lane_for_each_worker(hand):
    tasks = tuple(replace(t, current_worker="right" if t.id == "4" else "left") for t in running_lamp().tasks)
    hand.open(running_lamp(tasks=tasks, workers_per_station=2))
    hand.choose("Show the diagram", "By station: today")
    assert lanes(hand) == ["12", "4", "35", ""]
    with hand.one_step():
        hand.drag(hand.at("4"), hand.at("4") + (hand.at("3") - hand.at("1")))
    assert lanes(hand) == ["12", "", "35", "4"] and hand.task("4").current_worker == "right"


def test_todays_lanes_have_a_task_for_two_twice_and_count_walking_as_a_plan_does(hand):
    own = {"1": {"persons": 2, "zone": "front"}, "2": {"zone": "rear"}, "4": {"current_worker": "right"}}
    tasks = tuple(replace(task, **{"current_worker": "left"} | own.get(task.id, {})) for task in running_lamp().tasks)
    hand.open(running_lamp(tasks=tasks, workers_per_station=2, between=Between(walk_time=3.0)))
    hand.choose("Show the diagram", "By station: today")
    assert lanes(hand) == ["12", "14", "35", ""]
    loads = [lane.load for lane in hand.view.drawing.lanes[:3]]
    assert loads == pytest.approx(as_staffed(hand.line).mean_loads) and loads[0] == pytest.approx(10 + 65 / 3 + 6)


def test_a_drag_adjusts_the_chosen_plan_and_leaves_the_line(planned):
    with planned.one_step():
        planned.drag(planned.at("4"), before(planned, "5"))
    assert lanes(planned) == ["123", "45"] and planned.line == lamp()
    assert planned.document.plan is planned.document.project.edited_plan


def test_a_move_that_the_plan_refuses_can_take_tasks_along(planned):
    planned.drag(planned.at("2"), before(planned, "5"))
    assert planned.stack.count() == 0 and "With task 3 'Shade' taken along" in planned.page.diagram.hint.text()
    assert planned.page.diagram.hint.text().startswith("Refused")
    with planned.one_step():
        planned.press("Take along (Enter)")
    assert lanes(planned) == ["14", "235"]


def test_a_selected_task_shows_its_links_to_other_stations(today):
    def drawn():
        drawing = today.view.drawing
        return {
            "".join(map(drawing.outline.name, a))
            for a, r in zip(drawing.outline.links, drawing.routes, strict=True)
            if r
        }

    assert drawn() == {"12", "14", "35"}
    today.select("5")
    assert drawn() == {"12", "14", "35", "45"}


def test_a_line_with_partial_precedences_opens_by_station_with_links_apart_from_mere_order(hand):
    tasks = tuple(task if task.id == "2" else task.without("predecessors") for task in running_lamp().tasks)
    hand.open(running_lamp(tasks=tasks, precedences="partial"))
    drawing = hand.view.drawing
    kinds = {
        "".join(map(drawing.outline.name, a)): o for a, o in zip(drawing.outline.links, drawing.is_order, strict=True)
    }
    assert lanes(hand) == ["124", "35"] and kinds == {"12": False, "24": True, "43": True, "35": True}
    hand.select("4")
    assert "by today's order, follows" in hand.page.diagram.neighbours.text()
    hand.open(running_lamp())
    assert hand.page.diagram.view_choice.currentText() == "By links"


def test_a_task_added_to_the_first_station_after_a_drag_does_not_become_its_first(today):
    today.drag(today.at("4"), before(today, "2"))
    today.document.edit_line("Add", add_tasks(today.line, [Task("6", "Label", (1.0, 1.0), current=1)]))
    assert lanes(today) == ["1462", "35"]


def test_filling_an_empty_first_station_leaves_the_order_of_the_next(hand):
    tasks = tuple(Task(name, "", (1.0, 1.0), current=2, current_step=3 - row) for row, name in enumerate("123"))
    hand.open(running_lamp(tasks=tasks))
    hand.choose("Show the diagram", "By station: today")
    assert lanes(hand) == ["", "321"]
    hand.select("1")
    hand.keys("Ctrl+Up")
    assert lanes(hand) == ["1", "32"]


def test_a_loop_in_the_links_neither_hides_todays_order_nor_lets_a_drag_undo_it(today):
    today.drag(today.at("4"), before(today, "2"))
    today.document.edit_line("Loop", change_tasks(today.line, {"5"}, predecessors=("3", "4", "5")))
    assert lanes(today) == ["142", "35"]
    with today.one_step():
        today.drag(today.at("3"), today.at("2") + QPoint(40, 0))
    today.document.edit_line("Mend", change_tasks(today.line, {"5"}, predecessors=("3", "4")))
    assert lanes(today) == ["1423", "5"]


def test_a_closed_stations_name_keeps_its_spelling(hand):
    hand.open(running_lamp(stations=(Station(1),), closed_stations=(Station(2, name="OP20", stood_after=1),)))
    hand.choose("Show the diagram", "By station: today")
    hand.drag(hand.at("4"), before(hand, "5"))
    assert hand.stack.undoText().endswith("to OP20 (closed) today")


def test_nothing_shows_between_the_heads_of_two_lanes(today):
    image = QImage(int(LANE_HEAD), int(2 * LANE_HEIGHT), QImage.Format.Format_RGB32)
    image.fill(under := QColor("magenta"))
    with QPainter(image) as painter:
        paint_lane_heads(painter, today.view.drawing, today.document.theme, 1.0, QRectF(image.rect()))
    assert all(image.pixelColor(1, y) != under for y in range(image.height()))


def add_before(hand, name):
    with hand.one_step():
        QTest.mouseDClick(
            hand.view, LEFT, pos=QPoint(round(hand.box(name).left() - 20 * hand.view.zoom), hand.at(name).y())
        )
        hand.keys("Esc")


def test_a_double_click_adds_a_task_at_that_place_in_todays_line(today):
    add_before(today, "2")
    assert lanes(today) == ["1624", "35"]


def test_a_double_click_adds_a_task_at_that_place_in_the_plan(planned):
    add_before(planned, "2")
    assert lanes(planned) == ["16234", "5"] and not planned.document.is_out_of_date(planned.document.plan)


def test_a_plan_that_keeps_todays_order_takes_a_new_task_too(hand):
    hand.open(running_lamp(precedences="partial"))
    hand.document.choose(as_staffed(hand.line))
    hand.choose("Show the diagram", "By station: chosen plan")
    add_before(hand, "2")
    assert lanes(hand) == ["1624", "35"]


def test_a_plans_lanes_mark_moved_tasks_and_show_times_as_soon_as_names(today, monkeypatch):
    today.document.choose(score(today.line.instance, [0, 0, 1, 1, 1], [0, 1, 0]))
    today.choose("Show the diagram", "By station: chosen plan")
    written = []
    monkeypatch.setattr(Writer, "write", lambda _, text, x, *style: written.append(text) or x)
    today.view.centre_on(today.view.contents().center(), today.view.levels.names)
    image = today.view.grab().toImage()
    fills = {name: image.pixelColor(today.at(name)).name() for name in "12345"}
    assert len({fills[name] for name in "1235"}) == 1 and fills["4"] != fills["1"]
    assert "5–15 s" in written and "amber has moved" in today.page.diagram.hint.text()


def test_a_task_for_two_is_dragged_by_either_of_its_boxes_in_a_plan(hand):
    own = {"4": {"persons": 2}, "3": {"current_worker": "right"}}
    tasks = tuple(replace(task, **{"current_worker": "left"} | own.get(task.id, {})) for task in running_lamp().tasks)
    hand.open(running_lamp(tasks=tasks, workers_per_station=2))
    hand.document.choose(as_staffed(hand.line))
    hand.choose("Show the diagram", "By station: chosen plan")
    assert lanes(hand) == ["124", "4", "5", "3"]
    for box, target in ((2, "5"), (3, "3")):
        start = hand.view.to_pixels.map(hand.view.drawing.box(box).center()).toPoint()
        with hand.one_step():
            hand.drag(start, before(hand, target))
        assert lanes(hand)[:2] == ["12", ""] and lanes(hand)[box] == f"4{target}" and "4" in lanes(hand)[5 - box]
        hand.keys("Ctrl+Z")
