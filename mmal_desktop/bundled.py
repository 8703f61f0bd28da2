"""Where the examples and resources are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "instances").is_dir() else _PACKAGE.parent

INSTANCES = _ROOT / "instances"
RESOURCES = _ROOT / "resources"
