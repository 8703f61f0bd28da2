"""What the cells of a skill matrix say: a pace, a plain mark for trained, or something that only the user can tell."""

import math
import re
from collections.abc import Iterable

from mmal_desktop.common.not_given import is_not_given
from mmal_desktop.files.cells import looks_like_date, parse_number
from mmal_desktop.files.sheets import Number

DATE = "DATE"
"""The one mark for all dates. They may be those of a training, or those on which it runs out."""
CROSSES = frozenset("X×☒")
TICKS = frozenset([*"✓✔☑✅√●•■⬤YJ", "YES", "JA", "OUI", "SI", "SÍ", "SIM", "TRUE", "OK", "TRAINED", "QUALIFIED"])
_NO = frozenset({"N", "NO", "NEIN", "NON", "NÃO", "FALSE", "UNTRAINED", "NOT TRAINED", "☐", "0", "0%"})
_PERCENT_FORMATS = 9, 10
"""Excel's numbers for its own."""
_LEAST_LEVEL, _LEAST_PERCENT = 2, 20
"""A bare number between these is no pace that anyone has: as a factor it is too quick, and in percent too slow."""
_QUARTERS = {0.25, 0.5, 0.75, 1.0}
"""Plants write four levels so, too."""
_RISING = "ILUO○◔◑◐◕●"


def mark_of(cell: str) -> str:
    """The same text for cells that say the same. It is blank for those that say 'not trained'."""
    if isinstance(cell, Number) and (cell.number_format in _PERCENT_FORMATS or "%" in str(cell.number_format)):
        cell = f"{100 * float(cell):.15g}%"
    text = " ".join(re.sub("[\ufe0e\ufe0f]", "", cell).replace("％", "%").upper().split())
    # A pace has no thousands, so any mark in it is the decimal one.
    if (amount := parse_number(text.removesuffix("%").replace(",", "."))) is not None:
        text = f"{amount:.15g}%" if text.endswith("%") else f"{amount:.15g}"
    elif looks_like_date(cell):
        return DATE
    return "" if text in _NO or is_not_given(text) else text


def amount_in(mark: str) -> float | None:
    amount = parse_number(mark.removesuffix("%"))
    return amount if amount is not None and math.isfinite(amount) else None


def is_word(mark: str) -> bool:
    """Whether it reads as a name or a remark, and not as a pace or a sign."""
    return len(mark) > 2 and amount_in(mark) is None and mark not in (*TICKS, DATE)


def sure_paces(marks: Iterable[str]) -> dict[str, float]:
    """For those of a matrix's marks that can mean only one thing, beside the others."""
    marks = set(marks) - {""}
    amounts = {mark: amount for mark in marks if (amount := amount_in(mark)) is not None}
    small = {mark: amount for mark, amount in amounts.items() if "%" not in mark and amount < _LEAST_PERCENT}
    is_lone_one = set(small) == {"1"} and any("%" not in mark for mark in amounts.keys() - small.keys())
    paces = {mark: float(f"{amount / 100:.15g}") for mark, amount in amounts.items() if mark not in small}
    if not is_lone_one and all(amount < _LEAST_LEVEL for amount in small.values()):
        paces |= small
    if set(paces.values()) == _QUARTERS:
        paces = {}
    # Beside a tick, a cross may well mean no, and beside unknown signs a dot is one level of several.
    signs = marks - paces.keys()
    if signs <= TICKS or signs <= CROSSES:
        paces |= dict.fromkeys(signs, 1.0)
    return paces | {"": 0.0}


def typed_pace(text: str) -> float | None:
    """0 for not trained, and None for what is no pace."""
    return sure_paces([mark_of(text)]).get(mark_of(text))


def in_rising_order(marks: Iterable[str]) -> list[str]:
    return sorted(marks, key=lambda mark: (amount_in(mark) or 0, _RISING.find(mark), mark))
