"""The paper's three cases: as physics alone, and with the paper's own numerics."""
import math

from .runner import Job, changed

NO_ESTIMATE = {"estimate_error": False}

DIPOLE: Job = {
    "method": "owns-r",
    "flow": {"type": "uniform", "mach": 0},
    "wave": {"omega": 2 * math.pi},
    "x": {"start": -5, "end": 5},
    "y": {"min": -5, "max": 5},
    "forcing": [{"equation": "u", "x": 0, "y": 0, "width": 0.15}],
    "numerics": NO_ESTIMATE,
}

JET: Job = {
    "method": "owns-r",
    "flow": {"type": "jet", "mach": 0.9, "reynolds": 3e4},
    "wave": {"strouhal": 0.35},
    "x": {"start": 0.5, "end": 25},
    "y": {"max": 10},
    "inlet": {"type": "mode"},
    "probes": [{"variable": "p", "y": 0.5}, {"variable": "p", "y": 5}],
    "numerics": NO_ESTIMATE,
}

# Lengths are in the Blasius length at R = 400, where the unit Reynolds number is 7.2e6 a metre.
PLATE_UNIT = 400 / 7.2e6
PLATE: Job = {
    "method": "owns-r",
    "flow": {"type": "flat-plate", "mach": 4.5, "reynolds": 400},
    "gas": {"temperature": 65.15},
    "wave": {"F": 2.2e-4},
    "x": {"start": 400, "end": 3600},
    "inlet": {"type": "mode", "phase_speed": 0.87},
    "probes": [{"variable": "p", "y": 0}],
    "numerics": NO_ESTIMATE,
}

BLASIUS: Job = {
    "method": "owns-r",
    "flow": {"type": "flat-plate", "mach": 0.01, "reynolds": 400},
    "wave": {"F": 8.6e-5},
    "x": {"start": 400, "end": 2200},
    "inlet": {"type": "mode"},
    "numerics": NO_ESTIMATE,
}

NAMES = {"pse": "PSE", "owns-o": "OWNS-O", "owns-p": "OWNS-P", "owns-r": "OWNS-R",
         "two-way": "two-way", "global": "global"}


def jet_from_mode(mach: float, strouhal: float) -> Job:
    """Short enough for the global solution, and heard on the lip line and at r = 3."""
    return {"flow": changed(JET["flow"], mach=mach), "wave": {"strouhal": strouhal},
            "x": {"start": 0.5, "end": 8}, "inlet": {"type": "mode"},
            "probes": [{"variable": "p", "y": 0.5}, {"variable": "p", "y": 3}]}


def forced_jet(mach: float, strouhal: float) -> Job:
    return changed(jet_from_mode(mach, strouhal), inlet={"type": "zero"},
                   forcing=[{"equation": "v", "x": 3, "y": 0.5, "width": 0.5}])


def as_in_paper(job: Job, method: str, integrator: str, steps: int, order: int) -> Job:
    """The paper's equations, 200 points and UMFPACK; for OWNS-R, its recursion with c = 1."""
    numerics: Job = {"viscous_x": False, "integrator": integrator, "linear_solver": "umfpack"}
    if method == "owns-r":
        numerics["recursion"] = {"order": order, "c": 1, "sequential": True}
    elif method != "pse":
        numerics["recursion"] = {"order": order}
    return changed(job, method=method, x={"steps": steps}, y={"points": 200}, numerics=numerics)


def first_steps(job: Job, steps: int) -> Job:
    """Only the start of a march whose steps are given."""
    x = job["x"]
    end = x["start"] + (x["end"] - x["start"]) * steps / x["steps"]
    return changed(job, x={"end": end, "steps": steps})
