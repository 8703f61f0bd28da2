"""What labour and change cost. Money has no unit: it is whatever the wage is paid in."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Costs:
    wage: float | None = None
    """For one worker's paid hour."""
    relief_factor: float = 1.5
    """An hour of relief work costs so many hours' wages, since a relief worker also waits and walks."""
    per_move: float | None = None
    """Of one move."""
    months: float = 12.0
    """The period over which a rebalance must pay."""
