"""Redraws the figures and tables of docs/validation.md from the owns program."""
import argparse
import functools
import tempfile
from pathlib import Path

from . import costs, dipole, far_field, marches, spectra, stability, two_way
from .page import Page
from .runner import Runner

ROOT = Path(__file__).resolve().parents[2]
PARTS = {"dipole": dipole.draw, "spectra": spectra.draw, "jet": marches.draw_jet,
         "plate": marches.draw_plate, "two-way-jets": two_way.draw_jets,
         "two-way-walls": two_way.draw_walls, "far-field": far_field.draw,
         "costs": costs.draw, "neutral": stability.draw}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m tests.validation", description=__doc__)
    parser.add_argument("--only", action="append", choices=PARTS, help="one part; may be repeated")
    parser.add_argument("--owns", type=Path, default=ROOT / "build" / "owns", help="the program")
    parser.add_argument("--keep", type=Path, help="a directory in which to keep and reuse results")
    parser.add_argument("--full", action="store_true", help="time whole marches in the cost tables")
    parser.add_argument("--reference", type=Path,
                        help="a Mach 4.5 neutral curve to overlay: CSV with columns R and omega")
    flags = parser.parse_args()
    parts = PARTS | {"neutral": functools.partial(stability.draw, reference=flags.reference)}
    with tempfile.TemporaryDirectory() as scratch:
        runner = Runner(flags.owns, flags.keep or Path(scratch), flags.full)
        runner.store.mkdir(parents=True, exist_ok=True)
        for name in flags.only or parts:
            print(name, flush=True)
            parts[name](runner, Page(ROOT / "docs" / "validation.md"))


main()
