import pytest

from mmal_desktop.ui.front.page import TradeOffsPage
from mmal_desktop.ui.state.runner import Runner


@pytest.fixture
def runner(document):
    runner = Runner(document)
    yield runner
    runner.shut_down()


@pytest.fixture
def page(qtbot, document, runner):
    page = TradeOffsPage(document, runner)
    qtbot.addWidget(page)
    page.resize(1366, 660)
    page.show()
    page.details_button.setChecked(True)
    return page
