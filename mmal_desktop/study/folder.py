"""A study's folder. Each run is saved as it finishes, so a study that is killed goes on where it stopped."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.atomic import write_atomically
from mmal_desktop.line.line import Line
from mmal_desktop.problem.rules import allowed_places
from mmal_desktop.problem.tasks import PLANNING_FIELDS, Task
from mmal_desktop.study.runs import Run, Study, Trial

_FIRST_FIELDS = 4
"""Task fields after these count only where they are filled in, so that a folder from an earlier release still fits."""
_BLANK = Task("")
_DIFFERENCES = {
    "problems": "its problems or their line files differ",
    "algorithms": "its algorithms are {}",
    "runs": "its --runs is {}",
    "time_limit": "its --time-limit is {}",
    "parameters": "its algorithms have other parameters",
}


class Folder:
    def __init__(self, path: Path, study: Study) -> None:
        """Claims the folder for this study, or refuses one that another has."""
        self.path, self._study = path, study
        wanted, record = _description(study), path / "study.json"
        try:
            if record.exists():
                self._require_same(json.loads(record.read_text("utf-8")), wanted)
            elif (path / "runs.csv").exists() or any(path.glob("runs/*")):
                raise self._refusal("it has runs but no study.json to say what they are")
            path.mkdir(parents=True, exist_ok=True)
            if not record.exists():
                write_atomically(record, json.dumps(wanted, indent=1).encode())
            (path / "runs").mkdir(exist_ok=True)
        except (json.JSONDecodeError, UnicodeError) as error:
            raise self._refusal("its study.json cannot be read") from error
        except OSError as error:
            raise InputError(f"Cannot use {path} as the study's folder: {error.strerror}.") from error

    def save(self, trial: Trial, run: Run) -> None:
        arrays = {name: value for name, value in vars(run).items() if name != "fronts"}
        data = io.BytesIO()
        np.savez_compressed(data, points=np.vstack(run.fronts), sizes=[len(front) for front in run.fronts], **arrays)
        write_atomically(self._file(trial), data.getvalue())

    def missing(self) -> list[Trial]:
        return [trial for trial in self._study.trials() if self._load(trial) is None]

    def runs_on(self, problem: int) -> dict[Trial, Run]:
        trials = (trial for trial in self._study.trials() if trial.problem == problem)
        return {trial: run for trial in trials if (run := self._load(trial))}

    def _load(self, trial: Trial) -> Run | None:
        """None for a run that is missing or damaged, and so has to be made."""
        try:
            with np.load(io.BytesIO(self._file(trial).read_bytes())) as saved:
                fronts = tuple(np.split(saved["points"], np.cumsum(saved["sizes"])[:-1]))
                plans = saved["assignments"], saved["sequences"]
                return Run(saved["generations"], saved["seconds"], fronts, int(saved["evaluations"]), *plans)
        except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
            return None

    def _file(self, trial: Trial) -> Path:
        return self.path / "runs" / f"{trial.problem + 1:02}-{trial.algorithm}-{trial.seed:02}.npz"

    def _require_same(self, found: object, wanted: dict[str, Any]) -> None:
        if not isinstance(found, dict) or not found.keys() >= wanted.keys():
            raise self._refusal("its study.json is not of this program")
        for key, cause in _DIFFERENCES.items():
            if (value := found[key]) != wanted[key]:
                raise self._refusal(cause.format("not set" if value is None else value))

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self.path} holds another study: {cause}. Choose another folder.")


def _description(study: Study) -> dict[str, Any]:
    return {
        "problems": [[problem.name, _fingerprint(problem.line)] for problem in study.problems],
        "algorithms": ",".join(sorted(study.algorithms)),
        "runs": study.runs,
        "time_limit": study.time_limit,
        "parameters": asdict(study.paper),
    }


def _fingerprint(line: Line) -> str:
    """Of what decides a run, and the same on every machine."""

    def terms(task: Task) -> Iterator[object]:
        for place, name in enumerate(PLANNING_FIELDS):
            value = getattr(task, name)
            if name == "allowed":
                yield allowed_places(line, task) if value else None
            elif (value and value != getattr(_BLANK, name)) or place < _FIRST_FIELDS:
                yield sorted(value) if isinstance(value, tuple) else value

    rules = [list(terms(task)) for task in line.tasks]
    pace = [f"{time:.10g}" for time in (line.launch_interval, *line.station_spans)]
    values: list[object] = [
        line.instance.times.tolist(),
        sorted(line.arcs),
        line.instance.cycle.counts,
        pace,
        rules,
        () if line.is_sampled else line.current_sequence,
    ]
    if line.has_limits:
        limits = [(limit.most, limit.amounts.tolist()) for limit in line.extras.limits]
        values.append([limits, [(tool.most, tool.tasks) for tool in line.extras.scarce_tools]])
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:16]
