"""A slice of the accuracy survey: its first plates, jets and mixing layer."""
import os

import pytest

from survey import examine

JOBS = 1 if os.environ.get("OWNS_SANITIZE") else 6


@pytest.mark.parametrize("index", range(JOBS))
def test_a_job_is_as_good_as_it_says(index):
    outcome = examine(os.environ.get("OWNS", "build/owns"), 1, index)
    assert outcome.failure is None
    assert outcome.met
    assert not outcome.silent
