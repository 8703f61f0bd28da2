"""What all parts of the project file's format are made of."""

import json
import math
from typing import Annotated, Any, Literal

import msgspec

from mmal_desktop.common import limits
from mmal_desktop.common.errors import InputError

Real = float | Literal["inf", "-inf", "nan"]
"""JSON has no infinite numbers, yet an unfinished line may hold one."""
Whole = Annotated[int, msgspec.Meta(ge=-(2**63), le=2**63 - 1)]
Count = Annotated[int, msgspec.Meta(ge=0, le=2**63 - 1)]
CrewSize = Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_CREW)]
Place = Annotated[int, msgspec.Meta(ge=1, le=2**62)]
Coordinate = Annotated[float, msgspec.Meta(ge=-1e9, le=1e9)]


class Record(msgspec.Struct):
    """Unknown keys are ignored, so a later release can add some without a new version."""


def plain(value: object) -> Any:
    """The value in JSON's types."""

    def finite(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: finite(inner) for key, inner in item.items()}
        if isinstance(item, list | tuple):
            return [finite(inner) for inner in item]
        if isinstance(item, str):
            # A file name that is not valid Unicode leaves lone surrogates in the line's name.
            return item.encode(errors="replace").decode()
        return str(item) if isinstance(item, float) and not math.isfinite(item) else item

    builtins = msgspec.to_builtins(value, enc_hook=lambda number: number.item())
    try:  # Hardly any value has something to mend, and this finds out far sooner than a walk through it.
        json.dumps(builtins, allow_nan=False, ensure_ascii=False).encode()
    except ValueError:
        return finite(builtins)
    return builtins


def damaged(place: str, cause: str) -> InputError:
    return InputError(f"The project file is damaged at {place}: {cause}.")
