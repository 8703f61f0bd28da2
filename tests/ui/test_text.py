from PySide6.QtGui import QAction, QTextDocumentFragment

from mmal_desktop.ui.text import no_mnemonic, plain_label, tooltip


def test_markup_stays_text(qapp):
    assert QTextDocumentFragment.fromHtml(tooltip("<b>x</b> A&B")).toPlainText() == "<b>x</b> A&B"
    assert plain_label("<b>x</b>").sizeHint().width() > 3 * plain_label("x").sizeHint().width()
    assert QAction(no_mnemonic("A&B")).iconText() == "A&B"
