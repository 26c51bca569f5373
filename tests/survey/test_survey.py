"""A slice of the accuracy survey: its first plates, jets and mixing layer."""
import os

import pytest

from survey import examine

JOBS = 1 if os.environ.get("OWNS_SANITIZE") else 6


@pytest.mark.parametrize("index", range(JOBS))
def test_a_job_is_as_good_as_it_says(index):
    outcome = examine(os.environ.get("OWNS", "build/owns"), 1, index)
    assert outcome.failure is None
    # A supersonic flow may miss the tolerance, as docs/accuracy.md maps, but then must say so.
    supersonic = outcome.job["flow"]["mach"] > 1
    assert outcome.met or (supersonic and "tolerance-not-met" in outcome.warnings)
    assert not outcome.silent
