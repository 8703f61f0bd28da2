"""The least relief for a number of moves may overload a worker, and a plan that holds may do so only just."""

from dataclasses import replace

import pyqtgraph as pg

from mmal_desktop.charts.canvas import new_plot
from mmal_desktop.charts.front_moves import draw_moves
from mmal_desktop.charts.theme import PRINT
from mmal_desktop.line.line import Line
from mmal_desktop.line.pace import Takt
from mmal_desktop.plans.front import Front
from mmal_desktop.plans.scoring import score
from mmal_desktop.problem.tasks import Task
from mmal_desktop.wording.answer import answer
from mmal_desktop.wording.picks import why_missed, why_picked

TASKS = tuple(Task(str(n), times=(time,), current=1) for n, time in enumerate((84.0, 10.0, 30.0, 30.0)))
LINE = Line(tasks=TASKS, unit="s", takt=Takt("typed", 100.0), goal="relief", variation=0.08).with_station_count(2)
LINE = replace(LINE, conveyor=replace(LINE.conveyor, station_length=1.0))


def front_of(*moves):
    plans = [score(LINE.instance, [0] * (4 - count) + [1] * count, [0]) for count in moves]
    return Front.of(LINE.instance, plans[::-1], by_moves=tuple(plans))


def drawn(qtbot, front, name=None):
    plot = new_plot(PRINT)
    widget = pg.PlotWidget(plotItem=plot)
    qtbot.addWidget(widget)
    draw_moves(plot, front, PRINT)
    dots = next(item for item in plot.items if isinstance(item, pg.ScatterPlotItem) and item.name() == name)
    return plot.viewRange()[1], [
        (dot.pos().x(), dot.brush().color() == pg.mkColor(PRINT.accent)) for dot in dots.points()
    ]


def test_only_a_plan_that_holds_has_a_filled_dot(qtbot):
    assert drawn(qtbot, front_of(0, 1, 2))[1] == [(0, False), (1, False), (2, True)]


def test_a_plan_that_holds_is_drawn_beside_the_one_with_as_many_moves_that_does_not(qtbot):
    holding = score(LINE.instance, [1, 1, 0, 0], [0])
    missing = score(LINE.instance, [0, 1, 1, 0], [0])
    front = Front.of(LINE.instance, [holding], by_moves=(missing,), holding_by_moves=(holding,))
    assert drawn(qtbot, front)[1] == [(2, False), (2, True)]


def test_a_number_of_moves_that_gains_nothing_has_a_mark_of_its_own(qtbot):
    assert drawn(qtbot, front_of(0, 2), "no gain")[1] == [(1, False)]


def test_the_axis_starts_at_zero_where_much_relief_is_left(qtbot):
    low, high = drawn(qtbot, front_of(0, 1))[0]
    assert -0.05 * high < low < 0


def test_the_reason_names_a_safer_plan_where_the_recommended_one_only_just_holds():
    front = front_of(0, 2, 3)
    assert answer(front.recommended()).verdict == "only just"
    assert why_picked(front, "recommended").endswith(" This one only just holds. A plan with 3 moves is safer.")
    assert "safer" not in why_picked(front_of(0, 2), "recommended") + why_picked(front_of(0, 3), "recommended")


def test_the_legend_says_why_a_plan_misses_the_takt():
    overloaded, tight = (score(LINE.instance, places, [0]) for places in ([0, 0, 0, 1], [0, 0, 1, 1]))
    strict = score(replace(LINE, allowance=0.0).instance, tight.assignment, [0])
    assert (why_missed([overloaded]), why_missed([strict])) == ("an overloaded worker", "too much relief")
    assert why_missed([strict, overloaded]) == "an overloaded worker or too much relief"
