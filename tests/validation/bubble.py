"""A boundary layer with a closed separation bubble, from a formula, as a table to upload.

The attached layer is u = tanh y. Over the bubble its shear lifts off the wall, and the fluid
beneath runs backwards. The outer speed stays 1, and v is left to continuity.
"""
from pathlib import Path

import numpy as np

from .runner import Job

LENGTH = 120
CENTRE, HALF_WIDTH, HEIGHT = 50, 20, 2.5
BACKFLOW = 0.1  # u then falls to -0.07; the flow is absolutely unstable from about -0.21


def speed(x: np.ndarray, y: np.ndarray, backflow: float = BACKFLOW) -> np.ndarray:
    """`backflow` is the peak of the reversed stream that is added beneath the lifted layer."""
    bump = np.exp(-((x - CENTRE) / HALF_WIDTH) ** 2)
    lift = HEIGHT * bump
    depth = y / (0.4 * HEIGHT)
    lifted = (np.tanh(y - lift) + np.tanh(lift)) / (1 + np.tanh(lift))
    return lifted - backflow * bump * depth * np.exp((1 - depth ** 2) / 2)


def bubble_job(folder: Path, backflow: float = BACKFLOW) -> Job:
    """Writes the table there. It runs on past the march, which leaves room to ease the flow."""
    x, y = np.meshgrid(np.linspace(0, 1.5 * LENGTH, 121), 14 * np.linspace(0, 1, 121) ** 1.5,
                       indexing="ij")
    table = folder.resolve() / f"bubble-{backflow}.csv"
    np.savetxt(table, np.column_stack([x.ravel(), y.ravel(), speed(x, y, backflow).ravel()]),
               fmt="%.12g", delimiter=",", header="x,y,u", comments="")
    return {"flow": {"type": "upload", "file": str(table), "geometry": "wall", "mach": 0.3,
                     "reynolds": 600},
            "wave": {"omega": 0.18},
            "x": {"start": 0, "end": LENGTH},
            "inlet": {"type": "mode"},
            "probes": [{"variable": "p", "y": 0}, {"variable": "u", "y": 1}]}
