"""The projection to an arc of 30 diameters, against a march whose grid holds the whole arc."""
from pathlib import Path
from typing import Any

import numpy as np

from .page import Page, panels
from .runner import Job, Run, Runner, changed

WAVES = ((0.15, 1), (0.3, 0), (0.6, 2))
LEAD = 18  # the length of the parallel stretch, which the forced jobs add to each x
JET = {"type": "jet", "mach": 0.9, "reynolds": 3e4}


def led_in_jet(folder: Path) -> Job:
    """The model jet behind a long parallel stretch, through which a march can start upstream."""
    x = np.concatenate([np.linspace(-LEAD, -1.5, 12), np.linspace(-1, 3, 41),
                        np.geomspace(3.2, 70, 90)])[:, None]
    along = 0.5 + np.where(x < 2, np.clip(x + 1, 0, 3) ** 3 * (5 - x) / 54, x - 0.5)
    centre = (1 + (along / 6.2) ** 8) ** -0.125
    radius, thickness = 0.5 / centre, 0.01 + 0.03 * along
    level = np.linspace(30, -30, 301) * thickness / radius
    r = radius * (np.hypot(level, 1) - level)
    u = centre / (1 + np.exp(-level * radius / thickness))
    table = folder.resolve() / "led-in-jet.csv"
    columns = [np.broadcast_to(x + LEAD, r.shape).ravel(), r.ravel(), u.ravel()]
    np.savetxt(table, np.column_stack(columns), fmt="%.10g", delimiter=",", header="x,y,u",
               comments="")
    return {**JET, "type": "upload", "geometry": "axisymmetric", "file": str(table)}


def arc_job(flow: Job, wave: tuple[float, int], forced: bool) -> Job:
    """With an inlet mode no march can start upstream of it, so that arc stops short of 90."""
    drive = ({"forcing": [{"equation": "rho", "x": LEAD + 3, "y": 0.5, "width": 0.3}]}
             if forced else {"inlet": {"type": "mode"}})
    arc = ({"x": LEAD, "angle_end": 120, "points": 21} if forced
           else {"angle_end": 85, "points": 14})
    return {"flow": flow, "wave": {"strouhal": wave[0], "m": wave[1]}, **drive,
            "x": {"start": LEAD - 1.5, "end": LEAD + 20} if forced else {"start": 0.5, "end": 20},
            "observers": [{"type": "arc", "radius": 30, "angle_start": 20, **arc}]}


def directly(job: Job) -> Job:
    x = {"start": LEAD - 16, "end": LEAD + 50} if "forcing" in job else {"end": 50}
    return changed(job, x=x, y={"max": 31}, numerics={"tolerance": 0.001, "estimate_error": False})


def heard(run: Run, name: str) -> np.ndarray:
    return np.array(run.result["observers"][0][name])


def draw_arc(panel: Any, far: Run, direct: Run, label: str) -> None:
    line, = panel.plot(heard(direct, "angle"), heard(direct, "level"), linewidth=1, label=label)
    panel.plot(heard(far, "angle"), heard(far, "level"), "o", markersize=3, color=line.get_color())


def draw(runner: Runner, page: Page) -> None:
    figure, axes = panels(1, 2, 3.6)
    rows = []
    for panel, forced in zip(axes, (True, False)):
        source = "forced" if forced else "mode"
        for wave in WAVES:
            job = arc_job(led_in_jet(runner.store) if forced else JET, wave, forced)
            far, direct = runner.run(job), runner.run(directly(job))
            draw_arc(panel, far, direct, f"St {wave[0]}, m = {wave[1]}")
            gaps = np.abs(heard(far, "level") - heard(direct, "level"))
            worst = gaps.argmax()
            rows.append([f"St {wave[0]}, m = {wave[1]}, {source}", f"{gaps[worst]:.2f}",
                         f"{heard(far, 'angle')[worst]:.0f}",
                         f"{np.ptp(heard(direct, 'level')):.0f}",
                         f"{20 * np.log10(1 + heard(far, 'errors')[worst]):.2f}"])
        panel.set(title="Forced" if forced else "From an inlet mode", xlabel="angle (degrees)")
        panel.grid(alpha=0.3)
    axes[0].set_ylabel("level (dB)")
    axes[0].legend()
    page.figure("far-field", figure)
    page.table("far-field", ["case", "largest difference (dB)", "at (degrees)",
                             "range of the levels (dB)", "that point's own estimate (dB)"], rows)
