"""The two-way and one-way marches against the global solution: jets, plates and a bubble."""
from typing import Any

import numpy as np

from .bubble import bubble_job, speed
from .jobs import BLASIUS, NAMES, PLATE, forced_jet, jet_from_mode
from .page import STYLES, Page, panels
from .runner import Job, Run, Runner, changed

MARCHES = ("two-way", "owns-r")
JETS = ((0.5, 0.5), (0.9, 0.35), (1.5, 0.26))
HEADER = ["case", "probe", "two-way", "its estimate", "OWNS-R", "its estimate", "global's estimate"]


def by_method(runner: Runner, job: Job) -> dict[str, Run]:
    """The marches keep their defaults. The referee is asked for twice their accuracy."""
    job = changed(job, numerics={"estimate_error": True})
    referee = changed(job, method="global", numerics={"tolerance": 0.005})
    return {"global": runner.run(referee),
            **{method: runner.run(changed(job, method=method)) for method in MARCHES}}


def row_of(case: str, probes: list[str], runs: dict[str, Run]) -> list[str]:
    row = [case, " / ".join(probes)]
    for method in MARCHES:
        gaps = [runs[method].gap(runs["global"], probe) for probe in range(len(probes))]
        row += [" / ".join(f"{gap:.1%}" for gap in gaps),
                f"{runs[method].result['error_estimate']:.1%}"]
    return [*row, f"{runs['global'].result['error_estimate']:.1%}"]


def cost_of(case: str, runs: dict[str, Run]) -> list[str]:
    return [case, *(f"{cost['cpu_seconds']:.2g} s, {cost['peak_bytes'] / 1e6:.0f} MB"
                    for cost in (runs[method].cost for method in (*MARCHES, "global")))]


def draw_probe(panel: Any, runs: dict[str, Run], probe: int, title: str) -> None:
    for method, run in runs.items():
        panel.plot(run.x, np.abs(run.probe(probe)), label=NAMES[method], **STYLES[method])
    panel.set_title(title, fontsize=10)
    panel.grid(alpha=0.3)


def draw_jets(runner: Runner, page: Page) -> None:
    rows, costs = [], []
    for source, job_of in ("mode", jet_from_mode), ("forced", forced_jet):
        figure, axes = panels(2, len(JETS), 5, sharex=True)
        for column, (mach, strouhal) in zip(axes.T, JETS):
            runs = by_method(runner, job_of(mach, strouhal))
            draw_probe(column[0], runs, 0, f"Mach {mach}, St {strouhal}: lip line")
            draw_probe(column[1], runs, 1, "r = 3")
            column[1].ticklabel_format(axis="y", scilimits=(0, 0))
            column[1].set(xlabel="x / D", ylim=(0, None))
            rows.append(row_of(f"Mach {mach}, {source}", ["lip", "r = 3"], runs))
            costs.append(cost_of(f"Mach {mach}, {source}", runs))
        for panel in axes[:, 0]:
            panel.set_ylabel("|p|")
        axes[0, 0].legend()
        page.figure(f"two-way-{source}", figure)
    page.table("two-way-jets", HEADER, rows)
    page.table("two-way-costs", ["case", "two-way", "OWNS-R", "global"], costs)


def draw_bubble_flow(panel: Any) -> None:
    x, y = np.meshgrid(np.linspace(0, 120, 241), np.linspace(0, 6, 121))
    u = speed(x, y)
    panel.figure.colorbar(panel.contourf(x, y, u, np.linspace(-0.1, 1, 12), cmap="viridis"),
                          label="mean u", pad=0.01)
    panel.contour(x[1:], y[1:], u[1:], [0], colors="w", linewidths=1)
    panel.set(ylabel="y")


def draw_walls(runner: Runner, page: Page) -> None:
    bubble = bubble_job(runner.store)
    forcing = [{"equation": "v", "x": 50, "y": 2.5, "width": 2}]
    cases = {"Blasius layer": changed(BLASIUS, x={"end": 1400}),
             "Mach 4.5 plate": changed(PLATE, x={"end": 3000}),
             "bubble, mode": bubble,
             "bubble, forced": changed(bubble, inlet={"type": "zero"}, forcing=forcing)}
    runs = {case: by_method(runner, changed(job, probes=[{"variable": "p", "y": 0}]))
            for case, job in cases.items()}
    figure, axes = panels(3, 1, 6.5, sharex=True, height_ratios=[2, 3, 3])
    draw_bubble_flow(axes[0])
    draw_probe(axes[1], runs["bubble, mode"], 0, "From a mode at x = 0")
    draw_probe(axes[2], runs["bubble, forced"], 0, "Forced at x = 50")
    for panel in axes[1:]:
        panel.set(ylabel="|p| at the wall", yscale="log")
    axes[1].legend()
    axes[2].set(xlabel="x", ylim=(1e-3, 1e2))
    page.figure("two-way-bubble", figure)
    page.table("two-way-walls", HEADER, [row_of(case, ["wall"], runs[case]) for case in cases])
