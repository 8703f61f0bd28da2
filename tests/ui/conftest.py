import gc
import sys
import threading
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QThread

from mmal_desktop.charts.theme import LIGHT
from mmal_desktop.solver.compiling import warmup
from mmal_desktop.ui.appearance import apply_theme
from mmal_desktop.ui.state.document import Document


@pytest.fixture(scope="session", autouse=True)
def _styled(qapp):
    apply_theme(LIGHT)
    yield
    # The offscreen platform frees its clipboard after Python has ended, which crashes on data that Python made.
    qapp.clipboard().clear()


@pytest.fixture(autouse=True)
def state_folder(tmp_path_factory, monkeypatch):
    """Preferences, recovery copies and the log of this test alone. Child processes inherit it."""
    folder = tmp_path_factory.mktemp("state")
    monkeypatch.setenv("MMAL_STATE_DIR", str(folder))
    return folder


@pytest.fixture(autouse=True)
def _no_leaked_threads(monkeypatch):
    started, start = [], QThread.start

    def recording_start(thread, *args):
        started.append(thread)
        start(thread, *args)

    monkeypatch.setattr(QThread, "start", recording_start)
    before = set(threading.enumerate())
    yield
    leaked = [thread for thread in started if thread.isRunning()]
    for thread in leaked:
        if hasattr(thread, "stop"):
            thread.stop.set()
        thread.wait(20_000)
    plain = [t for t in set(threading.enumerate()) - before if not t.daemon and t.is_alive()]
    # Widgets must be freed on this thread, not by a collection that a later test's worker sets off.
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    assert not leaked + plain, "threads outlived the test"


@pytest.fixture
def document(qapp):
    return Document()


@pytest.fixture(scope="session")
def kernels():
    """Compiled and loaded, so that no wait in a test has to cover the first compile."""
    warmup.load(~warmup.Kernels(0))


@pytest.fixture
def cold_cache(kernels, monkeypatch, tmp_path):
    """A first compile whose child process lasts until `.finish()`."""
    signal = tmp_path / "compiled"
    wait = "import os, sys, time\nwhile not os.path.exists(sys.argv[1]): time.sleep(0.01)"
    monkeypatch.setattr(warmup, "is_compiled", lambda _: False)
    monkeypatch.setattr(warmup, "COMPILE_COMMAND", [sys.executable, "-c", wait, str(signal)])
    return SimpleNamespace(finish=signal.touch)
