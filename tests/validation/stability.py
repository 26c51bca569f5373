"""Draws the Blasius and Mach 4.5 neutral curves against published values."""
import csv
from pathlib import Path
from typing import Any, Optional

import numpy as np

from . import neutral
from .page import Page, panels
from .runner import Runner

BRANCHES = ("lower", "upper")


def draw_blasius(runner: Runner, page: Page, axes: Any) -> None:
    frequencies = 1e-6 * np.array([40, 50, 65, 80, 100, 130, 160, 190, 210, 220, 230, 240, 243])
    lower, upper = np.array([neutral.blasius(runner, f) for f in frequencies]).T
    axes.plot([*lower, *upper[::-1]], 1e6 * np.append(frequencies, frequencies[::-1]), ".-",
              color="#d55e00", label="lst")
    axes.axvline(neutral.CRITICAL_REYNOLDS, color="k", linewidth=1, label="Re = 519")
    axes.set(title="Blasius layer", xlabel="Re on the displacement thickness", ylabel="F × 10⁶")
    reynolds, frequency = neutral.blasius_critical_point(runner)
    page.text("critical", f"The critical point is at **Re = {reynolds:.1f}**, "
                          f"F = {frequency * 1e6:.0f}e-6.")


def overlay(axes: Any, curve: np.ndarray, reference: Path) -> str:
    """Draws a file's points, and says how far they are from the curve."""
    with reference.open(newline="") as file:
        points = np.array([[float(row["R"]), float(row["omega"])] for row in csv.DictReader(file)])
    axes.plot(*points.T, ".", color="grey", markersize=3, label="the whole trace")
    # The curve turns vertical at its nose, so distance is to the nearest point, in R and omega.
    outline = np.log(np.hstack([curve[0][:, ::-1], curve[1]]))
    knots = np.arange(outline.shape[1])
    dense = np.array([np.interp(np.linspace(0, knots[-1], 20000), knots, row) for row in outline])
    gaps = [np.hypot(*(dense - np.log(point)[:, None])).min() for point in points]
    return (f"The {len(gaps)} points of the whole trace lie a median of {np.median(gaps):.1%} from "
            f"our curve, and at most {max(gaps):.1%}.")


def draw_second_mode(runner: Runner, page: Page, axes: Any, reference: Optional[Path]) -> None:
    curve = neutral.second_mode(runner, np.append(np.geomspace(8e-5, 6.4e-4, 13), [7e-4, 7.4e-4]))
    axes.plot(*np.hstack([curve[0][:, ::-1], curve[1]]), color="#d55e00", label="lst")
    quoted = np.array(neutral.SECOND_MODE)
    axes.plot(quoted[:, [0, 0]].flat, quoted[:, 1:].flat, "ko", fillstyle="none",
              label="Ma and Zhong")
    page.text("trace", overlay(axes, curve, reference) if reference else "")
    axes.set(title="Mach 4.5, second mode", xlabel="R", ylabel="ω = F R", xlim=(0, 2100))
    rows = []
    for reynolds, *published in neutral.SECOND_MODE:
        for name, branch, omega in zip(BRANCHES, curve, published):
            ours = neutral.omega_at(branch, reynolds)
            gap = ours / omega - 1
            rows.append([str(reynolds), name, f"{ours:.4f}", str(omega), f"{gap:+.1%}"])
    page.table("second-mode", ["R", "branch", "omega", "published", "difference"], rows)


def draw(runner: Runner, page: Page, reference: Optional[Path]) -> None:
    figure, axes = panels(1, 2, 3.4)
    draw_blasius(runner, page, axes[0])
    draw_second_mode(runner, page, axes[1], reference)
    for panel in axes:
        panel.legend(fontsize=9)
        panel.grid(alpha=0.3)
    page.figure("neutral", figure)
