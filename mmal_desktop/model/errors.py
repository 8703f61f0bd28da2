"""Bad input: as a fault to list with its place, and as the one error to raise."""

from dataclasses import dataclass
from typing import Literal

Field = Literal[
    "tasks", "id", "time", "predecessors", "allowed", "together", "apart", "current",
    "models", "demand", "cycle", "stations", "takt", "length", "current_sequence",
]  # fmt: skip


@dataclass(frozen=True)
class Fault:
    message: str
    field: Field
    tasks: tuple[int, ...] = ()
    """Indexes of the tasks whose `field` is at fault."""
    model: int | None = None


class InputError(ValueError):
    """Bad input. Each message names a place and a cause, in words fit to show to the user."""

    def __init__(self, *messages: str) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(self.messages)
