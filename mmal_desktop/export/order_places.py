"""The user's own columns of an order list, with the locks, holds and launches as they are now.

An export is read again for the next change of plan, which must not undo the last.
"""

from mmal_desktop.export.order_cells import OwnCell
from mmal_desktop.files.cells import parse_number
from mmal_desktop.files.orders.columns import header_role
from mmal_desktop.files.table.frame import is_flag, is_mark
from mmal_desktop.orders.order_list import CellType, Order, OrderList
from mmal_desktop.orders.sequencing import Sequencing

_TITLES = {"launched": "Launched", "fixed": "Locked", "earliest": "Earliest place", "latest": "Latest place"}


def own_columns(found: Sequencing) -> list[tuple[str, list[OwnCell]]]:
    """Each header with its cells. A column is added where the list has none for what must be said."""
    orders, firsts = found.orders, found.orders.earliest[found.places].tolist()
    columns = [(header, [_cell(order, at) for order in found.in_turn]) for at, header in enumerate(orders.headers)]
    for role, title in _TITLES.items():
        own = next((cells for name, cells in columns if header_role(name) == role and name not in orders.options), None)
        given = zip(own or [OwnCell("")] * len(found.places), found.in_turn, strict=True)
        cells = [
            _now(role, cell, order, place, orders.launched, firsts[place - 1])
            for place, (cell, order) in enumerate(given, 1)
        ]
        if own:
            own[:] = cells
        elif any(cell.value for cell in cells):
            columns.append((title, cells))
    return columns


def unused_place_titles(orders: OrderList) -> list[str]:
    """Of the columns that may be added."""
    roles = {header_role(name) for name in orders.headers if name not in orders.options}
    return [title for role, title in _TITLES.items() if role not in roles]


def _cell(order: Order, at: int) -> OwnCell:
    cell = OwnCell(order.cells[at], order.types[at] if order.types else CellType())
    return OwnCell(cell.value, cell.type, is_id=True) if cell.text == order.id else cell


def _now(role: str, cell: OwnCell, order: Order, place: int, launched: int, earliest: int) -> OwnCell:
    """The user's own cell, wherever it still holds. `earliest` counts the holds too."""
    if cell.value == "" and place > launched and not (earliest or order.latest):
        return cell
    text, number, mark = cell.text, parse_number(cell.text), OwnCell("x")
    blank = cell if is_flag(text) and not is_mark(text) else OwnCell("")
    if role == "launched":
        return blank if place > launched else cell if is_mark(text) else mark
    if role == "fixed":
        # A 1 may be a mark or a place.
        holds = is_mark(text) if number is None else number == place
        return blank if not order.is_fixed else cell if holds else mark
    if order.is_fixed:
        holds = number is not None and (number <= place if role == "earliest" else number >= place)
        return cell if holds else blank
    limit = (earliest or None) if role == "earliest" else order.latest
    return blank if limit is None else cell if number == limit else OwnCell(limit)
