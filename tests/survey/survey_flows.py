"""Mean flows as users bring them: tables, made here and not by the product."""
import math

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_bvp

Array = NDArray[np.float64]


def table(names: str, profiles: list[list[Array]]) -> str:
    rows = np.vstack([np.column_stack(columns) for columns in profiles])
    return "\n".join([names, *(",".join(f"{value:.9g}" for value in row) for row in rows)]) + "\n"


def swept_wedge(power: float, sweep: float, start: float, end: float) -> str:
    """The Falkner-Skan-Cooke layer under u = (x / start)^power and w = sweep.

    Lengths are over sqrt(nu x / u) at the start, so `start` is also the Reynolds number. With
    eta = y sqrt(u start / x), f''' + (power + 1) f f'' / 2 + power (1 - f'^2) = 0, and
    g'' + (power + 1) f g' / 2 = 0.
    """
    def slope(_: Array, s: Array) -> Array:
        carry = (power + 1) / 2 * s[0]
        return np.array([s[1], s[2], -carry * s[2] - power * (1 - s[1] ** 2), s[4], -carry * s[4]])

    def ends(wall: Array, edge: Array) -> Array:
        return np.array([wall[0], wall[1], wall[3], edge[1] - 1, edge[3] - 1])

    eta = 14 * np.expm1(2 * np.linspace(0, 1, 90)) / math.expm1(2)
    fade = np.exp(-eta / 2)
    first = np.array([eta - 2 * (1 - fade), 1 - fade, fade / 2, 1 - fade, fade / 2])
    f, df, _, g, _ = solve_bvp(slope, ends, eta, first, tol=1e-8, max_nodes=20000).sol(eta)
    profiles = []
    for x in np.geomspace(start, end, 40):
        edge = (x / start) ** power
        length = math.sqrt(x / (start * edge))
        v = -edge * length / (2 * x) * ((power + 1) * f + (power - 1) * eta * df)
        profiles.append([np.full_like(eta, x), eta * length, edge * df, v, sweep * g])
    return table("x,y,u,v,w", profiles)


def model_jet(stations: int, points: int, end: float) -> str:
    """The built-in jet's u alone, on lines that follow its spreading.

    It reaches well past the end, since a two-way march hears what lies there.
    """
    profiles = []
    for x in np.geomspace(0.4 + 1 / 3, 1.5 * end + 1 / 3, stations) - 1 / 3:
        centre = (1 + (x / 6.2) ** 8) ** -0.125
        radius, theta = 0.5 / centre, 0.01 + 0.03 * x
        r = radius + 3 * theta * np.sinh(
            np.linspace(-math.asinh(radius / (3 * theta)), math.asinh(12), points))
        r[0] = 1e-9
        u = centre * (1 + np.tanh(radius / (4 * theta) * (radius / r - r / radius))) / 2
        r[0] = 0
        profiles.append([np.full_like(r, x), r, u])
    return table("x,r,u", profiles)
