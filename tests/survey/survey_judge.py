"""Runs one job as a user would, and measures it against a finer march and another method."""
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
from scipy.interpolate import make_interp_spline

from survey_jobs import Job, family_of, survey_case

TOLERANCE = 0.01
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
    estimate: float = math.nan
    seconds: float = math.nan
    warnings: dict[str, str] = field(default_factory=dict)
    errors: Sizes = field(default_factory=dict)  # against the finer march
    vouched: Sizes = field(default_factory=dict)  # the same, beyond any x that it disowns
    rival: Optional[str] = None  # the other method
    gaps: Sizes = field(default_factory=dict)  # against that
    doubts: Sizes = field(default_factory=dict)  # its own error

    def disowns(self, curve: str) -> bool:
        """Whether the result says that this probe is too faint for its estimate."""
        return self.warnings.get("faint-probe", "").startswith(f"probe {CURVES.index(curve) - 1} ")

    @property
    def start(self) -> float:
        """The result may say that it is wrong altogether as far as this."""
        disowned = re.search(r"as far as x = (\S+)", self.warnings.get("near-forcing", ""))
        return float(disowned[1]) if disowned else self.job["x"]["start"]

    def admitted(self, curve: str) -> float:
        """Three estimates, or as much as a warning says that the curve may be off by."""
        sizes = [3 * self.estimate]
        for code, message in self.warnings.items():
            stated = re.search(r"off by up to (\d+)%", message)
            if stated and (code, curve) != ("false-near-field", "u_max"):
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
                   for sizes in (self.vouched, self.excess) for curve, size in sizes.items())


def run(program: str, job: Job, table: Optional[str], *flags: str) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        if job["flow"]["type"] == "upload" and table:
            pathlib.Path(folder, "flow.csv").write_text(table, encoding="utf-8")
            job = {**job, "flow": {**job["flow"], "file": "flow.csv"}}
        path = pathlib.Path(folder, "job.json")
        path.write_text(json.dumps(job), encoding="utf-8")
        done = subprocess.run([program, "run", *flags, str(path)], text=True, capture_output=True,
                              check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip() or f"exit status {done.returncode}")
    return json.loads(done.stdout)


def curves(result: Result) -> dict[str, NDArray[Any]]:
    probes = [np.array(probe["re"]) + 1j * np.array(probe["im"]) for probe in result["probes"]]
    return dict(zip(CURVES, [np.array(result["u_max"]), *probes]))


def peaks_of(result: Result, end: float = math.inf) -> dict[str, float]:
    within = np.array(result["x"]) <= end
    return {name: float(np.max(np.abs(curve[within]))) for name, curve in curves(result).items()}


def distances(result: Result, reference: Result, span: tuple[float, float]) -> Sizes:
    """The largest difference in each curve within a span of x, over that curve's peak.

    The first step takes the upstream waves out of the inlet, so nothing is interpolated across it.
    """
    known_x, known_phase = np.array(reference["x"][1:]), np.array(reference["phase"][1:])
    x = np.array(result["x"])
    covered = (x >= max(known_x[0], span[0])) & (x <= span[1])
    found = {}
    for (name, got), known in zip(curves(result).items(), curves(reference).values()):
        turn = 0 if name == "u_max" else 1j
        envelope = make_interp_spline(known_x, known[1:] / np.exp(turn * known_phase), k=3)
        expected = envelope(x[covered]) * np.exp(turn * np.interp(x[covered], known_x, known_phase))
        found[name] = float(np.max(np.abs(expected - got[covered])) / np.max(np.abs(got)))
    return found


def pse_applies(job: Job, result: Result) -> bool:
    """One wave that grows in a slowly changing wall layer, with no second one to exchange with."""
    flow = job["flow"]
    wall = flow["type"] == "flat-plate" or flow.get("geometry") == "wall"
    mach = flow["mach"] * math.hypot(1, flow.get("spanwise_velocity", 0))
    return wall and "inlet" in job and mach < 4 and max(result["u_max"]) > 1.2


def run_finer(program: str, job: Job, table: Optional[str], result: Result) -> Result:
    """Three times the steps of a first march; six if that was refined, and ten if it was refined
    again and again, where that takes under a minute or so. The grid is finer too."""
    marches, points = result["cost"]["marches"], result["numerics"]["points"]
    small = result["cost"]["steps"] * points < 2e5
    tolerance = 0.001 if marches <= 2 else 0.0001 if marches > 6 and small else 0.0003
    job = {**job, "numerics": {"tolerance": tolerance, "estimate_error": False}}
    finer = run(program, job, table)
    if finer["numerics"]["points"] < 1.2 * points:
        return run(program, {**job, "y": {"points": int(1.4 * points)}}, table)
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

    It must have converged in them, by a run at four times the tolerance, and reach as far as a
    quarter of their peaks. The last tenth of a global solution is left out: its outlet disturbs it.
    """
    job = {**job, "method": method, "numerics": {"estimate_error": False}}
    try:
        rival = run(program, job, table) if method == "pse" else run_global(program, job, table)
        span = {"start": job["x"]["start"], "end": rival["x"][-1]}
        rough = {"x": span, "numerics": {"estimate_error": False, "tolerance": 4 * TOLERANCE}}
        coarse = run(program, {**job, **rough}, table)
    except RuntimeError:
        return
    start = outcome.start
    end = span["end"] - (0.1 * (span["end"] - span["start"]) if method == "global" else 0)
    if sum(start <= x <= end for x in coarse["x"]) < 3:
        return
    peaks, reached, own = peaks_of(result), peaks_of(rival), distances(coarse, rival, (start, end))
    doubts = {curve: own[curve] * reached[curve] / peak for curve, peak in peaks.items()
              if own[curve] <= 5 * TOLERANCE and peaks_of(result, end)[curve] >= peak / 4}
    if doubts:
        gaps = distances(result, rival, (start, end))
        outcome.rival, outcome.doubts = method, doubts
        outcome.gaps = {curve: gaps[curve] for curve in doubts}


def examine(program: str, seed: int, index: int, rivals: bool = True) -> Outcome:
    case = survey_case(seed, index)
    outcome = Outcome(index, family_of(index), case.job)
    try:
        result = run(program, case.job, case.table)
    except RuntimeError as error:
        outcome.failure = str(error)
        return outcome
    outcome.estimate = result["error_estimate"]
    outcome.seconds = result["cost"]["cpu_seconds"]
    outcome.warnings = {warning["code"]: warning["message"] for warning in result["warnings"]}
    if outcome.estimate > TOLERANCE:  # it is a miss already, and has said so
        return outcome
    job = {**case.job, "flow": case.model or case.job["flow"]}
    if "inlet" in job:
        job["inlet"] = {"type": "mode", "guess": result["inlet_alpha"]}
    try:
        finer = run_finer(program, job, case.table, result)
        outcome.errors = distances(result, finer, (job["x"]["start"], math.inf))
        outcome.vouched = distances(result, finer, (outcome.start, math.inf))
    except RuntimeError as error:
        outcome.failure = f"the finer march: {error}"
    if rivals and pse_applies(job, result):
        consult("pse", program, job, case.table, result, outcome)
    if rivals and not (outcome.rival and outcome.agrees):  # PSE is a model too
        consult("global", program, job, case.table, result, outcome)
    return outcome
