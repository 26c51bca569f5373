"""What the tests of `owns run` share: small jobs, and ways to run them."""
import json

import numpy as np
from harness import owns

QUICK = {"estimate_error": False}

DIPOLE = {
    "flow": {"type": "uniform", "mach": 0},
    "wave": {"strouhal": 1},
    "x": {"start": -1, "end": 3},
    "y": {"min": -3, "max": 3},
    "forcing": [{"equation": "u", "x": 0, "y": 0, "width": 0.2}],
    "probes": [{"variable": "p", "y": 1}, {"variable": "v", "y": -0.5}],
    "observers": [{"type": "arc", "radius": 2.5, "angle_start": 0, "angle_end": 50, "points": 6}],
    "numerics": QUICK,
}

JET = {
    "flow": {"type": "jet", "mach": 0.9, "reynolds": 30000},
    "wave": {"strouhal": 0.35},
    "x": {"start": 0.5, "end": 8},
    "y": {"max": 6},
    "inlet": {"type": "mode", "guess": [2.6, -1.6]},
    "probes": [{"variable": "p", "y": 0.5}],
    "numerics": QUICK,
}

PLATE = {
    "flow": {"type": "flat-plate", "mach": 0.1, "reynolds": 400},
    "wave": {"F": 8.6e-5},
    "x": {"start": 400, "end": 2200},
    "inlet": {"type": "mode", "phase_speed": 0.35},
    "probes": [{"variable": "p", "y": 0}],
    "numerics": QUICK,
}


def attempt(request, *flags, **options):
    """Runs a request from standard input, and returns the finished process."""
    return owns("run", "-", *flags, input=json.dumps(request), check=False, **options)


def run(request, *flags, **options):
    process = attempt(request, *flags, **options)
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


def exporting(*targets):
    return [word for target in targets for word in ("--export", target)]


def values(parts):
    """The complex array in an object with re and im."""
    return np.array(parts["re"]) + 1j * np.array(parts["im"])
