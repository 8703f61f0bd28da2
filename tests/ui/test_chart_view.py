import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from mmal_desktop.charts import canvas
from mmal_desktop.charts.theme import DARK, LIGHT
from mmal_desktop.ui.chart_view import ChartView


@pytest.fixture
def view(qtbot, document):
    view = ChartView(document, "Loads")
    qtbot.addWidget(view)
    view.resize(400, 300)
    return view


def bars(plot, theme):
    plot.addItem(pg.BarGraphItem(x=range(60), height=[1e8 * (n + 1) for n in range(60)], width=0.8))
    canvas.set_title(plot, "<b>x</b>", theme, "A&B")
    canvas.set_legend(plot, [(canvas.BOX, theme.accent, "<i>y</i>")], theme)
    canvas.set_axis_title(plot, "bottom", "<u>z</u>", theme, "a remark that is far too long for the axis " * 3)
    canvas.set_tick_names(plot, "bottom", {n: f"Station {n}" for n in range(60)})


def test_it_draws_only_while_shown_and_follows_the_theme(view, document):
    themes = []
    view.show_chart(lambda plot, theme: themes.append(theme))
    view.redraw()
    assert themes == []
    view.show()
    document.set_theme(DARK)
    assert themes == [LIGHT, DARK]


def test_users_text_appears_as_typed(view):
    view.show()
    view.show_chart(bars)
    caption = view.plot.caption.text.toPlainText()
    assert all(text in caption for text in ("<b>x</b>", "A&B", "<i>y</i>"))
    assert view.plot.getAxis("bottom").label.toPlainText().strip() == "<u>z</u>"


def test_labels_have_room_before_the_first_painting(view):
    view.show()
    view.show_chart(bars)
    width_of = view.fontMetrics().horizontalAdvance
    assert view.plot.getAxis("left").width() > width_of("6,000,000,000")
    bottom = view.plot.getAxis("bottom")
    ((_, places),) = bottom.tickValues(*bottom.range, bottom.width())
    assert view.pixel_of(places[1], 0).x() - view.pixel_of(places[0], 0).x() > width_of("Station 59")


def test_a_click_comes_in_the_datas_coordinates(view, qtbot):
    view.show()
    view.show_chart(bars)
    with qtbot.waitSignal(view.clicked) as click:
        qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=view.pixel_of(30, 2e9))
    assert click.args == pytest.approx([30, 2e9], rel=0.02)


def test_a_chart_is_copied_by_key_and_saved_from_its_menu(view, qtbot, tmp_path):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    view.show()
    view.show_chart(bars)
    QApplication.clipboard().clear()
    qtbot.keyClick(view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().image().width() >= 1000

    for name, start in (("PNG", b"\x89PNG"), ("SVG", b"<?xml")):
        QApplication.sendEvent(
            view.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(9, 9), QPoint())
        )
        menu = QApplication.activePopupWidget()
        (action,) = (action for action in menu.actions() if name in action.text())
        qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        (dialog,) = (dialog for dialog in view.findChildren(QFileDialog) if dialog.isVisible())
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "chart"))
        dialog.accept()
        assert (tmp_path / f"chart.{name.lower()}").read_bytes().startswith(start)
    assert "&lt;b&gt;x&lt;/b&gt;" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


def test_a_picture_that_cannot_be_saved_says_why(view, document, qtbot, tmp_path):
    view.show_chart(bars)
    (tmp_path / "file").touch()
    with qtbot.waitSignal(document.said) as said:
        view.save_picture(tmp_path / "file" / "chart.png")
    assert "chart.png" in said.args[0]
    assert not said.args[0].startswith("Saved")


@pytest.mark.parametrize(("low", "high", "counts"), [(1e9, 9e9, False), (1e9, 1e9 + 3, False), (0, 2, True)])
def test_numbers_on_an_axis_keep_apart_and_counts_stay_whole(view, low, high, counts):
    def draw(plot, theme):
        plot.setXRange(low, high)
        if counts:
            canvas.set_whole_ticks(plot, "bottom")

    view.show()
    view.show_chart(draw)
    axis = view.plot.getAxis("bottom")
    ((step, values),) = axis.tickValues(*axis.range, axis.width())
    texts = axis.tickStrings(values, 1, step)
    assert [float(text.replace(",", "")) for text in texts] == pytest.approx(values, abs=1e-6, rel=0)
    assert view.pixel_of(values[1], 0).x() - view.pixel_of(values[0], 0).x() > view.fontMetrics().horizontalAdvance(
        texts[1]
    )
    assert not counts or texts == ["0", "1", "2"]
