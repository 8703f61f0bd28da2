"""The one error that bad input raises."""


class InputError(ValueError):
    """Bad input. Each message names a place and a cause, in words fit to show to the user."""

    def __init__(self, *messages: str) -> None:
        super().__init__(*messages)
        self.messages = messages

    def __str__(self) -> str:
        return "\n".join(self.messages)
