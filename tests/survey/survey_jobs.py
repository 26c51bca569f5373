"""Seeded jobs that state only the physics."""
import math
import random
from dataclasses import dataclass
from typing import Any, Callable, Optional

from survey_flows import model_jet, swept_wedge

Job = dict[str, Any]


@dataclass
class Case:
    job: Job
    table: Optional[str] = None  # the mean flow's file
    model: Optional[Job] = None  # the built-in flow that the file was taken from


def log_uniform(draw: random.Random, low: float, high: float) -> float:
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def plate(draw: random.Random) -> Case:
    """A frequency in the first mode's band or, above Mach 3.5, mostly in the second's."""
    low, high = draw.choice([(0.05, 0.7), (0.7, 1.4), (1.4, 4), (4, 8), (4, 8)])
    mach = log_uniform(draw, low, high)
    adiabatic = 1 + 0.17 * mach**2
    cooling = 1 if draw.random() < 0.4 else draw.uniform(0.3, 1)
    first = draw.uniform(300, 1200)  # R = sqrt(Re_x)
    last = first * draw.uniform(1.4, 2.4)
    angle = 0 if draw.random() < 0.35 else math.radians(draw.uniform(0, 70))
    if mach > 3.5 and draw.random() < 0.7:
        thickness = 3.3 + 1.72 * cooling * adiabatic + 0.1 * mach**2
        omega = 2.5 / thickness * draw.uniform(0.7, 1.2) * 2 * first / (first + last)
        angle, speed = angle / 2, 0.92
    else:
        omega = first * log_uniform(draw, 2e-5, 1.3e-4) * (600 / first) ** 1.5
        speed = min(0.9, 0.33 + 0.13 * mach)
    flow = {"type": "flat-plate", "mach": mach, "reynolds": first}
    if cooling < 1:
        flow["wall_temperature"] = cooling * adiabatic
    return Case({
        "flow": flow,
        "gas": {"temperature": max(55, 290 / (1 + 0.2 * mach**2))},
        "wave": {"omega": omega, "beta": omega / speed * math.tan(angle)},
        "x": {"start": first, "end": last**2 / first},
        "probes": [{"variable": "p", "y": 0}],
    })


def jet(draw: random.Random) -> Case:
    return Case({
        "flow": {
            "type": "jet",
            "mach": draw.uniform(0.3, 1.8),
            "reynolds": log_uniform(draw, 5e3, 1e5),
            "temperature_ratio": draw.choice([1, draw.uniform(0.8, 2.5)]),
        },
        "wave": {"strouhal": log_uniform(draw, 0.05, 1.5), "m": draw.randint(0, 3)},
        "x": {"start": 0.5, "end": draw.uniform(10, 25)},
        "probes": [{"variable": "p", "y": 0.5}, {"variable": "p", "y": 3}],
    })


def mixing_layer(draw: random.Random) -> Case:
    return Case({
        "flow": {
            "type": "mixing-layer",
            "mach": log_uniform(draw, 0.1, 2.5),
            "reynolds": log_uniform(draw, 5e3, 1e5),
            "velocity_ratio": draw.uniform(0.1, 0.7),
            "temperature_ratio": draw.uniform(0.6, 1.6),
            "spreading_rate": draw.uniform(0.004, 0.02),
        },
        "wave": {"omega": log_uniform(draw, 1, 8), "beta": draw.choice([0, draw.uniform(0, 6)])},
        "x": {"start": 0.5, "end": draw.uniform(5, 12)},
        "probes": [{"variable": "p", "y": 0}],
    })


def swept_plate(draw: random.Random) -> Case:
    """The same waves under a swept stream, which takes beta w from alpha and adds no crossflow."""
    job = plate(draw).job
    sweep = math.tan(math.radians(draw.uniform(-60, 60)))
    job["flow"].update(mach=job["flow"]["mach"] / math.hypot(1, sweep), spanwise_velocity=sweep)
    job["wave"]["beta"] *= draw.choice([-1, 1])
    return Case(job)


def wedge(draw: random.Random, power: float, sweep: float, wave: Job) -> Case:
    first = draw.uniform(200, 700)
    end = first * draw.uniform(2, 4)
    flow = {"type": "upload", "geometry": "wall", "mach": log_uniform(draw, 0.02, 0.25),
            "reynolds": first}
    job = {"flow": flow, "wave": wave, "x": {"start": first, "end": end},
           "probes": [{"variable": "p", "y": 0}]}
    return Case(job, swept_wedge(power, sweep, first, end))


def swept_wing(draw: random.Random) -> Case:
    """Stationary and travelling crossflow, for either sign of the sweep and of beta."""
    sweep = draw.choice([-1, 1]) * math.tan(math.radians(draw.uniform(25, 65)))
    beta = draw.choice([-1, 1]) * draw.uniform(0.2, 0.55) / math.hypot(1, sweep)
    omega = draw.choice([0, log_uniform(draw, 0.001, 0.02)])
    return wedge(draw, draw.uniform(0.1, 0.6), sweep, {"omega": omega, "beta": beta})


def graded_layer(draw: random.Random) -> Case:
    """Tollmien-Schlichting waves under a stream that speeds up or slows."""
    wave = {"omega": log_uniform(draw, 0.015, 0.06),
            "beta": draw.choice([0, draw.uniform(0, 0.15)])}
    return wedge(draw, draw.uniform(-0.07, 0.06), 0, wave)


def swirling_jet(draw: random.Random) -> Case:
    job = jet(draw).job
    job["flow"].update(mach=draw.uniform(0.3, 0.95), swirl=draw.uniform(-0.3, 0.3))
    job["wave"]["m"] = draw.randint(-3, 3)
    return Case(job)


def uploaded_jet(draw: random.Random) -> Case:
    job = jet(draw).job
    model = job["flow"]
    job["flow"] = {**model, "type": "upload", "geometry": "axisymmetric"}
    stations, points = draw.randint(30, 60), draw.randint(60, 120)
    return Case(job, model_jet(stations, points, job["x"]["end"]), model)


def forced(case: Case, y: float, width: float, draw: random.Random) -> Case:
    """A force in the layer, soon after the start, in place of the inlet's wave."""
    case.job["forcing"] = [{"type": "gaussian", "equation": draw.choice("uv"), "y": y,
                            "x": case.job["x"]["start"] + 5 * width, "width": width}]
    return case


def forced_layer(draw: random.Random) -> Case:
    make = draw.choice([plate, graded_layer, swept_wing])
    return forced(make(draw), draw.uniform(1, 3), draw.uniform(1.5, 4), draw)


def forced_jet(draw: random.Random) -> Case:
    return forced(jet(draw), draw.uniform(0.4, 0.55), draw.uniform(0.08, 0.2), draw)


# Each family, and how many of every twenty jobs it has.
FAMILIES: list[tuple[str, Callable[[random.Random], Case], int]] = [
    ("plate", plate, 4), ("jet", jet, 4), ("swept wing", swept_wing, 3),
    ("mixing layer", mixing_layer, 2), ("swept plate", swept_plate, 1),
    ("pressure gradient", graded_layer, 1), ("forced layer", forced_layer, 2),
    ("swirling jet", swirling_jet, 1), ("uploaded jet", uploaded_jet, 1),
    ("forced jet", forced_jet, 1)]
ROUND = [(name, make) for turn in range(4) for name, make, count in FAMILIES if turn < count]


def family_of(index: int) -> str:
    return ROUND[index % len(ROUND)][0]


def survey_case(seed: int, index: int) -> Case:
    case = ROUND[index % len(ROUND)][1](random.Random(f"{seed}/{index}"))
    if "forcing" not in case.job:
        case.job["inlet"] = {"type": "mode"}
    return case
