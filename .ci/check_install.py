"""Installs the project into a fresh environment outside the checkout, where it must open its example and optimise it.

python .ci/check_install.py wheel|git
"""

import json
import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

PRESS_OPTIMISE = """
import json
from PySide6.QtCore import QTimer
from mmal_desktop.bundled import INSTANCES
from mmal_desktop.ui.start import create_application, open_window

application, window = create_application(), open_window(None)
document = window.document
document.front_changed.connect(window.runner.stop)
document.plan_changed.connect(lambda: application.exit(0))
QTimer.singleShot(300_000, lambda: application.exit(1))
QTimer.singleShot(0, window.runner.start_action.trigger)
failed = application.exec()
window.shut_down()
assert not failed and len(document.plan.assignment) == len(document.line.tasks) > 0
print(json.dumps(str(INSTANCES / "e-bike.csv")))
"""


def main(source):
    with tempfile.TemporaryDirectory(prefix="mmal 설치 ") as name:
        folder = Path(name).resolve()
        settings = {"MMAL_CACHE_DIR": str(folder / "cache"), "MMAL_STATE_DIR": str(folder / "state")}
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            settings["QT_QPA_PLATFORM"] = "offscreen"

        def run(*command):
            return subprocess.run(command, cwd=folder, env=os.environ | settings, check=True, stdout=subprocess.PIPE)

        target = f"git+{ROOT.as_uri()}"
        if source == "wheel":
            run(sys.executable, "-m", "build", "--quiet", "--wheel", "--outdir", folder, ROOT)
            target = next(folder.glob("*.whl"))
        venv.create(folder / "env", with_pip=True)
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        run(
            programs / "python",
            "-m",
            "pip",
            "install",
            "--quiet",
            "--no-compile",
            "--disable-pip-version-check",
            target,
        )
        example = Path(json.loads(run(programs / "python", "-c", PRESS_OPTIMISE).stdout))
        if folder not in example.parents:
            sys.exit(f"The example came from {example}, not from the installed package.")
        plans = json.loads(run(programs / "mmal", "solve", example, "--generations", "2", "--json").stdout)["solutions"]
        print(f"Installed from {source}: the window optimised its example, and mmal solve found {len(plans)} plans.")


if __name__ == "__main__":
    main(*sys.argv[1:])
