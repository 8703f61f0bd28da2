"""The project file's JSON, as types. They are apart from the model, so that it can change under a fixed format."""

from typing import Annotated, Literal

import msgspec

from mmal_desktop.common import limits
from mmal_desktop.files.project.import_format import LastImportRecord
from mmal_desktop.files.project.order_format import OrderListRecord
from mmal_desktop.files.project.records import Coordinate, Count, CrewSize, Real, Record, Whole

FORMAT = "mmal-desktop-project"
VERSION = 3


class Stamp(Record):
    format: str = ""
    version: int = 0


class TaskRecord(Record, omit_defaults=True):
    id: str
    name: str = ""
    times: tuple[float | str, ...] = ()
    predecessors: tuple[str, ...] = ()
    allowed: tuple[Whole, ...] | str = ()
    together: str = ""
    apart: tuple[str, ...] = ()
    current: Whole | str | None = None
    deviation: float | str | None = None
    side: tuple[str, ...] = ()
    allowed_workers: tuple[tuple[Whole, str], ...] = ()
    current_worker: str = ""
    current_step: Whole = 0
    fields: tuple[tuple[str, float | str], ...] = ()
    when: str = ""
    take_rate: float | str | None = None
    freed: tuple[str, ...] = ()
    group: str = ""
    todays_times: tuple[tuple[str, Real], ...] = ()
    """By model, the time on today's sheet where that has changed since."""
    is_added: bool = False
    """An update brought the task with a station, and no sheet has it yet."""
    machine_time: float | str | None = None
    swaps_units: bool = False
    cure_time: float | str | None = None
    zone: str = ""
    persons: Whole | str = 1
    current_partner: str = ""


class RemovedTaskRecord(Record, omit_defaults=True):
    id: str
    current: Whole
    name: str = ""
    current_worker: str = ""


class OptionRecord(Record, omit_defaults=True):
    name: str
    group: str = ""
    rate: Real | None = None
    by_model: tuple[tuple[str, Real], ...] = ()


class OrderedRecord(Record):
    model: str
    options: tuple[str, ...]
    count: Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_ORDERS)]


class StandInRecord(Record):
    chance: Annotated[float, msgspec.Meta(gt=0, le=1)]
    model: str
    options: tuple[str, ...]


class LaunchRecord(Record, omit_defaults=True):
    count: Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_CYCLE_UNITS)]
    model: str
    options: tuple[str, ...]
    stand_ins: Annotated[tuple[StandInRecord, ...], msgspec.Meta(max_length=limits.MAX_ORDERS)] = ()


class ColumnRecord(Record, omit_defaults=True):
    header: str
    role: Literal["tool", "parts", "note", "value", "field"] = "field"
    limit: Real | None = None
    classes: tuple[tuple[str, Literal["value-added", "necessary", "waste"]], ...] = ()


class StationRecord(Record, omit_defaults=True):
    key: Whole
    name: str = ""
    length: Real | None = None
    most_workers: CrewSize | None = None
    workers: CrewSize | None = None
    copies: Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_COPIES)] = 1
    stood_after: Whole | None = None
    """For a closed station, the key of the one before it, or -1 for the first."""
    shares_worker: bool = False
    """Today the worker of the station before covers this one too."""
    covers: tuple[Whole, ...] = ()
    """For a place in a layout, the keys of its further stations."""
    curing: tuple[tuple[str, Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_STATIONS)]], ...] = ()
    """By the id of a task that cures, the number of empty stations inserted before this place."""


class CaseRecord(Record):
    key: Whole
    name: str
    demand: tuple[tuple[str, Real], ...] = ()


class TaktRecord(Record):
    source: Literal["efficiency", "typed", "calendar"] = "efficiency"
    typed: Real | None = None
    efficiency: Real = 1.0


class CalendarRecord(Record):
    shift_minutes: Real = 480.0
    break_minutes: Real = 30.0
    shifts_per_day: Whole = 1
    days_per_week: Real = 5.0
    availability: Real = 1.0
    start_minute: Annotated[float, msgspec.Meta(ge=0, le=1440)] = 360.0


class ConveyorRecord(Record):
    measure: Literal["takts", "distance"] = "takts"
    station_length: Real = 1.5
    belt_speed: Real = 1.0
    spacing: Real | None = None
    assumed: bool = False


class CostsRecord(Record):
    wage: Real | None = None
    relief_factor: Real = 1.5
    per_move: Real | None = None
    months: Real = 12.0


class BetweenRecord(Record, omit_defaults=True):
    walk_time: Real = 0.0
    walks: tuple[tuple[str, str, Real], ...] = ()
    tool_change: Real = 0.0
    setups: tuple[tuple[str, str, Real], ...] = ()
    return_setups: tuple[tuple[str, str, Real], ...] = ()


class PersonRecord(Record, omit_defaults=True):
    name: str
    paces: tuple[tuple[str, Real], ...] = ()
    is_here: bool = True


class PeopleRecord(Record, omit_defaults=True):
    persons: Annotated[tuple[PersonRecord, ...], msgspec.Meta(max_length=limits.MAX_PEOPLE)] = ()
    skills_by: str = "id"
    """`id`, `group`, `zone`, or `column ` and a header."""
    places: Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_PEOPLE)] | None = None


class LineRecord(Record):
    name: str = ""
    unit: str | None = None
    models: Annotated[tuple[str, ...], msgspec.Meta(min_length=1, max_length=limits.MAX_MODELS)] = ("A",)
    precedences: Literal["complete", "partial"] | None = None
    demand: tuple[Real, ...] | None = None
    cases: Annotated[tuple[CaseRecord, ...], msgspec.Meta(max_length=limits.MAX_CASES)] = ()
    case: Whole = 0
    period: Literal["shift", "day", "week", "month", "year"] = "week"
    cycle_units: Whole | None = None
    takt: TaktRecord = msgspec.field(default_factory=TaktRecord)
    calendar: CalendarRecord | None = None
    conveyor: ConveyorRecord = msgspec.field(default_factory=ConveyorRecord)
    stations: Annotated[tuple[StationRecord, ...], msgspec.Meta(max_length=limits.MAX_STATIONS)] = ()
    closed_stations: tuple[StationRecord, ...] = ()
    dropped_stations: Annotated[tuple[StationRecord, ...], msgspec.Meta(max_length=limits.MAX_STATIONS)] = ()
    """Those that a lower count took off the line's end. A higher count brings them back."""
    plant_stations: Annotated[tuple[StationRecord, ...], msgspec.Meta(max_length=limits.MAX_STATIONS)] = ()
    """The plant's own, in an earlier line whose `stations` are a layout."""
    workers_per_station: CrewSize = 1
    workers: Annotated[int, msgspec.Meta(ge=1, le=2**31)] | None = None
    current_sequence: tuple[str, ...] = ()
    removed_tasks: tuple[RemovedTaskRecord, ...] = ()
    """Those that only today's sheets still have."""
    new_models: tuple[str, ...] = ()
    """Those that today's sheets lack."""
    goal: Literal["relief", "utility"] = "utility"
    variation: Real = 0.0
    allowance: Real = 0.01
    run_counts: tuple[Annotated[int, msgspec.Meta(ge=0, le=limits.MAX_CYCLE_UNITS)], ...] | None = None
    costs: CostsRecord = msgspec.field(default_factory=CostsRecord)
    columns: Annotated[tuple[ColumnRecord, ...], msgspec.Meta(max_length=limits.MAX_OWN_COLUMNS)] = ()
    tool_limits: tuple[tuple[str, Whole], ...] = ()
    between: BetweenRecord = msgspec.field(default_factory=BetweenRecord)
    people: PeopleRecord = msgspec.field(default_factory=PeopleRecord)
    options: tuple[OptionRecord, ...] = ()
    mix: Annotated[tuple[OrderedRecord, ...], msgspec.Meta(max_length=limits.MAX_ORDERS)] = ()
    units: Annotated[tuple[LaunchRecord, ...], msgspec.Meta(max_length=limits.MAX_MODELS)] = ()
    tasks: Annotated[tuple[TaskRecord, ...], msgspec.Meta(max_length=limits.MAX_TASKS)] = ()


class PaperRecord(Record):
    grid: Whole | None = None
    neighbourhood: Whole | None = None
    neighbourhoods: Whole | None = None
    crossover_rate: float = 1.0
    assignment_mutation_rate: float = 0.3
    sequence_mutation_rate: float = 0.1
    plan_mutation_rate: float = 0.3
    gene_rate: float = 0.3
    normalise_crowding: bool = False
    random_level1_parents: bool = False


class SettingsRecord(Record):
    algorithm: Literal["mnsea-ls", "mnsea", "msea", "nsga2"] = "mnsea-ls"
    seed: Whole = 1
    time_limit: float | None = None
    generations: Whole | None = None
    threads: Whole | None = None
    max_moves: Whole | None = None
    paper: PaperRecord = msgspec.field(default_factory=PaperRecord)


class PlanRecord(Record, omit_defaults=True):
    workload_deviation: Annotated[float, msgspec.Meta(ge=-1e-6)]
    utility_work: Annotated[float, msgspec.Meta(ge=-1e-6)]
    part_usage: Annotated[float, msgspec.Meta(ge=-1e-6)]
    assignment: list[Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_STATIONS)]]
    """Each task's station, from 1."""
    sequence: list[Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_MODELS)]]
    """Each launch's model, from 1. On a line with options, its place among the line's `units`."""
    relief: Annotated[float, msgspec.Meta(ge=0)] | None = None
    """Per unit, where that is the line's goal."""
    seats: list[Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_CREW)]] | None = None
    """With crews or further times, each task's worker at its station, from 1, and then those of the tasks for two."""
    steps: list[Annotated[int, msgspec.Meta(ge=1, le=limits.MAX_TASKS)]] | None = None
    """And its place in its worker's order, from 1. Without crews, only if that is not the usual order."""
    posts: list[Annotated[int, msgspec.Meta(ge=0, le=limits.MAX_STATIONS * limits.MAX_CREW)]] | None = None
    """For each person who is here, his or her place among the stations' seats, from 1, or 0 for one with no task."""


class KeptPlanRecord(Record, omit_defaults=True):
    plan: PlanRecord
    name: str = ""
    earlier_line: Count | None = None


class FrontRecord(Record):
    earlier_line: Count | None = None
    algorithm: str = ""
    seed: Count = 0
    generation: Count = 0
    evaluations: Count = 0
    seconds: float = 0.0
    plans: tuple[PlanRecord, ...] = ()
    by_moves: tuple[PlanRecord, ...] = ()
    checksum: Count | None = None
    """Of these plans, their line and the release. While it fits, they need not all be scored again on opening."""


class PrintingRecord(Record):
    paper: Literal["a4", "letter"] | None = None
    revision: str = "A"


StrokeRecord = Annotated[tuple[tuple[Coordinate, Coordinate], ...], msgspec.Meta(min_length=2)]


class DiagramRecord(Record, omit_defaults=True):
    folded: tuple[str, ...] | None = None
    group_positions: dict[str, tuple[Coordinate, Coordinate]] = msgspec.field(default_factory=dict)
    routes: tuple[Annotated[tuple[StrokeRecord, ...], msgspec.Meta(min_length=1, max_length=2)], ...] = ()


class ProjectRecord(Record):
    format: str
    version: int
    line: LineRecord
    positions: dict[str, tuple[Coordinate, Coordinate]] = msgspec.field(default_factory=dict)
    diagram: DiagramRecord = msgspec.field(default_factory=DiagramRecord)
    settings: SettingsRecord = msgspec.field(default_factory=SettingsRecord)
    printing: PrintingRecord = msgspec.field(default_factory=PrintingRecord)
    pins: tuple[KeptPlanRecord, ...] = ()
    edited_plan: KeptPlanRecord | None = None
    chosen_plan: KeptPlanRecord | None = None
    front: FrontRecord | None = None
    orders: OrderListRecord | None = None
    last_import: LastImportRecord | None = None
    earlier_lines: tuple[LineRecord, ...] = ()
    """The lines that results were found for, where these differ from `line`."""
