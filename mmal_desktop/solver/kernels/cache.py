"""Where compiled kernels are kept.

numba does not notice a change in a function that another file calls, so the folder is named by all the sources.
"""

import getpass
import hashlib
import os
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

_READ_BY_KERNELS = "problem.py", "ranges.py", "balancing/tuning.py", "../model/noise.py", "../model/objectives.py"


@cache
def cache_folder() -> Path:
    """A writable folder: under `MMAL_CACHE_DIR` or the user's cache folder, or failing that a temporary one."""
    solver = Path(__file__).resolve().parents[1]
    digest = hashlib.sha256(f"{solver} {sys.version} {version('numba')} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    for source in [*(solver / name for name in _READ_BY_KERNELS), *sorted(solver.rglob("kernels/*.py"))]:
        digest.update(source.read_bytes() + str(source.stat().st_mtime).encode())
    name = f"kernels-{digest.hexdigest()[:16]}"
    preferred = Path(os.environ.get("MMAL_CACHE_DIR") or platformdirs.user_cache_path("mmal-desktop", appauthor=False))
    if _writable(preferred / name):
        return preferred / name
    # Cached kernels are code, so a folder in a shared place must be this user's alone.
    spare = Path(tempfile.gettempdir()) / f"mmal-desktop-{getpass.getuser()}"
    if _writable(spare) and _private(spare) and _writable(spare / name):
        return spare / name
    return Path(tempfile.mkdtemp(prefix="mmal-desktop-"))


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _private(folder: Path) -> bool:
    status = folder.lstat()
    return sys.platform == "win32" or (status.st_uid == os.getuid() and not status.st_mode & 0o077)
