"""Neutral curves of flat plates, by following a mode along x at each of several frequencies."""
import numpy as np
from scipy.interpolate import CubicSpline

from .jobs import BLASIUS, PLATE
from .runner import Job, Runner, changed

DISPLACEMENT = 1.7207877  # of the Blasius layer, over sqrt(nu x / U)
CRITICAL_REYNOLDS = 519

# R, and omega on the lower and upper branches: Ma and Zhong, J. Fluid Mech. 488 (2003), figure 15,
# as traced by pyMack (Mert Senkardesler, MIT licence). The trace is good to about 3%.
SECOND_MODE = [(500, 0.1696, 0.2115), (900, 0.1722, 0.2197), (1500, 0.1751, 0.2232),
               (2000, 0.1766, 0.2244)]


def crossings(runner: Runner, job: Job, frequency: float, first: float, last: float,
              phase_speed: float) -> np.ndarray:
    """The R = sqrt(Re_x) between `first` and `last` at which the wave of this F is neutral."""
    run = runner.run(changed(
        job, method="lst", flow={"reynolds": first}, wave={"F": frequency},
        x={"start": first, "end": last ** 2 / first, "steps": 40},
        inlet={"phase_speed": phase_speed}, numerics={"tolerance": 0.002}))
    damping = CubicSpline(np.sqrt(first * run.x), run.result["alpha"]["im"])
    return damping.roots(extrapolate=False)


def blasius(runner: Runner, frequency: float) -> np.ndarray:
    """The two neutral Reynolds numbers, on the displacement thickness."""
    scale = frequency / 2.3e-4
    return DISPLACEMENT * crossings(runner, BLASIUS, frequency, 270 * scale ** -0.3,
                                    430 * scale ** -0.8, 0.4 * scale ** 0.1)


def blasius_critical_point(runner: Runner) -> tuple[float, float]:
    """The least Reynolds number of the lower branch, and its F."""
    frequencies = np.array([2.2e-4, 2.25e-4, 2.3e-4, 2.35e-4, 2.4e-4])
    lower = CubicSpline(frequencies, [blasius(runner, f)[0] for f in frequencies])
    nose = float(lower.derivative().roots(extrapolate=False)[0])
    return float(lower(nose)), nose


def second_mode(runner: Runner, frequencies: np.ndarray) -> np.ndarray:
    """R and omega = F R, as [branch][R or omega][frequency], with R ascending."""
    ordered = np.sort(frequencies)[::-1]
    reynolds = np.array([crossings(runner, PLATE, f, 0.13 / f, 0.24 / f, 0.9)[-2:]
                         for f in ordered]).T
    return np.array([[branch, branch * ordered] for branch in reynolds])


def omega_at(branch: np.ndarray, reynolds: float) -> float:
    return float(CubicSpline(np.log(branch[0]), branch[1])(np.log(reynolds)))
