"""Draws where the survey's jobs lie, and how each fared."""
import math
from typing import Any, Callable

import matplotlib
from matplotlib.figure import Figure

matplotlib.use("Agg")

PANELS: dict[str, tuple[str, Callable[[Any], float]]] = {
    "flat-plate": ("F", lambda job: job["wave"]["omega"] / job["flow"]["reynolds"]),
    "jet": ("Strouhal number", lambda job: job["wave"]["strouhal"]),
    "mixing-layer": ("omega / 2 pi", lambda job: job["wave"]["omega"] / (2 * math.pi)),
}
STYLES = {
    "within 1%": {"marker": "o", "color": "#9bb7d4", "s": 16},
    "not, by no more than it admits": {"marker": "^", "color": "#e08214", "s": 48},
    "silently off": {"marker": "s", "color": "#b2182b", "s": 40},
    "failed, with a message": {"marker": "x", "color": "black", "s": 48},
}


def verdict(outcome: Any) -> str:
    if outcome.failure:
        return "failed, with a message"
    if outcome.silent:
        return "silently off"
    return "within 1%" if outcome.met else "not, by no more than it admits"


def draw_map(outcomes: list[Any], path: str) -> None:
    figure = Figure(figsize=(11, 3.7), layout="constrained")
    for axes, (kind, (label, frequency)) in zip(figure.subplots(1, len(PANELS)), PANELS.items()):
        for name, style in STYLES.items():
            jobs = [o.job for o in outcomes if o.job["flow"]["type"] == kind and verdict(o) == name]
            axes.scatter([job["flow"]["mach"] for job in jobs], [frequency(job) for job in jobs],
                         label=name, **style)
        axes.set(title=kind, xlabel="Mach number", ylabel=label, yscale="log")
    figure.legend(*axes.get_legend_handles_labels(), loc="lower center", ncol=4, frameon=False)
    figure.get_layout_engine().set(rect=(0, 0.09, 1, 0.91))
    figure.savefig(path, dpi=90)
