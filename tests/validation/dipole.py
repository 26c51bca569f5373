"""The dipole: its field, the filter, and convergence with the order."""
import numpy as np

from .jobs import DIPOLE
from .page import Page, draw_pressure, panels
from .runner import Job, JobFailed, Run, Runner, changed

PAPER = changed(DIPOLE, x={"steps": 200}, y={"points": 201}, numerics={"integrator": "bdf2"})
ORDERS = range(2, 31, 2)


def recursive(order: int) -> Job:
    return changed(PAPER, numerics={"recursion": {"order": order, "c": 1, "sequential": True}})


def distance(run: Run, exact: Run) -> float:
    """The paper's solution error: the mean square difference over the squared peak."""
    _, y, reference = exact.pressure()
    square = np.abs(run.pressure()[2] - reference) ** 2 / np.abs(reference).max() ** 2
    return float(np.average(square.mean(axis=0), weights=np.gradient(y)))


def draw_fields(runner: Runner, page: Page, exact: Run) -> None:
    coupled = changed(PAPER, method="owns-p", numerics={"recursion": {"order": 10}})
    runs = {"exact projection": exact, "OWNS-P, order 10": runner.run(coupled, fields=True),
            "OWNS-R, order 10": runner.run(recursive(10), fields=True)}
    figure, axes = panels(1, 3, 3, sharey=True)
    for panel, (title, run) in zip(axes, runs.items()):
        image = draw_pressure(panel, run, title, 0.3)
        panel.set(xlabel="x", aspect=1)
    axes[0].set_ylabel("y")
    figure.colorbar(image, ax=axes, label="Re p / max |p|", shrink=0.8)
    page.figure("dipole-fields", figure)
    page.table("dipole", ["method", "solution error"],
               [[title, f"{distance(run, exact):.1e}"] for title, run in list(runs.items())[1:]])


def draw_convergence(runner: Runner, page: Page, exact: Run) -> None:
    errors, failures = {}, {}
    for order in ORDERS:
        try:
            errors[order] = distance(runner.run(recursive(order), fields=True), exact)
        except JobFailed as failure:
            failures[order] = str(failure)
    figure, axes = panels(1, 1, 3)
    axes.semilogy(list(errors), list(errors.values()), "o-", color="#d55e00", label="OWNS-R")
    axes.semilogy(list(failures), [1] * len(failures), "kx", label="the march fails")
    axes.set(xlabel="order", ylabel="solution error", xticks=ORDERS)
    axes.legend()
    axes.grid(alpha=0.3)
    page.figure("dipole-error", figure)
    if failures:
        order = max(failures)
        page.text("dipole-failure", f"At order {order} the job fails with: \"{failures[order]}\".")


def draw(runner: Runner, page: Page) -> None:
    exact = runner.run(changed(PAPER, method="owns-exact"), fields=True)
    draw_fields(runner, page, exact)
    draw_convergence(runner, page, exact)
