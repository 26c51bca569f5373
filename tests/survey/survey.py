#!/usr/bin/python3
"""Runs seeded jobs as a user would, and measures each against a much finer march.

It fails if a job is off by more than three times its estimate with no warning, or if fewer than
97% meet the default tolerance.
"""
import argparse
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass, field
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from survey_jobs import Job, survey_job

TOLERANCE = 0.01
Result = dict[str, Any]


@dataclass
class Outcome:
    index: int
    job: Job
    failure: Optional[str] = None
    estimate: float = float("nan")
    error: float = float("nan")
    pse_gap: float = float("nan")
    seconds: float = float("nan")
    warnings: list[str] = field(default_factory=list)

    @property
    def met(self) -> bool:
        return self.error <= TOLERANCE and self.estimate <= TOLERANCE

    @property
    def warned(self) -> bool:
        """A false near field is the same in every march, so its warning excuses no difference."""
        return bool(set(self.warnings) - {"false-near-field"})

    @property
    def silent(self) -> bool:
        return self.failure is None and not self.warned and not self.error <= 3 * self.estimate


def run(program: str, job: Job) -> Result:
    done = subprocess.run([program, "run", "-"], input=json.dumps(job), text=True,
                          capture_output=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip() or f"exit status {done.returncode}")
    return json.loads(done.stdout)


def probe(result: Result, index: int) -> NDArray[np.complex128]:
    return np.array(result["probes"][index]["re"]) + 1j * np.array(result["probes"][index]["im"])


def amplitude_gap(result: Result, reference: Result) -> float:
    u_max = make_interp_spline(reference["x"], reference["u_max"], k=3)(result["x"])
    return float(np.max(np.abs(u_max - result["u_max"])) / max(reference["u_max"]))


def distance(result: Result, reference: Result) -> float:
    """The largest difference in u_max or a complex probe, each over its own peak.

    A probe that the result disowns as too faint is left out. The first step takes the upstream
    waves out of the inlet, so the reference's probes cannot be interpolated across it.
    """
    faint = any(warning["code"] == "faint-probe" for warning in result["warnings"])
    known_x, known_phase = np.array(reference["x"][1:]), np.array(reference["phase"][1:])
    covered = np.array(result["x"]) >= known_x[0]
    x = np.array(result["x"])[covered]
    carrier = np.exp(1j * np.interp(x, known_x, known_phase))
    gaps = [amplitude_gap(result, reference)]
    for index in range(1 if faint else len(result["probes"])):
        known = probe(reference, index)
        envelope = make_interp_spline(known_x, known[1:] / np.exp(1j * known_phase), k=3)
        gap = envelope(x) * carrier - probe(result, index)[covered]
        gaps.append(np.max(np.abs(gap)) / np.max(np.abs(known)))
    return float(max(gaps))


def pse_applies(job: Job, result: Result) -> bool:
    """One wave that grows in a slowly changing wall layer, with no second one to exchange with."""
    flow = job["flow"]
    return flow["type"] == "flat-plate" and flow["mach"] < 4 and max(result["u_max"]) > 1.2


def examine(program: str, seed: int, index: int) -> Outcome:
    job = survey_job(seed, index)
    outcome = Outcome(index, job)
    try:
        result = run(program, job)
    except RuntimeError as error:
        outcome.failure = str(error)
        return outcome
    outcome.estimate = result["error_estimate"]
    outcome.seconds = result["cost"]["cpu_seconds"]
    outcome.warnings = [warning["code"] for warning in result["warnings"]]
    # The reference has three times the steps of a first march; six if that was refined, and ten
    # if it was refined again and again, where that takes under a minute or so.
    # A march that says it missed the tolerance needs none.
    marches = result["cost"]["marches"]
    small = result["cost"]["steps"] * result["numerics"]["points"] < 2e5
    tolerance = 0.001 if marches <= 2 else 0.0001 if marches > 6 and small else 0.0003
    inlet = {"type": "mode", "guess": result["inlet_alpha"]}
    reference = {**job, "inlet": inlet,
                 "numerics": {"tolerance": tolerance, "estimate_error": False}}
    if outcome.estimate > TOLERANCE:
        return outcome
    try:
        outcome.error = distance(result, run(program, reference))
        if pse_applies(job, result):
            pse = {**reference, "method": "pse", "numerics": {"estimate_error": False}}
            outcome.pse_gap = amplitude_gap(run(program, pse), result)
    except RuntimeError as error:
        print(f"job {index}: a check failed: {error}", file=sys.stderr)
    return outcome


def table_row(name: str, outcomes: list[Outcome]) -> str:
    solved = [o for o in outcomes if o.failure is None]
    cells = [
        name,
        len(outcomes),
        f"{sum(o.met for o in outcomes)} ({sum(o.met for o in outcomes) / len(outcomes):.1%})",
        sum(not o.met and o.warned for o in solved),
        sum(not o.met and not o.warned for o in solved),
        len(outcomes) - len(solved),
        sum(o.silent for o in outcomes),
        f"{np.nanmedian([o.error for o in solved]):.4f}",
        f"{np.nanmedian([o.error / o.estimate for o in solved]):.2f}",
        f"{np.median([o.seconds for o in solved]):.2f}",
    ]
    return "| " + " | ".join(map(str, cells)) + " |"


def report(outcomes: list[Outcome]) -> None:
    print("| flow | jobs | within 1%, and said so | not, with a warning | not, with none | failed "
          "| over 3 estimates, no warning | median error | median error / estimate "
          "| median CPU s |")
    print("|" + " --- |" * 10)
    for kind in sorted({o.job["flow"]["type"] for o in outcomes}):
        print(table_row(kind, [o for o in outcomes if o.job["flow"]["type"] == kind]))
    print(table_row("all", outcomes))
    gaps = [o.pse_gap for o in outcomes if o.pse_gap >= 0]
    if gaps:
        print(f"\nPSE on {len(gaps)} plates: u_max differs by {np.median(gaps):.2%} of its peak at "
              f"the median, {max(gaps):.2%} at most.")
    print()
    for o in outcomes:
        if o.silent or not o.met:
            physics = {**o.job["flow"], **o.job["wave"]}
            summary = " ".join(f"{k}={v:.3g}" if k != "type" else v for k, v in physics.items())
            verdict = o.failure or f"error {o.error:.2g}, estimate {o.estimate:.2g} {o.warnings}"
            print(f"{o.index}: {summary}: {verdict}")


def survey(program: str, seed: int, indices: range, workers: int) -> list[Outcome]:
    with ThreadPoolExecutor(workers) as pool:
        return list(pool.map(lambda index: examine(program, seed, index), indices))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--owns", default=os.environ.get("OWNS", "build/owns"))
    parser.add_argument("--jobs", type=int, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--json", help="write every outcome to this file")
    parser.add_argument("--map", help="draw the outcomes in this image")
    options = parser.parse_args()
    outcomes = survey(options.owns, options.seed, range(options.jobs), options.workers)
    report(outcomes)
    if options.json:
        with open(options.json, "w", encoding="utf-8") as file:
            json.dump([asdict(o) for o in outcomes], file)
    if options.map:
        from survey_map import draw_map
        draw_map(outcomes, options.map)
    met = sum(o.met for o in outcomes) / len(outcomes)
    return int(met < 0.97 or any(o.silent for o in outcomes))


if __name__ == "__main__":
    sys.exit(main())
