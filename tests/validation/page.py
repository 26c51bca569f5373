"""Writes figures beside the validation page, and tables between its markers."""
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from .runner import Run

STYLES: dict[str, dict[str, Any]] = {
    "pse": {"color": "#0072b2"},
    "owns-o": {"color": "#cc79a7", "linestyle": "-."},
    "owns-p": {"color": "#009e73", "linewidth": 3.5, "alpha": 0.5},
    "owns-r": {"color": "#d55e00", "linestyle": "--"},
    "two-way": {"color": "#0072b2", "linestyle": ":", "linewidth": 2.5},
    "global": {"color": "k", "linewidth": 1},
}


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def draw_pressure(axes: Any, run: Run, title: str, saturation: float, scale: float = 1) -> Any:
    """Re p over its largest amplitude; `scale` converts x."""
    x, y, p = run.pressure()
    axes.set_title(title, fontsize=10)
    return axes.pcolormesh(x * scale, y, (p.real / np.abs(p).max()).T, cmap="RdBu_r",
                           vmin=-saturation, vmax=saturation, shading="gouraud")


@dataclass
class Page:
    path: Path

    def figure(self, name: str, figure: Figure) -> None:
        """A palette keeps the files small."""
        rendered = io.BytesIO()
        figure.savefig(rendered, format="png", dpi=100)
        image = Image.open(rendered).convert("RGB").quantize(128, dither=Image.Dither.NONE)
        image.save(self.path.with_suffix("") / f"{name}.png", optimize=True)

    def text(self, name: str, body: str) -> None:
        pattern = re.compile(f"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
        text, found = pattern.subn(lambda m: f"{m[1]}{body}\n{m[2]}", self.path.read_text())
        if found != 1:
            raise LookupError(f"{self.path} needs one marker named {name}")
        self.path.write_text(text)

    def table(self, name: str, header: list[str], rows: Iterable[list[str]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        self.text(name, "\n".join("| " + " | ".join(line) + " |" for line in lines))
