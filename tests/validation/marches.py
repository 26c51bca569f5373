"""The jet and the plate by PSE and the three one-way methods."""
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

from .jobs import JET, NAMES, PLATE, PLATE_UNIT
from .page import STYLES, Page, draw_pressure, panels
from .runner import Job, Run, Runner, changed


def by_method(runner: Runner, job: Job) -> dict[str, Run]:
    """The two slow methods get a tolerance of 0.03."""
    tolerances = {"pse": 0.01, "owns-o": 0.03, "owns-p": 0.03, "owns-r": 0.01}
    return {method: runner.run(changed(job, method=method, numerics={"tolerance": tolerance}), True)
            for method, tolerance in tolerances.items()}


def amplitude(run: Run, probe: int = 0) -> CubicSpline:
    """A probe's amplitude over the first probe's at the inlet."""
    return CubicSpline(run.x, np.abs(run.probe(probe) / run.probe()[0]))


def peak_of(curve: CubicSpline) -> tuple[float, float]:
    x = np.linspace(curve.x[0], curve.x[-1], 4000)
    return float(x[curve(x).argmax()]), float(curve(x).max())


def draw_probes(axes: Any, runs: dict[str, Run], scale: float) -> None:
    for probe, panel in enumerate(axes):
        for method, run in runs.items():
            panel.plot(run.x * scale, amplitude(run, probe)(run.x), label=NAMES[method],
                       **STYLES[method])
        panel.grid(alpha=0.3)


def draw_jet(runner: Runner, page: Page) -> None:
    runs = by_method(runner, JET)
    figure, axes = panels(2, 2, 3.8, sharex=True, sharey=True)
    for panel, (method, run) in zip(axes.flat, runs.items()):
        image = draw_pressure(panel, run, NAMES[method], 0.005)
        panel.set(xlabel="x / D", ylabel="r / D")
        panel.label_outer()
    figure.colorbar(image, ax=axes, label="Re p / max |p|", extend="both", shrink=0.8)
    page.figure("jet-fields", figure)

    figure, axes = panels(1, 2, 3.2)
    draw_probes(axes, runs, 1)
    axes[0].set(title="r / D = 0.5", xlabel="x / D", ylabel="|p| over the lip's at the inlet",
                yscale="log")
    axes[1].set(title="r / D = 5", xlabel="x / D")
    axes[0].legend()
    page.figure("jet-lines", figure)
    page.table("jet", ["method", "lip, peak", "lip, x = 15", "r = 5, x = 15", "r = 5, x = 20"],
               [[NAMES[method], *(f"{value:.3g}" for value in (
                   peak_of(amplitude(run))[1], amplitude(run)(15), *amplitude(run, 1)([15, 20])))]
                for method, run in runs.items()])


def draw_plate(runner: Runner, page: Page) -> None:
    job = changed(PLATE, y={"max": 400}, numerics={"viscous_x": False},
                  probes=[{"variable": "p", "y": 0}, {"variable": "p", "y": 300}])
    runs = by_method(runner, job)
    figure, axes = panels(2, 1, 3.8, sharex=True)
    for panel, method in zip(axes, ("pse", "owns-r")):
        image = draw_pressure(panel, runs[method], NAMES[method], 4e-4, PLATE_UNIT)
        panel.set_ylabel("Y")
    axes[1].set_xlabel("x (m)")
    figure.colorbar(image, ax=axes, label="Re p / max |p|", extend="both")
    page.figure("plate-fields", figure)

    whole = runner.run(changed(job, numerics={"viscous_x": True}))
    figure, axes = panels(1, 2, 3.2)
    draw_probes(axes, runs, PLATE_UNIT)
    axes[0].plot(whole.x * PLATE_UNIT, amplitude(whole)(whole.x), "k", linewidth=1,
                 label="OWNS-R, all\nviscous terms")
    axes[0].set(title="Y = 0", xlabel="x (m)", ylabel="|p| over the wall's at the inlet")
    axes[1].set(title="Y = 300", xlabel="x (m)")
    axes[0].legend(fontsize=9)
    page.figure("plate-lines", figure)

    classical = runner.run(changed(job, method="pse", numerics={"integrator": "euler"}))
    rows = {NAMES[method]: run for method, run in runs.items()}
    rows |= {"PSE, plain implicit Euler": classical, "OWNS-R, all viscous terms": whole}
    peaks = {name: peak_of(amplitude(run)) for name, run in rows.items()}
    page.table("plate", ["method", "peak wall pressure", "at x (m)"],
               [[name, f"{p:.2f}", f"{x * PLATE_UNIT:.4f}"] for name, (x, p) in peaks.items()])
