"""Runs one job as a user would, and measures it against a finer march and another method."""
import itertools
import json
import math
import pathlib
import re
import subprocess
import tempfile
from dataclasses import dataclass, field
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from survey_jobs import Job, family_of, survey_case

TOLERANCE = 0.01
TIGHTEST = 2e-5  # of the finer march
LARGE = 5e4  # steps times points
GLOBAL_MEMORY = "1200M"
CURVES = ["u_max", "layer", "outside"]  # the last two are probes, in the layer and beside a jet
Result = dict[str, Any]
Sizes = dict[str, float]  # one for each curve, over its peak


@dataclass
class Outcome:
    index: int
    family: str
    job: Job
    failure: Optional[str] = None
    method: str = ""
    estimate: float = math.nan
    seconds: float = math.nan
    warnings: dict[str, str] = field(default_factory=dict)
    errors: Sizes = field(default_factory=dict)  # against the finer march
    rival: Optional[str] = None  # the other method
    gaps: Sizes = field(default_factory=dict)  # against that
    doubts: Sizes = field(default_factory=dict)  # its own error

    def disowns(self, curve: str) -> bool:
        """Whether the result says that this probe is too faint for its estimate."""
        return self.warnings.get("faint-probe", "").startswith(f"probe {CURVES.index(curve) - 1} ")

    def admitted(self, curve: str) -> float:
        """Three estimates, or as much as a warning says that the curve may be off by."""
        sizes = [3 * self.estimate]
        for code, message in self.warnings.items():
            stated = re.search(r"off by up to (\d+)%", message)
            shared = code == "short-march"  # the judges stop at the same x
            if stated and not shared and (code, curve) != ("false-near-field", "u_max"):
                sizes.append(int(stated[1]) / 100)
        if self.disowns(curve):  # it then gives that probe an estimate of its own
            sizes.append(3 * float(self.warnings["faint-probe"].split()[-1]))
        return max(sizes)

    @property
    def error(self) -> float:
        return max((e for c, e in self.errors.items() if not self.disowns(c)), default=math.nan)

    @property
    def met(self) -> bool:
        return self.error <= TOLERANCE and self.estimate <= TOLERANCE

    @property
    def excess(self) -> Sizes:
        """Each gap, less what the other method may itself be off by."""
        return {curve: gap - self.doubts[curve] for curve, gap in self.gaps.items()}

    @property
    def agrees(self) -> bool:
        return all(size <= TOLERANCE for size in self.excess.values())

    @property
    def silent(self) -> bool:
        """Outside the tolerance by either judge, and further off than the result admits."""
        return any(not size <= max(self.admitted(curve), TOLERANCE)
                   for sizes in (self.errors, self.excess) for curve, size in sizes.items())


def run(program: str, job: Job, table: Optional[str], *flags: str) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        if job["flow"]["type"] == "upload" and table:
            pathlib.Path(folder, "flow.csv").write_text(table, encoding="utf-8")
            job = {**job, "flow": {**job["flow"], "file": "flow.csv"}}
        path = pathlib.Path(folder, "job.json")
        path.write_text(json.dumps(job), encoding="utf-8")
        done = subprocess.run([program, "run", "--cores", "1", *flags, str(path)], text=True,
                              capture_output=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip() or f"exit status {done.returncode}")
    return json.loads(done.stdout)


def curves(result: Result) -> dict[str, NDArray[Any]]:
    probes = [np.array(probe["re"]) + 1j * np.array(probe["im"]) for probe in result["probes"]]
    return dict(zip(CURVES, [np.array(result["u_max"]), *probes]))


def interpolate(x: NDArray[Any], known_x: NDArray[Any], values: NDArray[Any],
                phase: NDArray[Any]) -> NDArray[Any]:
    """A cubic through the nearest stations, of the envelope about the phase's local slope."""
    right = np.clip(np.searchsorted(known_x, x), 1, len(known_x) - 1)
    carrier = (np.diff(phase) / np.diff(known_x))[right - 1]
    near = np.clip(right - 2, 0, len(known_x) - 4) + np.arange(4)[:, None]
    nodes = known_x[near]
    terms = values[near] * np.exp(1j * carrier * (x - nodes))
    for k, j in itertools.permutations(range(4), 2):
        terms[k] *= (x - nodes[j]) / (nodes[k] - nodes[j])
    return np.sum(terms, axis=0)


def distances(result: Result, reference: Result) -> Sizes:
    """The largest difference in each curve, over that curve's peak.

    The first step takes the upstream waves out of the inlet, so nothing is interpolated across it.
    """
    known_x, phase = np.array(reference["x"][1:]), np.array(reference["phase"][1:])
    x = np.array(result["x"])
    covered = x >= known_x[0]
    found = {}
    for (name, got), known in zip(curves(result).items(), curves(reference).values()):
        expected = interpolate(x[covered], known_x, known[1:], phase * (name != "u_max"))
        found[name] = float(np.max(np.abs(expected - got[covered])) / np.max(np.abs(got)))
    return found


def pse_applies(job: Job, result: Result) -> bool:
    """One wave that grows in a slowly changing wall layer, with no second one to exchange with."""
    flow = job["flow"]
    wall = flow["type"] == "flat-plate" or flow.get("geometry") == "wall"
    mach = flow["mach"] * math.hypot(1, flow.get("spanwise_velocity", 0))
    return wall and "inlet" in job and mach < 4 and max(result["u_max"]) > 1.2


def run_finer(program: str, job: Job, table: Optional[str], result: Result) -> Result:
    """With at least twice the steps, or 1.5 times those of a large march, and a finer grid."""
    steps, points = result["cost"]["steps"], result["numerics"]["points"]
    least = (2 if steps * points < LARGE else 1.5) * steps
    job = {**job, "method": result["method"]}
    tolerance = TOLERANCE / 10
    while True:
        job["numerics"] = {"tolerance": tolerance, "estimate_error": False}
        finer = run(program, job, table)
        if finer["cost"]["steps"] < least and tolerance > TIGHTEST:
            tolerance = max(tolerance * (finer["cost"]["steps"] / least) ** 3 / 1.2, TIGHTEST)
        elif finer["numerics"]["points"] < 1.2 * points:
            job["y"] = {"points": int(1.4 * points)}
        else:
            return finer


def run_global(program: str, job: Job, table: Optional[str]) -> Result:
    """As much of the march as fits in memory, down to an eighth of it."""
    start, length = job["x"]["start"], job["x"]["end"] - job["x"]["start"]
    for share in (1, 0.7, 0.5, 0.35, 0.25, 0.18, 0.125):
        part = {**job, "x": {"start": start, "end": start + share * length}}
        try:
            return run(program, part, table, "--memory-limit", GLOBAL_MEMORY)
        except RuntimeError as error:
            if " MB" not in str(error):
                raise
    raise RuntimeError("the global solution does not fit")


def consult(method: str, program: str, job: Job, table: Optional[str], result: Result,
            outcome: Outcome) -> None:
    """Measures the result against another method, in the curves that it can judge.

    It must have converged in them, by a run at four times the tolerance. What lies downstream is
    heard upstream, so where it covers only a part of the march, the job is run again on that part.
    """
    other = {**job, "method": method, "numerics": {"estimate_error": False}}
    try:
        rival = (run_global if method == "global" else run)(program, other, table)
        span = {"start": job["x"]["start"], "end": rival["x"][-1]}
        rough = {"x": span, "numerics": {"estimate_error": False, "tolerance": 4 * TOLERANCE}}
        coarse = run(program, {**other, **rough}, table)
        if span["end"] < result["x"][-2]:
            result = run(program, {**job, "x": span}, table)
    except RuntimeError:
        return
    doubts = {curve: own for curve, own in distances(coarse, rival).items()
              if own <= 5 * TOLERANCE and not outcome.disowns(curve)}
    if any(warning["code"] == "short-march" for warning in result["warnings"]):
        doubts.pop("outside", None)  # the two stop the flow differently
    if doubts and result["error_estimate"] <= TOLERANCE:
        gaps = distances(result, rival)
        outcome.rival, outcome.doubts = method, doubts
        outcome.gaps = {curve: gaps[curve] for curve in doubts}


def examine(program: str, seed: int, index: int, rivals: bool = True,
            referee: bool = False) -> Outcome:
    """A one-way march has PSE or two-way for its rival. A two-way one has only the slow referee."""
    case = survey_case(seed, index)
    outcome = Outcome(index, family_of(index), case.job)
    try:
        result = run(program, case.job, case.table)
    except RuntimeError as error:
        outcome.failure = str(error)
        return outcome
    outcome.method, outcome.estimate = result["method"], result["error_estimate"]
    outcome.seconds = result["cost"]["cpu_seconds"]
    outcome.warnings = {warning["code"]: warning["message"] for warning in result["warnings"]}
    if outcome.estimate > TOLERANCE:  # it is a miss already, and has said so
        return outcome
    job = {**case.job, "flow": case.model or case.job["flow"]}
    if "inlet" in job:
        job["inlet"] = {"type": "mode", "guess": result["inlet_alpha"]}
    try:
        outcome.errors = distances(result, run_finer(program, job, case.table, result))
    except RuntimeError as error:
        outcome.failure = f"the finer march: {error}"
    if outcome.method == "two-way":
        if referee:
            consult("global", program, job, case.table, result, outcome)
    elif rivals:
        if pse_applies(job, result):
            consult("pse", program, job, case.table, result, outcome)
        if not (outcome.rival and outcome.agrees):  # PSE is a model too
            consult("two-way", program, job, case.table, result, outcome)
    return outcome
