import pytest
from PySide6.QtCore import QLocale

from tests.ui.line.helpers import Hand, lamp


@pytest.fixture
def hand(qtbot):
    before = QLocale()
    QLocale.setDefault(QLocale("en_GB"))
    hand = Hand()
    hand.open(lamp())
    yield hand
    hand.close()
    qtbot.wait(0)
    QLocale.setDefault(before)
