import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture
def short_generations(monkeypatch):
    """For a count or a sweep of a small line. It makes scores of searches, of which a whole generation is too long."""
    monkeypatch.setattr("mmal_desktop.solver.engine.driver.JOBS_A_GENERATION", 2)


@pytest.fixture(scope="session")
def shared():
    """The folder of benchmark data beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the shared data folder is absent")
    return folder
