"""Sets up MMAL Desktop in .venv, then runs it. Needs only Python's standard library.

python run.py              open the app
python run.py ARGUMENTS    run `mmal ARGUMENTS`, such as `solve instances/e-bike.csv`
python run.py test         run the tests; further arguments go to pytest
python run.py setup        only set up, with the tools for development
"""

import hashlib
import os
import re
import runpy
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
STAMP = VENV / "installed-from.txt"
OLDEST_PYTHON = (3, 11)


def main(arguments):
    if sys.version_info < OLDEST_PYTHON:
        return run([newer_python(), __file__, *arguments])
    task = arguments[0] if arguments else ""
    developing = task in ("test", "setup")
    install_package(developing)
    opens_window = not arguments or (len(arguments) == 1 and Path(task).is_file())
    if (developing or opens_window) and not install_system_libraries(opens_window):
        return 2
    if task == "setup":
        return 0
    os.environ["PATH"] = str(PROGRAMS) + os.pathsep + os.environ.get("PATH", "")
    if task == "test":
        os.chdir(ROOT)
        return run([PYTHON, "-m", "pytest", *arguments[1:]])
    return run([PROGRAMS / "mmal", *arguments])


def newer_python():
    for minor in range(20, OLDEST_PYTHON[1] - 1, -1):
        found = shutil.which(f"python3.{minor}")
        if found and works(found, "-V"):
            return found
    sys.exit(f"MMAL Desktop needs Python 3.11 or later, and this is {sys.version.split()[0]}. See python.org.")


def install_package(developing):
    """Install unless this pyproject.toml was installed from this folder, with the extras that are needed."""
    source = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    installed = STAMP.read_text(encoding="ascii").split() if STAMP.is_file() and PYTHON.exists() else []
    if source in installed and ("dev" in installed or not developing):
        return
    say("Setting up in .venv. The first time takes a few minutes.")
    if not works(PYTHON, "-m", "pip", "--version"):
        make_environment()
    # The search needs none of the window's libraries, so it compiles while they are fetched.
    pip_install(*libraries_without_qt())
    compiler = start([PYTHON, "-m", "mmal_desktop.solver.compiling.warmup"])
    try:
        pip_install("--editable", ".[dev]" if developing else ".")
        STAMP.write_text(f"{source} dev" if developing else source, encoding="ascii")
        say("Compiling the search for this computer.")
        compiler.wait()  # If it failed, the first search compiles again and says why.
    finally:
        compiler.kill()


def libraries_without_qt():
    import tomllib  # An older Python has none, and must get as far as `newer_python`.

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [name for name in project["dependencies"] if not re.search("qt|pyside", name, re.IGNORECASE)]


def pip_install(*arguments):
    if not succeeds([PYTHON, "-m", "pip", "install", "--disable-pip-version-check", *arguments]):
        sys.exit("The installation failed; pip's message is above. Check the network connection, then try again.")


def make_environment():
    create = [sys.executable, "-m", "venv", "--clear", VENV]
    # Debian and Ubuntu ship Python without the part that puts pip into an environment.
    package = f"python3.{sys.version_info[1]}-venv"
    if not works(sys.executable, "-c", "import ensurepip") and shutil.which("apt-get"):
        steps = [["apt-get", "update"], ["apt-get", "install", "-y", package]]
        if not as_root(steps):
            sys.exit(f"Python cannot make an environment yet. Run:\n\n    sudo apt-get install {package}\n")
    if not succeeds(create):
        sys.exit(f"Could not make {VENV}. Copy this folder to a place that you can write to, then try again.")


def install_system_libraries(opens_window):
    """Whether it makes sense to go on. Without a display `mmal` itself explains that no window can open."""
    system = runpy.run_path(str(ROOT / "mmal_desktop" / "ui" / "system.py"))
    if opens_window and not system["has_display"]():
        return True
    x11 = system["uses_x11"]()
    missing = system["missing_libraries"](x11=x11)
    if missing:
        as_root(system["install_commands"](missing))
        missing = system["missing_libraries"](x11=x11)
    if missing:
        say(system["library_advice"](missing))
    return not missing


def as_root(steps):
    """Run the steps if that needs no password. Only the last must succeed: one stale source fails an update."""
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not steps or (prefix and not works(*prefix, "true")):
        return False
    say("Installing system packages.")
    os.environ["DEBIAN_FRONTEND"] = "noninteractive"
    results = [succeeds([*prefix, *step]) for step in steps]
    return results[-1]


def works(*command):
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except OSError:
        return False


def succeeds(command):
    # Standard output is kept for results, which a script may be reading.
    return subprocess.run(command, cwd=ROOT, stdout=sys.stderr).returncode == 0


def start(command):
    quiet = subprocess.DEVNULL
    return subprocess.Popen(command, cwd=ROOT, stdin=quiet, stdout=quiet, stderr=quiet)


def run(command):
    command = [str(part) for part in command]
    if os.name != "nt":
        os.execv(command[0], command)
    # Ctrl-C reaches the child too, which prints what it has found and then ends.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run(command).returncode


def say(text):
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
