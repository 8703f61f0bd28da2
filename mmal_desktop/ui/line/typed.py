"""Numbers as the user types them. The computer's own decimal mark settles whether 1,237 is over a thousand."""

import math

from PySide6.QtCore import QLocale

from mmal_desktop.files.cells import DecimalMark, doubtful_mark, parse_number, parse_time
from mmal_desktop.model.errors import InputError


def typed_number(text: str, least: float = 0.0, most: float = 1e12, *, whole: bool = False) -> float:
    value = parse_number(text.removesuffix("%"), _decimal_mark())
    if value is None or not least <= value <= most or (whole and value != math.floor(value)):
        span = f"from {least:,g} " + (f"to {most:,g}" if most < 1e9 else "up")
        raise InputError(f"'{text[:40]}' is not a {'whole ' if whole else ''}number {span}.")
    return value


def typed_share(text: str) -> float:
    """92% and 92 are the same, and so is 0.92, as a spreadsheet holds it."""
    value = typed_number(text, 0.1, 100)
    return value if value <= 1 and "%" not in text else value / 100


def number_text(value: float | None) -> str:
    """With the computer's own decimal mark, so that `typed_number` reads it back."""
    return "" if value is None else f"{value:.12g}".replace(".", _decimal_mark())


def _decimal_mark() -> DecimalMark:
    return "," if QLocale().decimalPoint() == "," else "."


def typed_time(text: str, unit: str | None) -> float | str:
    """A point is always a decimal mark here, since that is how times are shown."""
    grouped = doubtful_mark(text) == "," != _decimal_mark()
    return parse_time(text.replace(",", "") if grouped else text, unit)
