"""The numbers that steer the search for a sequence. They were set on Renault's days, CSPLib and invented lines."""

from dataclasses import dataclass


@dataclass(frozen=True)
class OrderTuning:
    reach: int = 1000
    """The most places that a move spans, which keeps its cost apart from the list's length."""
    crew_reach: int = 24
    """The same for a move that shifts units past crews, which have no quick test and are simulated all the way."""
    careful_reach: int = 50
    """The same when few orders are to be displaced, since their parts are on the way."""
    slice_seconds: float = 0.012
    """Between two looks at the threads' results, after which all go on from the best."""
    temperature: float = 0.08
    """For a goal that is a count. One more violation or colour change is allowed in about 4 of a million rounds."""
    most_heat: float = 2.1
    """While such a goal gains nothing, each slice draws a multiple of that temperature up to this."""
    overflow_temperature: float = 0.05
    """As a share of the work by which a heavy unit passes the takt. It falls to 0 over the goal's time."""
    patience: float = 0.35
    persistence: float = 2.5
    """A goal makes way when it has gained nothing for that share of the time limit, and for this multiple of the time
    up to its last gain. The share falls with the square of the goals that wait."""
    batch_patience: float = 0.02
    """Seconds without a gain after which moves leave long batches to the exact search. It doubles at each turn."""
    batch_steps: int = 5000
    """Of the exact search, between looks at the clock. They settle any short list, however little time there is."""
    share: float = 0.65
    """Of the time that is left, the most that a goal takes if others follow."""
    polish_share: float = 0.03
    """What is kept for few calls at once, and for an even spread, if they come last and only choose among equals."""
    parted_share: float = 0.4
    """Of the slices, those in which each thread has its own part of the list. The rest let orders go far."""
    shortest_part: int = 100
    """Places. A shorter part has too few partners for a move."""
    cut_play: float = 0.4
    """How far the border between two parts wanders, as a share of a part."""
    price_fall: float = 0.8
    """In each slice, of the gain for which one more order may be displaced, so that the large gains come first."""
    least_gain: float = 0.02
    """In overflow, as a share as above. No order is displaced for less."""
