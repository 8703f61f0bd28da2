import gc
import itertools
from types import SimpleNamespace

import pytest

from mmal_desktop.ui import collector


@pytest.fixture
def collected(qapp, monkeypatch):
    """The generations that so many checks collect, with so much work between two of them."""

    def run(checks, work, counts):
        generations = []
        monkeypatch.setattr(collector, "time", SimpleNamespace(process_time=itertools.count(0, work).__next__))
        monkeypatch.setattr(gc, "disable", lambda: None)
        monkeypatch.setattr(gc, "get_threshold", lambda: (700, 10, 10))
        monkeypatch.setattr(gc, "get_count", lambda: counts)
        monkeypatch.setattr(gc, "collect", generations.append)
        own = collector.Collector()
        own.timer.stop()
        for _ in range(checks):
            own.check()
        return generations

    return run


@pytest.mark.parametrize(("work", "checks", "is_collected"), [(0.0, 10, True), (0.1, 1000, False), (0.1, 1300, True)])
def test_a_full_collection_waits_for_a_pause_but_not_for_ever(collected, work, checks, is_collected):
    generations = collected(checks, work, (701, 11, 11))
    assert (2 in generations) == is_collected and 1 in generations


def test_many_young_objects_are_passed_on_in_small_lots(collected):
    assert collected(6, 0.1, (12_000, 1, 1)) == [0, 0, 1, 0, 0, 1]
