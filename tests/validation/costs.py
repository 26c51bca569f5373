"""The paper's two cost tables, and how cost grows with the order."""
import platform
import re
from pathlib import Path

import numpy as np

from .jobs import JET, NAMES, PLATE, as_in_paper, first_steps
from .page import STYLES, Page, panels
from .runner import Job, Run, Runner

# Each case's job and integrator, and the paper's steps, seconds a step and MB for each method.
CASES = {
    "jet": (JET, "dirk2", {"pse": (63, 0.086, 15), "owns-o": (246, 1.83, 432),
                           "owns-p": (246, 7.9, 1278), "owns-r": (246, 0.28, 18)}),
    "plate": (PLATE, "bdf2", {"pse": (323, 0.055, 46), "owns-o": (1201, 0.92, 458),
                              "owns-p": (1201, 2.12, 995), "owns-r": (1201, 0.128, 31)}),
}
TIMED_STEPS = {"owns-o": 4, "owns-p": 2, "owns-r": 24}
ORDERS = [8, 12, 16, 20, 24]


def timed(runner: Runner, job: Job) -> Run:
    """Every step of a march costs the same, so unless asked only the first few are timed."""
    whole = runner.full or job["method"] not in TIMED_STEPS
    return runner.run(job if whole else first_steps(job, TIMED_STEPS[job["method"]]))


def step_seconds(run: Run) -> float:
    return run.cost["cpu_seconds"] / run.cost["steps"]


def row(name: str, run: Run, steps: int) -> list[str]:
    projected = "" if steps == run.cost["steps"] else " (projected)"
    total = float(f"{step_seconds(run) * steps:.2g}")
    return [name, str(steps), f"{total:g}{projected}",
            f"{step_seconds(run):.2g}", f"{run.cost['peak_bytes'] / 1e6:.0f}"]


def write_table(runner: Runner, page: Page, name: str) -> None:
    job, integrator, published = CASES[name]
    rows = []
    for method, (steps, seconds, megabytes) in published.items():
        run = timed(runner, as_in_paper(job, method, integrator, steps, 20))
        rows.append(row(NAMES[method], run, run.cost["steps"] if method == "pse" else steps)
                    + [str(seconds), str(megabytes)])
    default = runner.run(job)
    rows.append(row("OWNS-R, our defaults", default, default.cost["steps"]) + ["", ""])
    page.table(f"{name}-cost", ["method", "steps", "CPU seconds", "a step", "MB",
                                "paper: a step", "paper: MB"], rows)


def draw_scaling(runner: Runner, page: Page) -> None:
    figure, axes = panels(1, 2, 3.2)
    rows = []
    for method, published in (("owns-o", "1.5, 1.4"), ("owns-p", "1.4, 1.2"), ("owns-r", "1, 0")):
        jobs = [as_in_paper(JET, method, "dirk2", 246, order) for order in ORDERS]
        runs = [runner.run(first_steps(job, TIMED_STEPS[method] // 2)) for job in jobs]
        costs = [step_seconds(run) for run in runs], [run.cost["peak_bytes"] / 1e6 for run in runs]
        for panel, values in zip(axes, costs):
            panel.loglog(ORDERS, values, "o-", color=STYLES[method]["color"], label=NAMES[method])
        powers = [np.polyfit(np.log(ORDERS), np.log(values), 1)[0] for values in costs]
        rows.append([NAMES[method], *(f"{round(power, 1) + 0:.1f}" for power in powers), published])
    for panel, label in zip(axes, ("CPU seconds a step", "MB")):
        panel.minorticks_off()
        panel.set_xticks(ORDERS, [str(order) for order in ORDERS])
        panel.set(xlabel="order", ylabel=label)
        panel.grid(alpha=0.3)
    axes[1].legend()
    page.figure("scaling", figure)
    page.table("scaling", ["method", "time's power of the order", "memory's", "paper"], rows)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else platform.machine()


def draw(runner: Runner, page: Page) -> None:
    for name in CASES:
        write_table(runner, page, name)
    draw_scaling(runner, page)
    kernel = runner.run(JET).cost["kernel"]
    page.text("machine", f"Measured on one core of: {processor()}, with the `{kernel}` kernel.")
