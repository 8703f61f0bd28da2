"""The numbers that steer the searches for crews."""

from dataclasses import dataclass

from mmal_desktop.solver.engine.curve import CurveTuning
from mmal_desktop.solver.engine.ranges import Range
from mmal_desktop.solver.engine.weighting import Weighting
from mmal_desktop.solver.scheduled.kernels.chains import Habits
from mmal_desktop.solver.teams.tuning import TeamTuning


@dataclass(frozen=True)
class BeamTuning:
    """Each attempt at filling the line draws from the ranges."""

    tries: Range = Range(10, 60)
    """How often a load is built again. Fewer leave gaps on tight lines, and more make a beam's loads all alike."""
    hurried_tries: int = 5
    """Once the time is up and there is no plan yet."""
    loads: Range = Range(2, 6)
    """For each partial plan and size of crew."""
    growth: float = 0.5
    """The beam's width grows as this power of the number of attempts, so easy lines get quick ones."""
    widest: int = 60
    bias: Range = Range(0.002, 0.2)
    """How much more a task's time is worth for being urgent, long or tied to a side: those are hard to place later."""
    counts: int = 3
    """A beam keeps partial plans with so many different numbers of workers, since fewer may cost a station."""
    tool_price: Range = Range(0.05, 3.0)
    """In workers, for a further station with a scarce tool. Each task that needs it earns its share of that back."""


@dataclass(frozen=True)
class CrewTuning:
    """Each run of annealing draws from the ranges."""

    job_effort: int = 6_000_000
    """Long enough to hide the Python between jobs."""
    weighting_for_varying_times: Weighting = Weighting(goal_first_rate=0.7)
    """Only plans near the least relief are recommended."""
    population: int = 8
    """Plans that take long runs, each with its own weighting, which keeps unlike crews and balances alive."""
    long_share: float = 0.5
    long_length: Range = Range(0.01, 0.08)
    """A long run takes this share of the jobs so far."""
    restart_rate: float = 0.2
    import_rate: float = 0.3
    """Of long runs, those that start from a fresh plan, and from the front."""
    long_heat: Range = Range(0.01, 0.25)
    short_heat: Range = Range(0.001, 0.08)
    """The first temperature, as a share of what a mean task costs where it does not fit."""
    last_heat: float = 0.02
    """As a share of the first."""
    launch_share: Range = Range(0.05, 0.6)
    """Of a run's effort."""
    launches_alone_rate: float = 0.15
    launch_heat: Range = Range(0.005, 0.2)
    """In part usage."""
    waiting_price: Range = Range(1e-4, 0.03)
    """Against the goal. Less waiting leaves room for the next move, even where it changes no objective."""
    between_price: Range = Range(0.003, 0.1)
    """The same for the time between tasks."""
    padding_price: float = 1.25
    """That time also costs so many times the most that it could take off the deviation."""
    habits: Habits = Habits(costly=0.3, moved=0.3, home=0.5, longer=0.15, stays=0.3, goes_on=0.3, back=0.75)
    move_price: Range = Range(0.02, 0.3)
    limited_move_price: Range = Range(0.1, 1.0)
    """As shares of the first temperature. By a run's end, even the least makes an idle move too dear."""
    curve: CurveTuning = CurveTuning(
        heat=Range(0.06, 0.6),
        launch_heat=Range(0.0002, 0.004),
        launch_share=Range(0.05, 0.35),
        length=0.03,
        price_rate=5e-7,
    )
    """A launch order costs several times as much to try as on a plain line, so it is changed less and more coolly."""
    curve_habits: Habits = Habits(costly=0.6, moved=0.25, home=0.3, longer=0.45, stays=0.1, goes_on=0.25, back=0.35)
    sparing_rate: float = 0.75
    sparing_price: Range = Range(0.003, 1.0)
    sparing_speed: float = 2e-6
    """Of the runs for the curve, those that hover about today's time between tasks. Its price stays in
    that range, and changes by that share in a unit of effort."""
    last_curve_heat: float = 0.1
    """Such runs are mostly a single job, which has no time to spend at lower heat."""
    filling_share: float = 0.1
    """Of the jobs, while every plan overflows. On a tight line, annealing alone seldom finds one that does not."""
    teams: TeamTuning = TeamTuning()
    team_effort: int = 2_000_000
    team_patience: int = 40
    """With people, every other job places them anew, in at most so many steps, until so many have been in vain."""
    filling: BeamTuning = BeamTuning(widest=4)
