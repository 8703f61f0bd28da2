import gc
import itertools
from types import SimpleNamespace

import pytest

from mmal_desktop.ui import collector


@pytest.mark.parametrize(("work", "count", "is_collected"), [(0.0, 11, True), (0.1, 11, False), (0.1, 101, True)])
def test_a_full_collection_waits_for_a_pause_but_not_for_ever(qapp, monkeypatch, work, count, is_collected):
    generations = []
    monkeypatch.setattr(collector, "time", SimpleNamespace(thread_time=itertools.count(0, work).__next__))
    monkeypatch.setattr(gc, "disable", lambda: None)
    monkeypatch.setattr(gc, "get_threshold", lambda: (700, 10, 10))
    monkeypatch.setattr(gc, "get_count", lambda: (701, 11, count))
    monkeypatch.setattr(gc, "collect", generations.append)
    own = collector.Collector()
    own.timer.stop()
    for _ in range(10):
        own.check()
    assert (2 in generations) == is_collected and 1 in generations
