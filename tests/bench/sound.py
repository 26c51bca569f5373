"""Times jobs with far observers against the example jet, through `owns run` on one core."""
import argparse
import json
import os
import pathlib
import statistics
import subprocess
from typing import Any

Job = dict[str, Any]
EXAMPLE = pathlib.Path(__file__).parents[2] / "examples" / "jet.json"
ARC = {"type": "arc", "radius": 50, "angle_start": 20, "angle_end": 150, "points": 14}


def run(job: Job) -> Job:
    done = subprocess.run([os.environ.get("OWNS", "build/owns"), "run", "--cores", "1", "-"],
                          input=json.dumps(job), text=True, capture_output=True, check=True)
    return json.loads(done.stdout)


def beside_example(jobs: list[Job]) -> list[tuple[Job, float]]:
    """Each result, and its time over the median of the example's, which is run between them."""
    example = json.loads(EXAMPLE.read_text(encoding="utf-8"))
    pairs = [(run(example)["cost"]["cpu_seconds"], run(job)) for job in jobs]
    unit = statistics.median(seconds for seconds, _ in pairs)
    return [(result, result["cost"]["cpu_seconds"] / unit) for _, result in pairs]


def time_cases(folder: pathlib.Path) -> None:
    print("| case | time over the example jet's |\n| --- | --- |")
    for path in sorted(folder.glob("*.json")):
        case = json.loads(path.read_text(encoding="utf-8"))
        if "upload" in case:
            case["job"]["flow"]["file"] = str((folder.parents[1] / case["upload"]).resolve())
        ratios = [ratio for _, ratio in beside_example([case["job"]] * 5)]
        print(f"| {path.stem} | {statistics.median(ratios):.1f} |", flush=True)
    print()


def time_sweep(name: str, flow: Job, start: float) -> None:
    outcomes = beside_example([{"flow": flow, "wave": {"strouhal": tenths / 10, "m": m},
                                "x": {"start": start, "end": 20}, "inlet": {"type": "mode"},
                                "observers": [ARC], "output": {"fields": False}}
                               for tenths in range(1, 11) for m in range(3)])
    met = sum(result["tolerance_met"] and result["observers"][0]["tolerance_met"]
              for result, _ in outcomes)
    ratios = [ratio for _, ratio in outcomes]
    print(f"| {name} | {met} of {len(outcomes)} | {statistics.median(ratios):.1f} | "
          f"{max(ratios):.0f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=pathlib.Path,
                        help="a folder of files with a `job`, and an `upload` from two folders up")
    parser.add_argument("--mach", type=float, default=0.985, help="of the measured jets")
    parser.add_argument("jets", nargs="*", type=pathlib.Path,
                        help="measured jets from x = 2 to 20, with their shear stress")
    flags = parser.parse_args()
    if flags.cases:
        time_cases(flags.cases)
    print("| flow | met the tolerance | time over the example jet's: median | most |")
    print("| --- | --- | --- | --- |")
    time_sweep("model jet, Re 30,000", {"type": "jet", "mach": 0.9, "reynolds": 3e4}, 0.5)
    for path in flags.jets:
        flow = {"type": "upload", "geometry": "axisymmetric", "file": str(path.resolve()),
                "mach": flags.mach}
        time_sweep(f"`{path.name}`, Re 30,000", {**flow, "reynolds": 3e4}, 2)
        time_sweep(f"`{path.name}`, Re 1.1e6, `shear-stress`",
                   {**flow, "reynolds": 1.1e6, "eddy_viscosity": "shear-stress"}, 2)


if __name__ == "__main__":
    main()
