"""Seeded jobs that state only the physics."""
import math
import random
from typing import Any

Job = dict[str, Any]


def log_uniform(draw: random.Random, low: float, high: float) -> float:
    return math.exp(draw.uniform(math.log(low), math.log(high)))


def plate(draw: random.Random) -> Job:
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
    return {
        "flow": flow,
        "gas": {"temperature": max(55, 290 / (1 + 0.2 * mach**2))},
        "wave": {"omega": omega, "beta": omega / speed * math.tan(angle)},
        "x": {"start": first, "end": last**2 / first},
        "probes": [{"variable": "p", "y": 0}],
    }


def jet(draw: random.Random) -> Job:
    return {
        "flow": {
            "type": "jet",
            "mach": draw.uniform(0.3, 1.8),
            "reynolds": log_uniform(draw, 5e3, 1e5),
            "temperature_ratio": draw.choice([1, draw.uniform(0.8, 2.5)]),
        },
        "wave": {"strouhal": log_uniform(draw, 0.05, 1.5), "m": draw.randint(0, 3)},
        "x": {"start": 0.5, "end": draw.uniform(10, 25)},
        "probes": [{"variable": "p", "y": 0.5}, {"variable": "p", "y": 3}],
    }


def mixing_layer(draw: random.Random) -> Job:
    return {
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
    }


def survey_job(seed: int, index: int) -> Job:
    """Of every ten, five are plates, four are jets and one is a mixing layer."""
    make = [plate, jet, plate, jet, mixing_layer, plate, jet, plate, jet, plate][index % 10]
    return {**make(random.Random(f"{seed}/{index}")), "inlet": {"type": "mode"}}
