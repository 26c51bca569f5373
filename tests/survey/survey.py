#!/usr/bin/python3
"""Runs seeded jobs as a user would, and measures each against a finer march and another method.

It fails if a job is further off than its result admits, or if fewer than 90% meet the tolerance.
"""
import argparse
import json
import os
import pathlib
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from typing import Callable

import numpy as np

from survey_jobs import FAMILIES, family_of
from survey_judge import TOLERANCE, Outcome, examine, run

EXAMPLE = pathlib.Path(__file__).parents[2] / "examples" / "jet.json"
Column = Callable[[list[Outcome]], object]


def count(test: Callable[[Outcome], object]) -> Column:
    return lambda outcomes: sum(bool(test(o)) for o in outcomes)


def median(value: Callable[[Outcome], float], digits: int) -> Column:
    def column(outcomes: list[Outcome]) -> str:
        values = [value(o) for o in outcomes if value(o) >= 0]
        return f"{np.median(values):.{digits}f}" if values else ""
    return column


def percentile(outcomes: list[Outcome], share: float) -> float:
    return float(np.nanpercentile([o.seconds for o in outcomes], share))


NUMERICS: dict[str, Column] = {
    "jobs": len,
    "within 1%, and said so": count(lambda o: o.met),
    "said it was not": count(lambda o: o.estimate > TOLERANCE),
    "said it was, and was not": count(lambda o: o.estimate <= TOLERANCE < o.error),
    "failed": count(lambda o: o.failure),
    "median error": median(lambda o: o.error, 4),
    "median CPU s": median(lambda o: o.seconds, 2),
    "95th percentile": lambda outcomes: f"{percentile(outcomes, 95):.2f}" if outcomes else "",
}
MODEL: dict[str, Column] = {
    "judged by PSE": count(lambda o: o.rival == "pse"),
    "by `two-way`": count(lambda o: o.rival == "two-way"),
    "by `global`": count(lambda o: o.rival == "global"),
    "within 1%": count(lambda o: o.rival and o.agrees),
    "not, and said how far": count(lambda o: o.rival and not o.agrees and not o.silent),
    "silent misses, by either judge": count(lambda o: o.silent),
    "median gap: `u_max`": median(lambda o: o.gaps.get("u_max", np.nan), 4),
    "pressure in the layer": median(lambda o: o.gaps.get("layer", np.nan), 4),
    "at r = 3": median(lambda o: o.gaps.get("outside", np.nan), 3),
}


def print_table(columns: dict[str, Column], outcomes: list[Outcome]) -> None:
    print("| flow | " + " | ".join(columns) + " |")
    print("|" + " --- |" * (len(columns) + 1))
    for name in [*(family[0] for family in FAMILIES), "all"]:
        chosen = [o for o in outcomes if name in (o.family, "all")]
        print(f"| {name} | " + " | ".join(str(cell(chosen)) for cell in columns.values()) + " |")
    print()


def describe(o: Outcome) -> str:
    def listed(sizes: dict[str, float]) -> str:
        return " ".join(f"{name}={value:.3g}" for name, value in sizes.items()
                        if not isinstance(value, str))
    verdict = o.failure or (f"estimate {o.estimate:.2g}, errors {listed(o.errors)}, "
                            f"gaps {listed(o.gaps)}, warnings {list(o.warnings)}")
    label = " (silent)" if o.silent else ""
    return f"{o.index}{label}: {o.family} {listed(o.job['flow'] | o.job['wave'])}: {verdict}"


def report(outcomes: list[Outcome], example_seconds: float) -> None:
    print_table(NUMERICS, outcomes)
    print_table(MODEL, outcomes)
    jets = [o for o in outcomes if o.family == "jet"]
    if jets:
        middle, slow = (percentile(jets, share) / example_seconds for share in (50, 95))
        print(f"The jets take {middle:.1f} and {slow:.0f} times the example's "
              f"{example_seconds:.2f} s, at the median and the 95th percentile.\n")
    for o in outcomes:
        if o.silent or not o.met:
            print(describe(o))


def survey(options: argparse.Namespace) -> tuple[list[Outcome], float]:
    """The outcomes, and the median time of the example jet, which is run between them."""
    example = json.loads(EXAMPLE.read_text(encoding="utf-8"))

    def one(index: int) -> tuple[Outcome, float]:
        seconds = run(options.owns, example, None)["cost"]["cpu_seconds"]
        return examine(options.owns, options.seed, index, referee=index < options.refereed), seconds

    chosen = [k for k in range(options.jobs) if options.family in (None, family_of(k))]
    with ThreadPoolExecutor(options.workers) as pool:
        outcomes, seconds = zip(*pool.map(one, chosen))
    return list(outcomes), float(np.median(seconds))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--owns", default=os.environ.get("OWNS", "build/owns"))
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=2028)
    parser.add_argument("--family", choices=[family[0] for family in FAMILIES],
                        help="of those jobs, run only this family's")
    parser.add_argument("--refereed", type=int, default=60,
                        help="hold the two-way jobs among the first so many against global")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--json", help="write every outcome to this file")
    parser.add_argument("--map", help="draw the outcomes in this image")
    options = parser.parse_args()
    outcomes, example_seconds = survey(options)
    report(outcomes, example_seconds)
    if options.json:
        with open(options.json, "w", encoding="utf-8") as file:
            json.dump([asdict(o) for o in outcomes], file)
    if options.map:
        from survey_map import draw_map
        draw_map(outcomes, options.map)
    met = sum(o.met for o in outcomes) / len(outcomes)
    return int(met < 0.9 or any(o.silent for o in outcomes))


if __name__ == "__main__":
    sys.exit(main())
