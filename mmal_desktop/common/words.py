"""Numbers and lists as users read them, the same on screen, on the command line and on paper."""

import itertools
import math
import re
from collections.abc import Container, Iterable

from mmal_desktop.common.noise import FIGURE_NOISE, NOISE

_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202d\u202e\ud800-\udfff\ufffe\uffff]")


def number(value: float) -> str:
    """About four significant digits, never in scientific notation, with rounding noise shown as 0."""
    if abs(value) < FIGURE_NOISE:
        return "0"
    if not math.isfinite(value):
        return str(value)
    text = f"{value:,.{decimals_of(value)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def decimals_of(value: float, digits: int = 4) -> int:
    """How many decimals give this value, which is not 0, so many digits. `number` gives four."""
    return max(0, digits - 1 - math.floor(math.log10(abs(value))))


def rounded(value: float, digits: int = 2) -> float:
    """To so many significant digits, for a figure that is no surer than that."""
    return float(f"{value:.{digits}g}")


def brief(value: float) -> float:
    """With three digits, or as a whole number. One as short as 12.25 stays as it is, since someone typed it so."""
    if not math.isfinite(value) or math.isclose(value, round(rounded(value, 4), 2), rel_tol=NOISE):
        return value
    return rounded(value, 3) if abs(value) < 100 else float(round(value))


def rounded_up(value: float) -> str:
    """As `number`, for a takt or a length that must still be enough when it is typed in."""
    scale = 10 ** decimals_of(value)
    return number(math.ceil(value * scale * (1 - NOISE)) / scale)


def money(amount: float) -> str:
    """With no currency, since it is whatever the wage is paid in."""
    return f"{amount:,.2f}" if abs(amount) < 100 else f"{amount:,.0f}"


def clock_text(minute: float) -> str:
    """'06:00', for so many minutes after midnight."""
    return "{:02}:{:02}".format(*divmod(round(minute), 60))


def printable(text: str) -> str:
    """Without what a terminal would obey and XML forbids. Line breaks stay, and a tab becomes a space."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\r" else "\ufffd", text)


def plural(noun: str, count: float) -> str:
    """The noun as it goes with this count."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {plural(noun, count)}"


def unused_name(name: str, taken: Container[str]) -> str:
    """The name, or if it is taken 'name (2)', 'name (3)' and so on."""
    names = (f"{name} ({count})" if count > 1 else name for count in itertools.count(1))
    return next(name for name in names if name not in taken)


def listed(names: Iterable[str], last: str = "and", most: int = 6) -> str:
    """'3', '3, 5 and 7', or the first few and how many more."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)
