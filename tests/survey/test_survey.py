"""A slice of the accuracy survey: its first plates, jets and mixing layer."""
import os

import pytest

from survey import examine

JOBS = 3 if os.environ.get("OWNS_SANITIZE") else 10


@pytest.mark.parametrize("index", range(JOBS))
def test_a_job_meets_the_tolerance_and_its_estimate(index):
    outcome = examine(os.environ.get("OWNS", "build/owns"), 1, index)
    assert outcome.failure is None
    assert outcome.met
    assert outcome.error <= 3 * outcome.estimate
