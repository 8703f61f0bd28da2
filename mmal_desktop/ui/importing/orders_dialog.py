"""The preview of a list of orders."""

from PySide6.QtWidgets import QWidget

from mmal_desktop.analysis.orders.loading import Match
from mmal_desktop.common.errors import InputError
from mmal_desktop.common.words import counted, listed
from mmal_desktop.files.choices import Preview
from mmal_desktop.files.orders.columns import ORDER_ROLES
from mmal_desktop.files.orders.models import with_ordered_models
from mmal_desktop.files.orders.reading import OrderReading, preview_orders
from mmal_desktop.files.source import Source
from mmal_desktop.orders.order_list import OrderList
from mmal_desktop.ui.dialogs import meanwhile
from mmal_desktop.ui.importing.notes import Note, warnings_then_notes
from mmal_desktop.ui.importing.preview import PreviewDialog
from mmal_desktop.ui.state.document import Document


class OrdersDialog(PreviewDialog):
    def __init__(self, parent: QWidget, document: Document, source: Source) -> None:
        super().__init__(parent, document.theme, source, ORDER_ROLES)
        self.setWindowTitle(f"Import orders from {source.name}")
        self._line, self._told_of_line = document.line, list[str]()
        self._lay_out({}, [], [])
        self._change()
        self._focus_first()

    def _previewed(self) -> Preview:
        def read() -> tuple[Preview, list[str]]:
            seen = preview_orders(self._source, self._line, self._choices)
            return seen, self._misfits(seen.orders) if seen.orders else []

        seen, self._told_of_line = meanwhile(read)
        return seen

    def _show(self) -> None:
        seen = self._preview
        assert seen is not None
        notes = [Note("error", problem.message, problem.cell) for problem in seen.problems]
        told = *self._told_of_line, *seen.warnings
        notes += warnings_then_notes(told, seen.harmless)
        outcome = OrderReading(seen.orders) if seen.orders else None
        self._tell(outcome, _gist(seen.orders) if seen.orders else "", notes, seen.questions)

    def _misfits(self, orders: OrderList) -> list[str]:
        """They bar no import, since orders can also be sequenced without the line, or come before theirs."""
        if not self._line.tasks:
            return []
        line, told = with_ordered_models(self._line, orders)
        try:
            Match(orders, line).variants()
        except InputError as error:
            told += error.messages
        return told


def _gist(orders: OrderList) -> str:
    parts = (
        counted(len(orders.orders), "order"),
        f"{counted(len(orders.models), 'model')} ({listed(name[:24] for name in orders.models)})"
        if orders.models
        else "",
        counted(len(orders.options), "option"),
        counted(len(orders.colours), "colour") if orders.colours else "",
    )
    return "; ".join(filter(None, parts))
