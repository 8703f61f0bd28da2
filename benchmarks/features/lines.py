"""Invented lines of each kind and size, as the files that a user would have."""

import csv
import random
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import mmal_desktop as mmal
from mmal_desktop.files.project.project_file import save_project
from mmal_desktop.files.task_table import write_task_table
from mmal_desktop.project.project import Project

KINDS = ("plain", "crews", "options", "machines", "people")
DEMAND = {"Basic": 500, "Plus": 300, "Sport": 150, "Luxe": 50}
OPTIONS = tuple(f"extra {letter}" for letter in "abcdefghijkl")
SKILLS = tuple(f"Skill {letter}" for letter in "ABCDEFGHIJKL")
COLOURS = ("white", "grey", "black", "blue", "red")
SMALLEST = 19
"""The tasks of the smallest example."""
TASKS_A_WORKER = 10
SWEPT_ROWS = 2
ORDERS_A_TASK = 2
LINK_REACH = 20
"""A task's predecessors are among so many rows above it."""
EFFICIENCY = {"plain": 0.97, "crews": 0.9, "options": 0.95, "machines": 0.9, "people": 0.94}
"""Sets the takt so that it is tight for the kind, but can be held."""
WALK_TIME = 2
SAVED_SEARCH_SECONDS = 0.5


@dataclass(frozen=True)
class Invented:
    """Each file is written into the folder when it is first asked for. The same seed gives the same line."""

    kind: str
    tasks: int
    seed: int
    folder: Path

    @property
    def workers(self) -> int:
        return 2 * max(1, self.tasks // TASKS_A_WORKER // 2)

    @property
    def swept(self) -> range:
        """Numbers of workers for a sweep. With people there can be no more than the line has."""
        return range(self.workers - SWEPT_ROWS + 1, self.workers + 1)

    def with_tasks(self, tasks: int, kind: str | None = None) -> "Invented":
        """Always the same object, so that its files are made once."""
        return _shared(kind or self.kind, tasks, self.seed, self.folder)

    @cached_property
    def table(self) -> Path:
        """The task table of a new line. It goes with `further_files`."""
        return self._task_table("new", self._rows)

    @cached_property
    def running_table(self) -> Path:
        """The same with today's stations, which were balanced by eye."""
        return self._task_table("running", [row | {"current station": at} for row, at in self._todays_places()])

    @cached_property
    def further_files(self) -> dict[str, Path]:
        """By the keyword of `read_line`, which is also the name of the command's option."""
        chance = self._chance("further")
        if self.kind == "options":
            rates = [[name, f"{chance.choice((3, 10, 25, 40, 60))}%"] for name in OPTIONS]
            return {"options": self._write("options", [["option", "take rate"], *rates])}
        if self.kind == "people":
            paces = ("100%",) * 12 + ("110%", "90%", "90%", "80%", "")
            team = [[f"Worker {at + 1}", *(chance.choice(paces) for _ in SKILLS)] for at in range(self.workers)]
            return {"people": self._write("people", [["name", *SKILLS], *team])}
        return {}

    @cached_property
    def orders(self) -> Path:
        chance, rows = self._chance("orders"), [["Order", "Model", "Colour", "Options"]]
        for at in range(ORDERS_A_TASK * self.tasks):
            [model] = chance.choices(list(DEMAND), list(DEMAND.values()))
            options = [name for name in OPTIONS if chance.random() < 0.25] if self.kind == "options" else []
            rows.append([f"N{at + 1}", model, chance.choice(COLOURS), ", ".join(options)])
        return self._write("orders", rows if self.kind == "options" else [row[:-1] for row in rows])

    @cached_property
    def project(self) -> Path:
        """The running line with the plans of a short search."""
        line, path = self.read(running=True), self._path("project", ".mmal")
        front = mmal.solve(line, time_limit=SAVED_SEARCH_SECONDS)
        save_project(path, Project(line, chosen_plan=front.recommended()), front)
        return path

    def saved_as(self, suffix: str) -> Path:
        """In another format: `.xlsx`, or with the first model alone `.dot` or `.IN2`."""
        line, path = self.read(), self._path("other", suffix)
        times, arcs = line.model_times[:, 0].tolist(), [(before + 1, after + 1) for before, after in line.arcs]
        if suffix == ".xlsx":
            write_task_table(path, line)
        elif suffix == ".dot":
            boxes = (f'{at} [label="Fit part {at}", time={time}];' for at, time in enumerate(times, 1))
            path.write_text("\n".join(["digraph {", *boxes, *(f"{a} -> {b};" for a, b in arcs), "}"]), "utf-8")
        else:
            path.write_text("\n".join(map(str, [len(times), *times, *(f"{a},{b}" for a, b in arcs)])), "utf-8")
        return path

    def read(self, *, running: bool = False, **keywords: object) -> mmal.Line:
        """A new `Line` each time, so that nothing which one measurement has worked out serves the next."""
        crews = {"workers_per_station": 2} if self.kind == "crews" else {}
        return mmal.read_line(self.running_table if running else self.table, **self.further_files, **crews, **keywords)

    def arguments(self, *, running: bool = False, for_check: bool = False) -> list[str]:
        """What `read` reads, for a command: the table first, and then the options."""
        further = [word for name, path in self.further_files.items() for word in (f"--{name}", str(path))]
        crews = ["--workers-per-station", "2"] if self.kind == "crews" else []
        if for_check:  # Of these options it takes only the people.
            further, crews = further if self.kind == "people" else [], []
        return [str(self.running_table if running else self.table), *further, *crews]

    @cached_property
    def _rows(self) -> list[dict[str, object]]:
        chance, rows = self._chance("tasks"), []
        for at in range(1, self.tasks + 1):
            before = chance.sample(range(max(1, at - LINK_REACH), at), min(at - 1, chance.randint(1, 2)))
            usual = chance.uniform(3, 20)
            times = {model: round(usual * chance.uniform(0.8, 1.2), 1) for model in DEMAND}
            if chance.random() < 0.15:
                times[chance.choice(list(DEMAND))] = 0
            row = {"task": at, "name": f"Fit part {at}", "predecessors": " ".join(map(str, before))}
            rows.append(row | times | self._own_cells(chance, at))
        return rows

    def _own_cells(self, chance: random.Random, at: int) -> dict[str, object]:
        if self.kind == "crews":
            return {"side": chance.choice(("left", "right", "", ""))}
        if self.kind == "options":
            one, other = chance.sample(OPTIONS, 2)
            return {"when": chance.choice(("",) * 8 + (one, one, f"{one} or {other}", f"{one} and not {other}"))}
        if self.kind == "machines":
            return {
                "machine time": chance.randint(10, 40) if at % 20 == 7 else "",
                "cure time": chance.randint(10, 30) if at % 50 == 15 else "",
                "zone": chance.choice(("front", "rear", "")),
            }
        return {"Skill": SKILLS[at // 4 % len(SKILLS)]} if self.kind == "people" else {}

    @cached_property
    def _work(self) -> list[float]:
        """Each task's mean time, roughly: one for an option counts a third."""
        means = (sum(row[model] * units for model, units in DEMAND.items()) for row in self._rows)
        shares = (1 / 3 if row.get("when") else 1 for row in self._rows)
        return [mean * share / sum(DEMAND.values()) for mean, share in zip(means, shares, strict=True)]

    @property
    def _stations(self) -> int:
        return self.workers // 2 if self.kind == "crews" else self.workers

    def _todays_places(self) -> list[tuple[dict[str, object], str]]:
        chance = self._chance("today")
        guesses = [work * chance.uniform(0.7, 1.3) for work in self._work]
        done, total, places = 0.0, sum(guesses), []
        for row, guess in zip(self._rows, guesses, strict=True):
            side = (row["side"] or chance.choice("lr"))[0].upper() if self.kind == "crews" else ""
            places.append((row, f"{int(self._stations * (done + guess / 2) / total) + 1}{side}"))
            done += guess
        return places

    def _task_table(self, name: str, rows: list[dict[str, object]]) -> Path:
        takt = round(sum(self._work) / self.workers / EFFICIENCY[self.kind], 1)
        closing = {"demand": DEMAND.values(), "stations": [self._stations], "takt": [takt], "unit": ["s"]}
        if self.kind == "machines":
            closing["walk time"] = [WALK_TIME]
        ends = [[label, "", "", *values] for label, values in closing.items()]
        return self._write(name, [list(rows[0]), *(list(row.values()) for row in rows), *ends])

    def _chance(self, purpose: str) -> random.Random:
        return random.Random(f"{self.kind} {self.tasks} {self.seed} {purpose}")

    def _path(self, name: str, suffix: str) -> Path:
        return self.folder / f"{self.kind}-{self.tasks}-{name}{suffix}"

    def _write(self, name: str, rows: list[list[object]]) -> Path:
        path = self._path(name, ".csv")
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
        return path


_shared = cache(Invented)
