"""Whether the window's memory stays flat in a long run on the 111-task example, while a user keeps choosing plans.

python benchmarks/memory.py [--seconds 600]
"""

import argparse
import os
import random
import statistics
import sys
import tempfile
from dataclasses import replace

import psutil

PARTS, MOST_GROWTH = 10, 1.05


def megabytes_through_a_run(seconds):
    from PySide6.QtCore import QTimer

    from mmal_desktop.ui.examples import EXAMPLES
    from mmal_desktop.ui.start import create_application, open_window

    application = create_application()
    window = open_window(None)
    window.showNormal()
    window.resize(1366, 768)
    window.files.open_example(EXAMPLES[2])
    document, runner, chance, samples = window.document, window.runner, random.Random(1), []
    document.show(replace(document.project, settings=replace(document.project.settings, time_limit=seconds)))

    def tick():
        if not runner.running:
            application.exit()
        elif front := document.front:
            document.choose(front[chance.randrange(len(front))])
            samples.append(psutil.Process().memory_info().rss / 1024**2)

    timer = QTimer(interval=min(500, round(seconds * 1000 / PARTS / 3)))
    timer.timeout.connect(tick)
    timer.start()
    runner.start()
    application.exec()
    window.shut_down()
    return samples


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seconds", type=float, default=600.0, help="length of the run")
    arguments = parser.parse_args()
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MMAL_STATE_DIR"] = folder
        samples = megabytes_through_a_run(arguments.seconds)
    size = len(samples)
    parts = [statistics.median(samples[size * part // PARTS : size * (part + 1) // PARTS]) for part in range(PARTS)]
    print("Resident MB in each tenth of the run:", " ".join(f"{part:.0f}" for part in parts))
    # The front and the replay's sample fill up at first; both have a fixed greatest size.
    growth = parts[-1] / parts[2]
    print(
        f"Last tenth / third tenth: {growth:.3f} (target {MOST_GROWTH}: {'met' if growth <= MOST_GROWTH else 'MISSED'})"
    )
    sys.exit(0 if growth <= MOST_GROWTH else 1)
