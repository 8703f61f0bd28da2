"""The default search's tuned values. No one setting suits every line and every stage, so most are ranges to draw from.

A rate is a probability. A temperature is a share of what a mean task's work costs as overload. Effort is counted in
steps of about a nanosecond.
"""

from dataclasses import dataclass
from typing import NamedTuple

from mmal_desktop.solver.additive.filling.tuning import FillingTuning
from mmal_desktop.solver.engine.curve import CurveTuning
from mmal_desktop.solver.engine.ranges import Range
from mmal_desktop.solver.engine.weighting import Weighting

MOST_STATIONS, MOST_CUTS, WIDEST_BEAM, SIDE = 32, 1024, 64, 31
"""What the window search has room for. `SIDE` tasks on each side of a cut fill the bits of one word."""
MOST_LOADS = 1024
"""What a builder has room for, for one path."""


class Shares(NamedTuple):
    """How a run divides its effort among the three kinds of step."""

    windows: float
    shifts: float
    launches: float


class WindowTuning(NamedTuple):
    """Each window draws its `WindowSettings` from these, which say what each means. Counts are rounded down."""

    stations: Range = Range(2.0, 11.0)
    """Wide windows free tight lines, and narrow ones are cheap."""
    cuts: Range = Range(35.0, 260.0)
    beam_width: Range = Range(5.0, 40.0)
    lookahead: Range = Range(1.2, 7.0)
    shuffle: Range = Range(1.2, 14.0)
    heaviest_set: Range = Range(0.7, 2.0)
    tasks_a_set: Range = Range(2.0, 6.0)
    """On a plain scale."""
    lightest_task: float = 1.0
    """The most. It is multiplied by the square of a uniform draw, so light tasks take part in most windows."""
    tolerance: Range = Range(0.8, 9.0)
    widest_tolerance: float = 0.5
    levelling: Range = Range(-0.3, 1.0)
    """On a plain scale. Below 0 counts as 0, so that some windows only exchange equal work."""
    borrowing_rate: float = 0.45
    """Of windows, those that borrow their candidate cuts from another plan, which recombines the two."""
    borrowing_stations: Range = Range(2.0, 32.0)
    """Such a window may be wider, since two plans' cuts meet only here and there."""
    borrowing_shuffle: float = 0.45
    """Below 0.5, so that the other plan's stations keep their order."""
    reweighting: float = 0.16
    """How far a station's weight moves towards its target in one window. Slowly, so that only lasting cost counts."""


class Pricing(NamedTuple):
    """How the tasks' prices move before each beam."""

    first_temperature: float = 0.0015
    """In mean loads: a load's share falls by the factor e for so much reduced cost. When warm, prices move quickly but
    come out too alike."""
    last_temperature: float = 0.0007
    stages: int = 5
    sweeps: int = 6
    """In each stage. More would settle the prices better, for a pool that the next beam changes anyway."""
    overshoot: float = 1.4
    """Each correction is raised to this power, which takes fewer sweeps."""
    furthest: float = 2.5
    """How many temperatures a price may move in a stage."""
    margin: float = 13.0
    """Loads with so many temperatures more than the least reduced cost sit a stage out. A whole load's prices must not
    move that far, or one that sat out would upset them all."""
    heavy: float = 0.3
    """In mean loads. A lighter task's price moves less far, in proportion, since one load may have many."""


class BuildingTuning(NamedTuple):
    """Work and cost are in mean loads."""

    share: float = 0.65
    """Of the jobs, while all builders add to the front."""
    tasks_a_station: float = 4.5
    """With more, the share falls by the square: a beam can list ever fewer of the loads, and windows find more."""
    fading_rate: float = 0.04
    """Of a builder's share, what it loses with each job until its next success."""
    least_promise: float = 0.04
    delay: int = 4
    """Local search has the first jobs, for a front at once and a launch order to build for."""
    goal_weights: tuple[float, ...] = 12.0, 4.0, 1.0
    """A builder for each, as a multiple of the deviation's weight. Local search fills in the front between them."""
    goal_spread: Range = Range(0.7, 1.4)
    usage_weight: Range = Range(0.025, 2)
    """As a multiple of the goal's."""
    first_width: int = 6
    widening: Range = Range(1.5, 8)
    """The paths that a beam has for each beam before it. A wide one is wasted until the prices have settled."""
    widest: int = 512
    loads: Range = Range(130, 400)
    """The most that are listed for a path."""
    light: Range = Range(0.03, 0.06)
    """Tasks with less work only top loads up. From 0.1 on, the best balances are out of reach."""
    least_load: float = 0.83
    overload: Range = Range(0.02, 0.07)
    backlog_price: float = 0.5
    """Of work that the stations left have no room for, as a share of its cost. The prices hold the rest."""
    first_price: Range = Range(0.15, 0.35)
    """Of a task, as a share of its work."""
    pool: int = 4096
    """A power of two."""
    worth_keeping: float = 0.003
    """A load within so much of the least reduced cost goes to the pool, though the beam has no use for it."""
    pricing: Pricing = Pricing()
    temperature: Range = Range(0.0003, 0.0015)
    """Of the run that goes on from a built balance. It is cool, so that the arrangement survives."""
    jobs: Range = Range(1, 1.5)
    """Of that run. It is short, since level 2 goes on with what is good in the balance by borrowing its cuts."""


@dataclass(frozen=True)
class Tuning:
    building: BuildingTuning = BuildingTuning()
    window: WindowTuning = WindowTuning()
    filling: FillingTuning = FillingTuning()
    weighting: Weighting = Weighting()
    filling_share: float = 0.6
    """Of the jobs on a line with one model, until a plan has no utility work."""
    shares: Shares = Shares(0.72, 0.1, 0.18)
    """Windows find most of the gain. Shifts are cheap, and fill in the front between a window's long jumps."""
    launch_share_without_drift: float = 0.04
    """Where times vary and no station is longer than the takt, the launch order changes part usage alone."""
    rare_relief: float = 0.0015
    """As a share of the work. With less, temperatures and the builders' prices shrink in step with the relief.
    Otherwise they would dwarf all that there is to gain."""
    job_effort: int = 4_500_000
    """Long enough to hide the Python between jobs, and short enough to keep the threads in step."""
    short_jobs: int = 60
    """Jobs start at a tenth of their effort, for a front at once, and grow to all of it over about so many."""
    launch_temperature: Range = Range(2e-4, 0.02)
    """In part usage. Twice the balance's temperature is added, since a launch step changes every station."""
    pairing_interval: int = 20
    """One in so many jobs tries the front's balances with its launch orders."""

    grid: int = 3
    """The side of level 1's torus."""
    level_1_share: float = 0.1
    """In 10 s, 0.3 found fronts no better than 0 did. This much keeps some unlike plans to borrow cuts from."""
    level_1_delay: float = 0.05
    """Level 1 needs time for several descents. It has half its share after this many jobs × tasks²."""
    level_1_temperature: Range = Range(0.003, 0.024)
    level_1_length: Range = Range(1 / 144, 1 / 18)
    """A run's jobs beyond the first, as a share of all jobs so far. A longer search can afford slower cooling."""
    level_1_pressure: Range = Range(3, 27)
    """The most weight that a station gains by staying costly."""
    import_rate: float = 0.1
    """Of level 1's runs, those that start from the front. It is low so that the front's leader does not take over."""
    restart_rate: float = 0.15
    balance_crossover_rate: float = 0.2
    sequence_crossover_rate: float = 0.25

    level_2_temperature: Range = Range(0.0003, 0.01)
    level_2_length: float = 1 / 120
    """The longest run, as a share of all jobs so far, for each `stations_a_job` that it heats."""
    stations_a_job: int = 15
    level_2_pressure: Range = Range(2, 21)
    built_guides: int = 6
    front_guides: int = 2
    """Level 2 borrows cuts from so many of the last built balances and plans of the front. A built balance seldom beats
    the front as a whole, but often has a better stretch of stations."""
    lenient_rate: float = 0.5
    """Of level 2's runs, those that let the loads become uneven for a while, to reach a lower goal."""
    lenient_overload: float = 0.5
    """In such a run, the most that work above the mean load costs, beside as much of the goal. Where the front's loads
    are all nearly even, its narrow range would price that work so high that no long task could move."""
    hold_sequence_rate: float = 0.15
    """Such a run starts from any plan of the front and changes one half only, which fills the front's hollows."""
    hold_balance_rate: float = 0.08
    hold_balance_heat: float = 3.0
    """With the balance held, launch orders are so much hotter: the run is short, and meant to roam."""
    region_rate: float = 0.4
    """Of level 2's runs, those that heat only a region, so that a gain there is not lost among losses elsewhere."""
    region_stations: Range = Range(5, 18)

    curve: CurveTuning = CurveTuning()
    curve_windows: Range = Range(0.08, 0.4)
    """Of a run's effort on the balance. Windows find chains of moves along the line, and shifts the long ones."""
    limited_move_price: Range = Range(0.3, 6)
    """Under a limit on moves, as a share of the temperature. With no limit, moves only break ties."""
    limited_window_rate: float = 0.12
    """Under a limit on moves, windows keep this much of their share."""
    spare_moves: int = 2
    """How far past the limit a run may go, to exchange one move for another."""

    def __post_init__(self) -> None:
        window, building = self.window, self.building
        for name, value in (vars(self) | window._asdict() | self.filling._asdict() | building._asdict()).items():
            if name.endswith(("_rate", "share")) and not 0 <= value <= 1:
                raise ValueError(f"{name} must be from 0 to 1.")
            if isinstance(value, Range) and not (value.low <= value.high and (value.low > 0 or name == "levelling")):
                raise ValueError(f"{name} must rise from above 0.")
        # Kernels check no bounds. Up to 2 × SIDE cuts are listed beyond those asked for.
        widest = max(window.stations.high, window.borrowing_stations.high)
        if widest > MOST_STATIONS or window.beam_width.high > WIDEST_BEAM or window.cuts.high >= MOST_CUTS - 2 * SIDE:
            raise ValueError("The window search has no room for so many stations, cuts or paths.")
        if building.loads.high >= MOST_LOADS or building.pool & building.pool - 1:
            raise ValueError("A builder has no room for so many loads, or its pool is no power of two.")


FOR_VARYING_TIMES = Tuning(
    weighting=Weighting(goal_first_rate=0.85, goal_first=(Range(1e-4, 0.005), Range(1, 1), Range(1e-5, 0.002))),
    shares=Shares(0.75, 0.07, 0.18),
    level_2_temperature=Range(0.0002, 0.005),
    level_2_pressure=Range(3, 30),
    building=BuildingTuning(
        share=0.45,
        tasks_a_station=12.0,
        widening=Range(0.4, 2),
        goal_weights=(300.0, 100.0),
        least_load=0.85,
        overload=Range(0.06, 0.14),
        backlog_price=0.04,
        first_price=Range(0.015, 0.08),
    ),
)
"""A shift then costs as much to score as 16 loads of a window, and only plans near the least relief are recommended.
Such a line has time to spare, so work costs far less than as overload, and a beam's loads may be less even.
Many narrow beams find a good arrangement of the long tasks sooner than local search does."""
