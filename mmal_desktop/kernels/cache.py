"""Where compiled kernels are kept.

numba does not notice a change in a function that another file calls, so the folder is named by all the sources. The
name depends on nothing else about the installation, so the Windows installer can bring a folder that is already full.
"""

import getpass
import hashlib
import os
import secrets
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parents[1]
_READ_BY_KERNELS = (
    "solver/engine/ranges.py",
    "solver/additive/tuning.py",
    "common/noise.py",
    "problem/goals.py",
    "problem/moves.py",
)

SHIPPED = _PACKAGE / "solver" / "shipped"
"""Only the installer has this folder. Its kernels are for `SHIPPED_LEVEL`."""
SHIPPED_LEVEL = "x86-64-v3"
"""The processors that have AVX2, with the instructions below."""
_SHIPPED_NEEDS = "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"


@cache
def cache_folder() -> Path:
    """The shipped kernels' folder, or a writable one: under `MMAL_CACHE_DIR` or the user's cache, else temporary."""
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {os.environ.get('NUMBA_BOUNDSCHECK')}".encode())
    for source in [*(_PACKAGE / name for name in _READ_BY_KERNELS), *sorted(_PACKAGE.rglob("kernels/*.py"))]:
        digest.update(source.read_bytes())
    name = f"kernels-{digest.hexdigest()[:16]}"
    if uses_shipped():
        return SHIPPED / name
    preferred = Path(os.environ.get("MMAL_CACHE_DIR") or platformdirs.user_cache_path("mmal-desktop", appauthor=False))
    if _writable(preferred / name):
        return preferred / name
    # Cached kernels are code, so a folder in a shared place must be this user's alone.
    spare = Path(tempfile.gettempdir()) / f"mmal-desktop-{getpass.getuser()}"
    if _writable(spare) and _private(spare) and _writable(spare / name):
        return spare / name
    return Path(tempfile.mkdtemp(prefix="mmal-desktop-"))


def uses_shipped() -> bool:
    if not SHIPPED.is_dir() or os.environ.get("MMAL_CACHE_DIR"):
        return False
    from llvmlite import binding

    return all(map(binding.get_host_cpu_features().get, _SHIPPED_NEEDS))


def _writable(folder: Path) -> bool:
    # Not by tempfile: on Windows it takes "access denied" for a name in use, and tries two billion others.
    probe = folder / f"probe-{secrets.token_hex(6)}"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        probe.mkdir()
        probe.rmdir()
    except OSError:
        return False
    return True


def _private(folder: Path) -> bool:
    status = folder.lstat()
    return sys.platform == "win32" or (status.st_uid == os.getuid() and not status.st_mode & 0o077)
