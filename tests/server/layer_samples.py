"""A wall layer and a hot jet in closed form, with jobs that march through them."""
import numpy as np
from scipy.special import erf


def layer(y=None, stations=9):
    """u = erf(0.3 y sqrt(400 / x)), which is near Blasius's, with its exact v."""
    y = 20 * np.sinh(2.5 * np.linspace(0, 1, 45)) / np.sinh(2.5) if y is None else y
    x, y = np.meshgrid(np.linspace(400, 800, stations), y, indexing="ij")
    rate = 0.3 * np.sqrt(400 / x)
    v = (1 - np.exp(-((rate * y) ** 2))) / (2 * x * rate * np.sqrt(np.pi))
    return {"x": x, "y": y, "u": erf(rate * y), "v": v}


def hot_jet(both_sides=False):
    r = np.sinh(2 * np.linspace(-1, 1, 121)[0 if both_sides else 60:]) * 2.5 / np.sinh(2)
    x, y = np.meshgrid(np.linspace(1, 4, 5), r, indexing="ij")
    ratio = 2 * np.maximum(abs(y), 1e-9)
    u = 0.5 + 0.5 * np.tanh((1 / ratio - ratio) / (0.2 + 0.2 * x))
    return {"x": x, "y": y, "u": u, "T": 0.6 + 0.4 * u}


def job(flow, x, wave):
    return {"flow": {"type": "upload", **flow}, "x": {"start": x[0], "end": x[1]}, "wave": wave,
            "inlet": {"type": "mode"}, "output": {"fields": False},
            "numerics": {"estimate_error": False}}


def layer_job(**flow):
    return job({"geometry": "wall", "mach": 0.1, "reynolds": 400, **flow}, (400, 800), {"F": 1e-4})


def jet_job(**flow):
    return job({"geometry": "axisymmetric", "mach": 0.7, "reynolds": 1e4, **flow}, (1, 4),
               {"strouhal": 0.3})
