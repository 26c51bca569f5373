"""The choice of a method for a job that names none, and the two-way method as a client meets it."""
import csv
import io
import json

import h5py
import numpy
import pytest
from harness import layer_job, layer_table, owns, quick_job, until

TWO_WAY, ONE_WAY = "two-way", "owns-r"
JET = {"type": "jet", "mach": 0.9, "reynolds": 3e4}


def jet(**fields):
    """A short jet, for which the solver chooses the steps."""
    return {"flow": JET, "wave": {"strouhal": 0.35}, "x": {"start": 0.5, "end": 6},
            "inlet": {"type": "mode"}, "probes": [{"variable": "p", "y": 0.5}], **fields}


def slow_jet(**fields):
    return jet(x={"start": 0.5, "end": 25, "steps": 5000}, y={"points": 300}, **fields)


def source(**fields):
    """A source of sound in still air."""
    return {"flow": {"type": "uniform", "mach": 0}, "wave": {"strouhal": 1},
            "x": {"start": -2, "end": 2}, "y": {"min": -2, "max": 2},
            "forcing": [{"type": "gaussian", "equation": "rho", "x": 0, "y": 0, "width": 0.15}],
            **fields}


def listener(x, y=0):
    return {"type": "point", "x": x, "y": y}


def check(daemon, request):
    return daemon.post("/v1/check", request).expect(200).json


def curve(probe):
    return numpy.array(probe["re"]) + 1j * numpy.array(probe["im"])


# ---- The choice ----

CHOICES = {
    "a jet": (jet(), TWO_WAY),
    "a jet that asks for the choice": (jet(method="auto"), TWO_WAY),
    "a jet's resolvent": (jet(analysis="resolvent"), TWO_WAY),
    "a jet with its bound waves": (jet(numerics={"bound_waves": "keep"}), TWO_WAY),
    "a jet without them": (jet(numerics={"bound_waves": "remove"}), ONE_WAY),
    "a jet with a recursion": (jet(numerics={"recursion": {"order": 12}}), ONE_WAY),
    "a jet with an integrator": (jet(numerics={"integrator": "bdf2"}), ONE_WAY),
    "a jet that names its method": (jet(method=ONE_WAY), ONE_WAY),
    "a plate": (quick_job(), ONE_WAY),
    "a plate that names its method": (quick_job(method=TWO_WAY), TWO_WAY),
    "a listener behind a source": (source(observers=[listener(-1.5)]), TWO_WAY),
    "a listener ahead of it": (source(observers=[listener(1.5)]), ONE_WAY),
    "a march upstream": (source(x={"start": 2, "end": -2}, observers=[listener(1.5)]), ONE_WAY),
}


@pytest.mark.parametrize("case", CHOICES)
def test_the_job_that_comes_back_names_its_method_and_stays_as_it_is(shared_daemon, case):
    job, method = CHOICES[case]
    verdict = check(shared_daemon, job)
    assert verdict["errors"] == [] and verdict["job"]["method"] == method
    assert check(shared_daemon, verdict["job"]) == verdict


def test_an_upload_is_judged_by_its_data(shared_daemon):
    job = layer_job(shared_daemon.upload(layer_table())["id"])
    assert shared_daemon.run(job)[1]["method"] == TWO_WAY


@pytest.mark.parametrize("numerics", [{"integrator": "bdf2"}, {"recursion": {"order": 12}},
                                      {"bound_waves": "remove"}])
def test_one_way_numerics_are_a_fault_in_a_two_way_job(shared_daemon, numerics):
    refusal = shared_daemon.post("/v1/jobs", jet(method=TWO_WAY, numerics=numerics))
    fault, = refusal.refused(422, "invalid")["errors"]
    assert fault["pointer"] == "/method" and next(iter(numerics)) in fault["detail"]


def test_every_record_names_the_method_and_the_job_runs_the_same_way_again(daemon):
    submitted = daemon.post("/v1/jobs", jet()).expect(201).json
    job = daemon.wait(submitted["id"])
    path = f"/v1/jobs/{job['id']}"
    result = daemon.read(f"{path}/result")
    listed, = daemon.read(f"/v1/jobs?method={TWO_WAY}")["jobs"]
    printed = json.loads(owns("run", "-", input=json.dumps(jet())).stdout)
    with h5py.File(io.BytesIO(daemon.get(f"{path}/export").expect(200).body)) as file:
        exported = json.loads(file["job"][()])
    records = [submitted, submitted["job"], job, result, listed, printed, printed["job"], exported]
    assert [record["method"] for record in records] == [TWO_WAY] * len(records)
    assert daemon.read(f"/v1/jobs?method={ONE_WAY}")["jobs"] == []
    assert daemon.run(job["job"])[1] == result


def test_keeping_the_bound_waves_gives_the_two_way_solution(shared_daemon):
    far = [{"variable": "p", "y": 3}]
    two_way, kept, one_way = (
        abs(curve(shared_daemon.run(jet(probes=far, **fields))[1]["probes"][0])[0])
        for fields in ({}, {"method": ONE_WAY, "numerics": {"bound_waves": "keep"}},
                       {"method": ONE_WAY}))
    assert kept == pytest.approx(two_way, rel=0.01) and one_way != pytest.approx(two_way, rel=0.1)


# ---- Sweeps ----

def member_methods(daemon, sweep):
    """What the list, each record, the combined result and the download all say."""
    path = f"/v1/sweeps/{sweep['id']}"
    listed = sorted(daemon.read(f"{path}/jobs")["jobs"], key=lambda job: job["member"])
    records = [daemon.read(f"/v1/jobs/{job['id']}") for job in listed]
    table = daemon.get(f"{path}/export?format=csv&content=members").expect(200).body.decode()
    views = [listed, records, [record["job"] for record in records],
             daemon.read(f"{path}/result")["members"], csv.DictReader(io.StringIO(table))]
    first, *others = ([entry["method"] for entry in view] for view in views)
    assert others == [first] * len(others)
    return first


def test_each_member_of_a_sweep_chooses_for_itself(daemon):
    request = {"job": source(observers=[listener(0)]), "vary": {"/observers/0/x": [1.5, -1.5]}}
    sweep, result = daemon.run(request, "sweeps")
    assert (sweep["method"], sweep["job"]["method"]) == (ONE_WAY, "auto")
    assert member_methods(daemon, sweep) == [ONE_WAY, TWO_WAY]
    again, _ = daemon.run({"job": sweep["job"], "vary": sweep["vary"]}, "sweeps")
    assert member_methods(daemon, again) == [ONE_WAY, TWO_WAY]
    printed = json.loads(owns("run", "-", input=json.dumps(request)).stdout)
    assert printed["members"] == result["members"]


def test_a_sweep_may_name_its_method_or_vary_it(daemon):
    named, _ = daemon.run({"job": jet(method=ONE_WAY), "vary": {"/wave/m": [0, 1]}}, "sweeps")
    assert member_methods(daemon, named) == [ONE_WAY, ONE_WAY]
    varied, _ = daemon.run({"job": jet(), "vary": {"/method": ["pse", "auto", ONE_WAY]}}, "sweeps")
    assert member_methods(daemon, varied) == ["pse", TWO_WAY, ONE_WAY]


def test_a_member_that_has_not_run_is_listed_as_auto(serve):
    daemon = serve("--workers", 1)
    daemon.occupy()
    sweep = daemon.submit({"job": jet(), "vary": {"/wave/m": [0, 1]}}, "sweeps")
    member = daemon.read(f"/v1/jobs/{sweep}-1")
    assert (member["method"], member["job"]["method"]) == ("auto", TWO_WAY)
    assert daemon.read(f"/v1/sweeps?method={TWO_WAY}")["sweeps"][0]["id"] == sweep


# ---- A two-way job ----

def test_a_source_is_as_loud_behind_as_ahead_in_its_observers_and_its_field(shared_daemon):
    job, result = shared_daemon.run(source(observers=[listener(1.5), listener(-1.5),
                                                      listener(0, 1.5)]))
    ahead, behind, beside = (abs(curve(point)[0]) for point in result["observers"])
    assert [behind, beside] == pytest.approx([ahead, ahead], rel=0.02)
    window = "x_min=-1.5&x_max=1.5&y_min=-0.1&y_max=0.1&nx=61"
    field = abs(curve(shared_daemon.read(f"/v1/jobs/{job['id']}/field?{window}"))).max(axis=0)
    assert [field[0], field[-1]] == pytest.approx([ahead, ahead], rel=0.02)
    assert result["tolerance_met"]


def test_its_curves_and_fields_cover_the_jobs_range_and_agree(shared_daemon):
    job, result = shared_daemon.run(jet())
    x, lip = numpy.array(result["x"]), curve(result["probes"][0])
    assert (x[0], x[-1]) == (0.5, 6) and (numpy.diff(x) > 0).all()
    assert len(x) > job["cost"]["steps"] == result["numerics"]["steps"]
    path = f"/v1/jobs/{job['id']}"
    with h5py.File(io.BytesIO(shared_daemon.get(f"{path}/export").expect(200).body)) as file:
        assert (file["x"][0], file["x"][-1]) == (0.5, 6)
        outlet = numpy.interp(0.5, file["y"][:], file["fields/p"][-1])
    assert abs(outlet - lip[-1]) < 0.01 * abs(lip).max()
    table = shared_daemon.get(f"{path}/export?format=csv").expect(200).body.decode()
    assert [float(row["x"]) for row in csv.DictReader(io.StringIO(table))] == pytest.approx(x)
    for kind in ("mat", "vtk", "tecplot"):
        assert shared_daemon.get(f"{path}/export?format={kind}").expect(200).body


def test_given_steps_are_its_stations(shared_daemon):
    job, result = shared_daemon.run(jet(x={"start": 0.5, "end": 6, "steps": 22}))
    assert result["x"] == pytest.approx(numpy.linspace(0.5, 6, 23)) and job["cost"]["steps"] == 22


def test_its_cost_counts_the_passes_each_way(shared_daemon):
    fields = {"x": {"start": 0.5, "end": 6, "steps": 30}, "numerics": {"estimate_error": False}}
    one, two = (shared_daemon.run(jet(method=method, **fields))[0]["cost"]
                for method in (ONE_WAY, TWO_WAY))
    assert one["marches"] == 1 and two["marches"] >= 2
    assert two["linear_solves"] > one["linear_solves"] and two["peak_bytes"] > one["peak_bytes"]
    assert 0 < two["seconds_per_step"] * two["steps"] <= two["wall_seconds"]


def test_a_resolvent_has_gains_and_both_fields_of_each(shared_daemon):
    job, result = shared_daemon.run(jet(analysis="resolvent", resolvent={"gains": 2}))
    assert result["method"] == TWO_WAY and result["gains"][0] > result["gains"][1] > 0
    last = shared_daemon.read(f"/v1/jobs/{job['id']}/field?field=3&variable=u")
    assert (last["fields"], last["role"]) == (4, "forcing") and last["max"] > 0


def test_it_reports_progress_and_can_be_cancelled(daemon):
    job = daemon.submit(slow_jet())
    seen = [0]
    while len(seen) < 4:
        seen.append(until(lambda: (now := daemon.read(f"/v1/jobs/{job}")["progress"]) != seen[-1]
                          and now))
    assert seen == sorted(seen) and seen[-1] < 1
    ended = daemon.cancel(job)
    assert (ended["state"], ended["method"]) == ("cancelled", TWO_WAY)
    assert not list((daemon.data / "fields").iterdir())


def test_the_solver_itself_keeps_its_time_limit(serve):
    daemon = serve("--workers", 1)
    limit = 1.1 * check(daemon, slow_jet())["estimate"]["seconds"] / 10
    daemon = serve("--workers", 1, "--max-job-time", f"{limit:.3f}")
    solver, = until(daemon.solvers)
    assert daemon.wait(daemon.submit(slow_jet()))["error"]["code"] == "time-limit"
    assert daemon.solvers() == [solver]


def test_its_memory_grows_with_the_steps_and_is_limited(serve):
    """It holds the whole solution, which a one-way march does not."""
    fields = {"x": {"start": 0.5, "end": 6, "steps": 1500}, "y": {"points": 200},
              "numerics": {"estimate_error": False}, "output": {"fields": False}}
    limited = serve("--workers", 1, "--max-job-memory", "16M")
    limited.run(jet(method=ONE_WAY, **fields))
    assert "memory" in limited.post("/v1/jobs", jet(**fields)).refused(422, "invalid")["detail"]
    done = owns("run", "-", "--memory-limit", "16M", input=json.dumps(jet(**fields)), check=False)
    assert done.returncode == 1 and "may use 17 MB" in done.stderr
