"""The form in which a list of orders has its dates. Those that an export adds follow it."""

import datetime
from typing import NamedTuple

from mmal_desktop.files.orders.columns import header_role
from mmal_desktop.orders.order_list import OrderList

_LOOKED_AT = 200
_SHORT_DATE, _SHORT_MOMENT = 14, 22
"""Excel's built-in formats, which follow the computer's own settings."""
_CODES = {"%Y": "yyyy", "%y": "yy", "%m": "mm", "%d": "dd", ".": "\\.", "/": "\\/"}
_FORMS = "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%d/%m/%y", "%m/%d/%Y", "%m/%d/%y", "%d-%m-%Y", "%Y/%m/%d"


class DateForm(NamedTuple):
    text: str = "%Y-%m-%d"
    number_format: str | int = "yyyy-mm-dd"

    @property
    def with_time(self) -> "DateForm":
        own = self.number_format
        return DateForm(f"{self.text} %H:%M:%S", _SHORT_MOMENT if own == _SHORT_DATE else f"{own} hh:mm:ss")


def date_form(orders: OrderList) -> DateForm:
    """Of a workbook's dates, their format. Of texts, the one form in which most say the dates that were read."""
    columns = [at for at, header in enumerate(orders.headers) if header_role(header) in ("due", "start")]
    some = orders.orders[:_LOOKED_AT]
    for own in (order.types[at] for order in some if order.types for at in columns):
        code = str(own.number_format).removesuffix(";@")
        is_a_day = {*"ymd"} <= {*code} and not {*code} & {*"h;"}
        if own.kind == "date" and (own.number_format == _SHORT_DATE or is_a_day):
            return DateForm(number_format=code if "y" in code else _SHORT_DATE)
    texts = {str(order.cells[at]).partition(" ")[0] for order in some for at in columns}
    known = {(order.due - datetime.timedelta(seconds=1)).date() for order in some if order.due} | {orders.date}
    fits = {form: sum(_date(text, form) in known - {None} for text in texts) for form in _FORMS}
    if not fits[text := max(_FORMS, key=fits.__getitem__)]:
        return DateForm()
    code = text
    for part, in_excel in _CODES.items():
        code = code.replace(part, in_excel)
    return DateForm(text, code)


def _date(text: str, form: str) -> datetime.date | None:
    try:
        return datetime.datetime.strptime(text, form).date()
    except ValueError:
        return None
