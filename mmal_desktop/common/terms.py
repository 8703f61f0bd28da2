"""The terms that users meet, each with its meaning. Tooltips, axes and the help all show these."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    title: str
    gist: str
    """A few plain words, short enough for an axis."""
    meaning: str


TERMS = {
    "workload_deviation": Term(
        "Workload deviation",
        "how uneven the stations are",
        "How far a worker's work is from the mean of all workers, on average. 0 is perfectly even.",
    ),
    "utility_work": Term(
        "Utility work",
        "work left to relief workers",
        "The paper's measure: one cycle's overflow from rest at standard times, plus the end-of-cycle term.",
    ),
    "relief": Term(
        "Relief",
        "work left to relief workers",
        "Work that is unfinished when a unit leaves a station, as the line runs on and task times vary.",
    ),
    "variation": Term(
        "Variation",
        "how much task times vary",
        "How much a task's time varies from unit to unit: its standard deviation, as a share of the time.",
    ),
    "mean_load": Term("Mean load", "work on an average unit", "A worker's work on an average unit, at standard times."),
    "lightest": Term(
        "Lightest unit", "least work on a unit", "A worker's work on the lightest unit that can really be ordered."
    ),
    "heaviest": Term(
        "Heaviest unit", "most work on a unit", "A worker's work on the heaviest unit that can really be ordered."
    ),
    "waiting": Term(
        "Waiting",
        "for another worker's task",
        "The time that a worker waits on a unit for another's task, or for any machine or cure, at standard times.",
    ),
    "walking": Term(
        "Walking", "from zone to zone", "The walks between tasks in different zones, with the way back. It is work."
    ),
    "changing": Term("Tool changes", "between tasks", "The time between tasks for taking up another tool. It is work."),
    "setups": Term("Setups", "between tasks", "The time between tasks for setting up or changing tools. It is work."),
    "machine_cycle": Term(
        "Machine cycle",
        "how long a machine is taken up",
        "The worker's part of a task and then its machine's run, on an average unit. It must fit in the takt.",
    ),
    "spare": Term(
        "Time to spare",
        "the takt less work and waiting",
        "The takt less a worker's work and waiting on an average unit, or less a machine's cycle if that is longer. "
        "It is never more than the time from the end of a machine's run to the station's end.",
    ),
    "value_added": Term(
        "Value-added", "share of the work", "The share of the work on an average unit that is classed as adding value."
    ),
    "calls": Term(
        "Relief calls", "how often help is needed", "On how many of 100 units the worker needs a relief worker's help."
    ),
    "room": Term(
        "Room to spare",
        "the takt less the mean work",
        "The takt less a worker's work on an average unit. Below 0, the worker cannot keep up.",
    ),
    "part_usage": Term(
        "Part usage",
        "how unevenly models come",
        "How far the launch order strays from building each model at an even rate, and so from using its parts evenly. "
        "It needs no list of parts, and has no unit; lower is steadier.",
    ),
    "option_bunching": Term(
        "Option bunching",
        "how unevenly options come",
        "The most units by which any option gets ahead of or behind its take rate, in the order that the figures are "
        "for. Under 1 is as even as can be.",
    ),
    "overflow": Term(
        "Overflow",
        "work past the station's end",
        "Work that is unfinished when a unit leaves the station.",
    ),
    "end_of_cycle": Term(
        "End-of-cycle term",
        "drift left after the last unit",
        "The help that it takes to put each worker back at the start of the station for the next cycle.",
    ),
    "repeating_overflow": Term(
        "Overflow when cycles repeat",
        "relief at standard times",
        "Overflow per cycle at standard times, when workers carry on from where the last cycle left them.",
    ),
    "takt": Term("Takt", "time between launches", "The time from one unit's launch to the next (launch interval)."),
    "cycle": Term("Cycle", "the launches that repeat", "The short run of units, in the mix of demand, that repeats."),
    "station_length": Term(
        "Station length",
        "how far a worker may drift",
        "How long a unit stays within a worker's reach. At 1 takt workers never drift; more gives room to catch up.",
    ),
    "efficiency": Term(
        "Line efficiency", "share of the takt worked", "Work per unit, divided by the number of workers × the takt."
    ),
    "lead_or_lag": Term(
        "Largest lead or lag",
        "how far a model strays from an even rate",
        "The furthest that any model's output gets ahead of or behind an even rate.",
    ),
    "longest_run": Term(
        "Longest run",
        "units of one model in a row",
        "The most units of one model in a row, counting on into the next cycle.",
    ),
    "front": Term(
        "Trade-offs",
        "plans that no other beats",
        "Each point is a plan that no other plan found beats on all three goals at once.",
    ),
}
