"""The local spectra of the three cases, with the recursion parameters and the filter."""
from typing import Any

import numpy as np

from .jobs import DIPOLE, JET, PLATE
from .page import Page, panels
from .runner import Runner, changed

# A title, the job, the order, and the window on Re alpha and on Im alpha.
CASES = [("dipole", DIPOLE, 10, (-12, 12), (-20, 20)),
         ("jet, x = 1", changed(JET, x={"start": 1}), 20, (-12, 12), (-12, 12)),
         ("Mach 4.5 plate, R = 400", PLATE, 20, (-0.7, 0.5), (-0.6, 0.4))]


def points(pairs: list[list[float]]) -> np.ndarray:
    return np.array([complex(*pair) for pair in pairs])


def draw_case(axes: Any, result: dict[str, Any], real: tuple, imaginary: tuple) -> Any:
    recursion = result["recursion"]
    plus, minus = points(recursion["plus"]), points(recursion["minus"])
    alpha = np.linspace(*real, 240) + 1j * np.linspace(*imaginary, 240)[:, None]
    ratio = np.prod([(alpha - p) / (alpha - m) for p, m in zip(plus, minus)], axis=0)
    image = axes.contourf(alpha.real, alpha.imag, np.abs(1 / (1 + recursion["c"] * ratio)),
                          [0, 0.01, 0.1, 0.5, 0.9, 0.99], extend="max",
                          colors=["#bbb", "#c8c8c8", "#d6d6d6", "#e4e4e4", "#f2f2f2", "#fff"])
    for direction, colour in (("downstream", "#0072b2"), ("upstream", "#d55e00")):
        modes = points([m["alpha"] for m in result["modes"] if m["direction"] == direction])
        axes.plot(modes.real, modes.imag, ".", color=colour, markersize=4, label=direction)
    for name, values, colour in (("plus", plus, "#009e73"), ("minus", minus, "black")):
        axes.plot(values.real, values.imag, "s", color=colour, fillstyle="none", label=name)
    axes.set(xlim=real, ylim=imaginary, xlabel="Re α")
    return image


def draw(runner: Runner, page: Page) -> None:
    figure, axes = panels(1, 3, 3.4)
    for panel, (title, job, order, real, imaginary) in zip(axes, CASES):
        local = changed(job, analysis="modes", numerics={"recursion": {"order": order}})
        image = draw_case(panel, runner.run(local).result, real, imaginary)
        panel.set_title(f"{title}, order {order}", fontsize=10)
    axes[0].set_ylabel("Im α")
    axes[2].legend(fontsize=8, loc="lower right")
    figure.colorbar(image, ax=axes, label="|E|")
    page.figure("spectra", figure)
