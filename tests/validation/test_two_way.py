"""The two-way march against the global solution, which shares none of its filters or steps."""
import os
from pathlib import Path

import numpy as np
import pytest

from .bubble import bubble_job, speed
from .jobs import forced_jet
from .runner import Runner, changed


@pytest.fixture
def runner(tmp_path):
    return Runner(Path(os.environ.get("OWNS", "build/owns")), tmp_path)


def both_ways(runner, job, tolerance):
    numerics = {"tolerance": tolerance, "estimate_error": False}
    return (runner.run(changed(job, method="two-way")),
            runner.run(changed(job, method="global", numerics=numerics)))


def test_the_bubble_is_closed_and_runs_backwards():
    u = speed(*np.meshgrid([0, 50, 120], np.linspace(0.01, 3, 100), indexing="ij"))
    assert u.min(axis=1) == pytest.approx([0.01, -0.07, 0.01], abs=0.002)


def test_a_wave_through_a_separation_bubble(runner):
    marched, whole = both_ways(runner, changed(bubble_job(runner.store), x={"end": 90}), 0.02)
    assert marched.result["tolerance_met"]
    assert marched.gap(whole, 0) < 0.015
    assert marched.gap(whole, 1) < 0.015


def test_a_forced_jet(runner):
    marched, whole = both_ways(runner, changed(forced_jet(0.5, 0.5), x={"end": 6}), 0.015)
    assert marched.result["tolerance_met"]
    assert marched.gap(whole, 0) < 0.02
    assert marched.gap(whole, 1) < 0.02
