"""Runs jobs through `owns run`, and reads what comes back."""
import hashlib
import json
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.interpolate import CubicSpline

Job = dict[str, Any]


class JobFailed(Exception):
    """The solver gave an error in place of numbers."""


def changed(job: Job, **changes: Any) -> Job:
    """A copy of the job, with objects merged field by field."""
    merged = dict(job)
    for name, value in changes.items():
        both = isinstance(value, dict) and isinstance(job.get(name), dict)
        merged[name] = changed(job[name], **value) if both else value
    return merged


@dataclass
class Run:
    """A job's result, and the file that holds its fields if they were asked for."""

    result: dict[str, Any]
    export: Path

    @property
    def x(self) -> np.ndarray:
        return np.array(self.result["x"])

    @property
    def cost(self) -> dict[str, Any]:
        return self.result["cost"]

    def probe(self, index: int = 0) -> np.ndarray:
        values = self.result["probes"][index]
        return np.array(values["re"]) + 1j * np.array(values["im"])

    def gap(self, reference: "Run", index: int = 0) -> float:
        """The largest difference in a probe's complex value, over the reference's peak."""
        phase = np.array(reference.result["phase"])
        envelope = CubicSpline(reference.x, reference.probe(index) * np.exp(-1j * phase))
        known = envelope(self.x) * np.exp(1j * np.interp(self.x, reference.x, phase))
        return float(np.abs(self.probe(index) - known).max() / np.abs(known).max())

    def pressure(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """x, y and p[x, y]."""
        with h5py.File(self.export) as file:
            return file["x"][:], file["y"][:], file["fields/p"][:]


@dataclass
class Runner:
    """Keeps each outcome in `store`, under a digest of its job, and does not run it again."""

    binary: Path
    store: Path
    full: bool = False

    def run(self, job: Job, fields: bool = False) -> Run:
        text = json.dumps(changed(job, output={"fields": fields}), sort_keys=True)
        stem = self.store / hashlib.sha256(text.encode()).hexdigest()[:16]
        outcome, export = stem.with_suffix(".json"), stem.with_suffix(".h5")
        if not outcome.exists():
            flags = ["--export", str(export)] if fields else []
            done = subprocess.run([str(self.binary), "run", "--cores", "1", *flags, "-"],
                                  input=text, text=True, capture_output=True, check=False)
            failure = {"error": done.stderr.strip().removeprefix("owns: -: ")}
            outcome.write_text(done.stdout if done.returncode == 0 else json.dumps(failure))
        result = json.loads(outcome.read_text())
        if "error" in result:
            raise JobFailed(result["error"])
        return Run(result, export)
