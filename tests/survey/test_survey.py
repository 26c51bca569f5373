"""A slice of the accuracy survey, and the rule by which it judges."""
import os

import pytest

from survey_jobs import survey_case
from survey_judge import Outcome, distances, examine, run

PROGRAM = os.environ.get("OWNS", "build/owns")
# A job of each family, but for the forced jet, which is slow.
JOBS = [2] if os.environ.get("OWNS_SANITIZE") else [*range(8), 28]


@pytest.mark.parametrize("index", JOBS)
def test_a_job_is_as_good_as_it_says(index):
    outcome = examine(PROGRAM, 2, index, rivals=False)
    assert outcome.failure is None
    # A supersonic flow may miss the tolerance, as docs/accuracy.md maps, but then must say so.
    supersonic = outcome.job["flow"]["mach"] > 1
    assert outcome.met or (supersonic and "tolerance-not-met" in outcome.warnings)
    assert not outcome.silent


def test_an_uploaded_wing_agrees_with_pse():
    outcome = examine(PROGRAM, 1, 12)
    assert (outcome.family, outcome.rival) == ("swept wing", "pse")
    assert outcome.gaps["u_max"] < 0.005
    assert outcome.gaps["layer"] < outcome.admitted("layer")


def test_two_way_has_the_wings_wall_pressure_too():
    case = survey_case(1, 12)
    two_way, pse = (run(PROGRAM, {**case.job, "method": method}, case.table)
                    for method in ("two-way", "pse"))
    assert max(distances(two_way, pse).values()) < 0.005


@pytest.mark.parametrize("warnings, curve, silent", [
    ({}, "layer", True),
    ({"domain-edge": "widen y"}, "layer", True),
    ({"inlet-transient": "may be off by up to 4% of"}, "layer", True),
    ({"inlet-transient": "may be off by up to 6% of"}, "layer", False),
    ({"false-near-field": "may be off by up to 6% of"}, "u_max", True),
    ({"short-march": "may be off by up to 6% of"}, "layer", True),
    ({"faint-probe": "probe 1 is about 0.02"}, "layer", True),
    ({"faint-probe": "probe 1 is about 0.01"}, "outside", True),
    ({"faint-probe": "probe 1 is about 0.02"}, "outside", False)])
def test_a_warning_excuses_only_what_it_admits(warnings, curve, silent):
    outcome = Outcome(0, "jet", {}, estimate=0.005, warnings=warnings, errors={curve: 0.05})
    assert outcome.silent == silent
