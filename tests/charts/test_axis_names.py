"""Names along an axis are left out only where two rows are too few."""

import pytest
from PySide6.QtGui import QFontMetricsF

from mmal_desktop.charts.canvas import new_plot, set_tick_names, settle
from mmal_desktop.charts.theme import LIGHT


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize(("room", "lowered"), [(1.5, 0), (0.8, 4)])
def test_long_names_take_a_second_row(room, lowered):
    plot, names = new_plot(LIGHT), {float(at): f"ST0{at}+ST0{at + 1}" for at in range(1, 9)}
    axis = plot.getAxis("bottom")
    plot.resize(8 * room * QFontMetricsF(axis.font()).horizontalAdvance(names[1]) + 50, 300)
    plot.vb.setRange(xRange=(0.5, 8.5), padding=0)
    set_tick_names(plot, "bottom", names)
    settle(plot)
    ((_, places),) = axis.tickValues(0.5, 8.5, axis.width())
    shown = axis.tickStrings(places, 1, 1)
    assert [text.strip() for text in shown] == list(names.values())
    assert sum(text.startswith("\n") for text in shown) == lowered
