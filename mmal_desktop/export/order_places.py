"""The user's own columns of an order list, with the locks, holds and launches as they are now.

An export is read again for the next change of plan, which must not undo the last.
"""

from mmal_desktop.analysis.orders.sequencing import Sequencing
from mmal_desktop.files.cells import time_text
from mmal_desktop.files.orders.columns import header_role
from mmal_desktop.files.table.frame import is_flag, is_mark
from mmal_desktop.model.orders import Order

Cell = float | str

_TITLES = {"launched": "Launched", "fixed": "Locked", "earliest": "Earliest place", "latest": "Latest place"}


def own_columns(found: Sequencing) -> list[tuple[str, list[Cell]]]:
    """Each header with its cells. A column is added where the list has none for what must be said."""
    orders = found.orders
    columns = [(header, [order.cells[at] for order in found.in_turn]) for at, header in enumerate(orders.headers)]
    for role, title in _TITLES.items():
        own = next((cells for name, cells in columns if header_role(name) == role and name not in orders.options), None)
        given = zip(own or [""] * len(found.places), found.in_turn, strict=True)
        cells = [_now(role, cell, order, place, orders.launched) for place, (cell, order) in enumerate(given, 1)]
        if own:
            own[:] = cells
        elif any(cells):
            columns.append((title, cells))
    return columns


def _now(role: str, cell: Cell, order: Order, place: int, launched: int) -> Cell:
    """The user's own cell, wherever it still holds."""
    text = time_text(cell)
    blank = cell if is_flag(text) and not is_mark(text) else ""
    if role == "launched":
        return blank if place > launched else cell if is_mark(text) else "x"
    if role == "fixed":
        # A 1 may be a mark or a place.
        holds = cell == place or (isinstance(cell, str) and is_mark(text))
        return blank if not order.is_fixed else cell if holds else "x"
    if order.is_fixed:
        holds = not isinstance(cell, str) and (cell <= place if role == "earliest" else cell >= place)
        return cell if holds else blank
    return (order.earliest if role == "earliest" else order.latest) or blank
