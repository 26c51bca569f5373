"""The service benchmark: real daemons on loopback, measured from outside. Prints Markdown.

    scripts/bench service [--quick] [PART...]
"""
import argparse
import concurrent.futures
import contextlib
import json
import math
import os
import pathlib
import resource
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator

from harness import ROOT, Daemon, quick_job, slow_job
from service_pollers import poll


@contextlib.contextmanager
def serving(*flags: object) -> Iterator[Daemon]:
    with tempfile.TemporaryDirectory() as directory:
        daemon = Daemon(pathlib.Path(directory) / "data", *flags).start()
        try:
            yield daemon
        finally:
            daemon.stop()


def table(title: str, heads: list[str], rows: list[list[object]]) -> None:
    print(f"\n### {title}\n")
    for row in [heads, ["---"] * len(heads), *rows]:
        print("|", " | ".join(map(str, row)), "|", flush=True)


def seconds(action: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def example(name: str) -> dict:
    return json.loads((ROOT / "examples" / f"{name}.json").read_text())


def submit_all(daemon: Daemon, jobs: list[dict]) -> list[str]:
    """Over one connection, so that the client takes little of the machine."""
    with contextlib.closing(daemon.connect()) as connection:
        ids = []
        for job in jobs:
            connection.request("POST", "/v1/jobs", json.dumps(job).encode())
            ids.append(json.load(connection.getresponse())["id"])
        return ids


def run_all(daemon: Daemon, jobs: list[dict]) -> None:
    ids = submit_all(daemon, jobs)
    for item in reversed(ids):
        assert daemon.wait(item)["state"] == "succeeded"


def run_in_turn(daemon: Daemon, jobs: list[dict]) -> None:
    for job in jobs:
        assert daemon.post("/v1/jobs", job, {"Prefer": "wait=100"}).json["state"] == "succeeded"


def run_sweep(daemon: Daemon, sweep: dict) -> None:
    ended = daemon.wait(daemon.submit(sweep, "sweeps"), "sweeps")
    assert ended["counts"]["succeeded"] == ended["members"], ended["counts"]


def poll_busy_daemon(count: int, paces: dict[str, float], duration: float) -> None:
    rows = []
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    with serving() as daemon:
        status = daemon.read("/v1/status")
        assert status["limits"]["connections"] > count, "raise `ulimit -Hn`"
        # Short marches keep the workers storing results, as well as computing.
        vary = {"/wave/F": [2e-4 + 4e-9 * k for k in range(10000)]}
        sweep = daemon.submit({"job": example("plate"), "vary": vary}, "sweeps")
        paths = [f"/v1/jobs/{sweep}-{2 * k}" for k in range(count - 1)] + [f"/v1/sweeps/{sweep}"]
        for label, interval in paces.items():
            latencies = poll(daemon.port, paths, interval, duration)
            assert daemon.read(f"/v1/sweeps/{sweep}")["counts"]["queued"] > 0, "the workers idled"
            cuts = statistics.quantiles(latencies, n=100, method="inclusive")
            rows.append([label, f"{len(latencies) / duration:.0f}",
                         *(f"{1e3 * t:.2f}" for t in (cuts[49], cuts[98], max(latencies)))])
    table(f"{count} pollers, with all {status['workers']} workers busy",
          ["each polls", "requests/s", "median, ms", "p99, ms", "worst, ms"], rows)


def pollers(scale: float) -> None:
    poll_busy_daemon(200, {"each second": 1, "ten times a second": 0.1, "flat out": 0}, 10 * scale)


def crowd(scale: float) -> None:
    poll_busy_daemon(2000, {"each second": 1}, 30 * scale)


def listing(scale: float) -> None:
    few, many = 1000, max(2000, round(100000 * scale))
    times: dict[str, list[float]] = {}
    with contextlib.ExitStack() as stack:
        daemons = [stack.enter_context(serving("--workers", 1, "--max-queue", 2 * many))
                   for _ in range(2)]
        for daemon, count in zip(daemons, (few, many)):
            # The oldest 500 have run. One long march holds the rest in the queue.
            run_all(daemon, [quick_job(name="early")] * 500)
            daemon.submit(slow_job())
            with concurrent.futures.ThreadPoolExecutor(4) as pool:
                list(pool.map(submit_all, [daemon] * 4, [[quick_job()] * (count // 4 - 125)] * 4))
        for query in ("", "?state=succeeded", "?state=failed", "?owner=local", "?method=pse",
                      "?name=early"):
            times[f"`/v1/jobs{query}`"] = median_times(daemons, [f"/v1/jobs{query}"] * 2)
        deep = [last_page(daemon) for daemon in daemons]
        times["the last full page"] = median_times(daemons, deep)
        for path in "/v1/status", "/metrics":
            times[f"`{path}`"] = median_times(daemons, [path] * 2)
    table("Listing", ["request", f"{few:,} jobs, ms", f"{many:,} jobs, ms", "ratio"],
          [[name, f"{1e3 * a:.2f}", f"{1e3 * b:.2f}", f"{b / a:.2f}"]
           for name, (a, b) in times.items()])


def last_page(daemon: Daemon) -> str:
    path = "/v1/jobs?limit=500"
    while (following := daemon.read(path)["next"]) and len(daemon.read(following)["jobs"]) == 500:
        path = following
    return path.replace("limit=500", "limit=50")


def median_times(daemons: list[Daemon], paths: list[str]) -> list[float]:
    """The daemons are asked in turn, so that both see the same machine."""
    def fetch(daemon: Daemon, path: str) -> None:
        daemon.get(path).expect(200)

    rounds = [[seconds(fetch, *pair) for pair in zip(daemons, paths)] for _ in range(101)]
    return [statistics.median(column) for column in zip(*rounds)]


def resident_megabytes(processes: list[int]) -> str:
    pages = sum(int(pathlib.Path(f"/proc/{process}/statm").read_text().split()[1])
                for process in processes)
    return f"{pages * resource.getpagesize() / 1e6:.1f}"


def memory(scale: float) -> None:
    rows, step = [], round(1000 * scale)
    with serving("--workers", 2) as daemon:
        for done in range(step, 10 * step + 1, step):
            for k in range(0, step, 20):
                ids = submit_all(daemon, [quick_job(wave={"F": 8e-5 + 1e-9 * (done + k + j)})
                                          for j in range(20)])
                for item in ids:
                    assert daemon.wait(item)["state"] == "succeeded"
                    daemon.get(f"/v1/jobs/{item}/result").expect(200)
            if done // step in (1, 2, 5, 10):
                rows.append([f"{done:,}", resident_megabytes([daemon.process.pid]),
                             resident_megabytes(daemon.solvers()),
                             len(os.listdir(f"/proc/{daemon.process.pid}/fd"))])
    table("Memory", ["jobs run and fetched", "daemon, MB", "two solvers, MB", "open files"], rows)


def workers(scale: float) -> None:
    rows, count = [], round(60 * scale)
    for name in "plate", "jet":
        with serving("--workers", 1) as one, serving("--workers", 2) as two:
            rounds = [[seconds(run_all, daemon, [example(name)] * count) for daemon in (one, two)]
                      for _ in range(3)]
        slow, fast = map(min, zip(*rounds))
        rows.append([name, f"{count / slow:.1f}", f"{count / fast:.1f}", f"{slow / fast:.2f}"])
    table(f"Two workers against one: {count} jobs, best of 3",
          ["job", "one worker, jobs/s", "two workers, jobs/s", "ratio"], rows)


def sweep(scale: float) -> None:
    count, job = 2 * round(100 * scale), {**example("plate"), "inlet": {"type": "mode"}}
    values = [1.6e-4 + 1e-4 * k / (count - 1) for k in range(count)]
    singles = [{**job, "wave": {"F": value}} for value in values[::2]]
    request = {"job": singles[0], "vary": {"/wave/F": values}}
    with serving("--workers", 2) as daemon:
        rounds = [[seconds(run_in_turn, daemon, singles), seconds(run_sweep, daemon, request)]
                  for _ in range(3)]
    single, swept = map(min, zip(*rounds))
    table("A sweep of the plate on two workers against single jobs in turn, best of 3",
          [f"{count // 2} single jobs, s", f"sweep of {count} frequencies, s", "ratio"],
          [[f"{single:.2f}", f"{swept:.2f}", f"{swept / single:.2f}"]])


def estimates(scale: float) -> None:
    """Short stretches of two flows, so that the costly methods take seconds."""
    sizes = {"two-way": [(60, 500), (1000, 30)],
             "owns-r": [(60, 2000), (2000, 30)], "pse": [(200, 30), (2000, 10)],
             "lst": [(200, 30), (2000, 30)], "owns-p": [(60, 10), (300, 2)],
             "owns-o": [(60, 10), (300, 2)], "owns-exact": [(40, 10), (120, 2)],
             "global": [(40, 40), (100, 10)]}
    names = [path.stem for path in sorted((ROOT / "examples").glob("*.json"))]
    jobs = {"the examples": [job for job in map(example, names) if "vary" not in job]}
    for method, pairs in sizes.items():
        jobs[f"`{method}`"] = [
            {**job, "method": method, "y": {"points": points},
             "x": {"start": job["x"]["start"], "end": 2 * job["x"]["start"], "steps": steps},
             "probes": job["probes"][:1]}
            for job in (example("plate"), example("jet"))
            for points, steps in pairs[:math.ceil(2 * scale)]]
    rows = []
    with serving("--workers", 1) as daemon:
        for label, group in jobs.items():
            ended = [daemon.post("/v1/jobs", job, {"Prefer": "wait=600"}).expect(201).json
                     for job in group]
            done = [job for job in ended if job["state"] == "succeeded"]
            ratios = [[job["cost"][real] / job["estimate"][guess] for job in done]
                      for real, guess in (("cpu_seconds", "seconds"), ("peak_bytes", "bytes"))]
            rows.append([label, len(done), *(f"{min(r):.1f} to {max(r):.1f}" for r in ratios)])
    table("What jobs took, over their estimates", ["jobs", "that succeeded", "time", "memory"],
          rows)


def main() -> None:
    parts = {part.__name__: part
             for part in (pollers, crowd, listing, memory, workers, sweep, estimates)}
    parser = argparse.ArgumentParser(prog="scripts/bench service")
    parser.add_argument("--quick", action="store_true", help="a tenth of the size")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part named {', '.join(unknown)}")
    for name in arguments.parts or parts:
        parts[name](0.1 if arguments.quick else 1)


if __name__ == "__main__":
    main()
