"""The published neutral curves, as the validation page computes them."""
import os
from pathlib import Path

import numpy as np
import pytest

from . import neutral
from .runner import Runner


@pytest.fixture
def runner(tmp_path):
    return Runner(Path(os.environ.get("OWNS", "build/owns")), tmp_path)


def test_blasius_critical_point(runner):
    reynolds, _ = neutral.blasius_critical_point(runner)
    assert reynolds == pytest.approx(neutral.CRITICAL_REYNOLDS, abs=1)


def test_second_mode_neutral_curve(runner):
    curve = neutral.second_mode(runner, np.geomspace(8.5e-5, 4.3e-4, 4))
    for reynolds, *published in neutral.SECOND_MODE:
        ours = [neutral.omega_at(branch, reynolds) for branch in curve]
        assert ours == pytest.approx(published, rel=0.03)
