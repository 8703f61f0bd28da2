from PySide6.QtWidgets import QWidget

from mmal_desktop.ui.lazy import WhenShown


def test_a_hidden_view_redraws_once_when_shown(qtbot, document):
    view, redraws = QWidget(), []
    qtbot.addWidget(view)
    WhenShown(view, lambda: redraws.append(view.isVisible()), document.front_changed)
    document.show_front(None)
    document.show_front(None)
    assert redraws == []
    view.show()
    document.show_front(None)
    view.hide()
    view.show()
    assert redraws == [True, True]
