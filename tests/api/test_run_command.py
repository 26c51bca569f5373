"""`owns run`, as a user and as a batch system call it."""
import json
import os
import pty
import signal
import subprocess

import numpy as np
import pytest
from command import DIPOLE, PLATE, attempt, run, values
from harness import OWNS, layer_job, layer_table, owns, quick_job, quick_sweep, slow_job
from scipy.special import hankel1


def write(path, request):
    path.write_text(json.dumps(request))
    return path


def test_a_filled_in_job_gives_the_same_result():
    first = run(quick_job())
    again = run(first["job"])
    assert first.pop("cost")["steps"] == again.pop("cost")["steps"] == 8
    assert first == again
    assert (first["x"][0], first["x"][-1]) == (400, 600)


def test_observers_hear_the_exact_dipole():
    arc, = run(DIPOLE)["observers"]
    k, width = 2 * np.pi, 0.2
    strength = 0.25j * np.pi * width**2 * np.exp(-(k * width)**2 / 4) * k
    exact = strength * hankel1(1, 2.5 * k) * np.cos(np.radians(arc["angle"]))
    assert values(arc) == pytest.approx(exact, rel=0.03)
    assert arc["level"] == pytest.approx(20 * np.log10(abs(exact)), abs=0.3)


def test_every_fault_is_reported():
    process = attempt(quick_job(metod="pse", x={"start": 400, "end": 400}))
    assert (process.returncode, process.stdout) == (1, "")
    assert process.stderr.splitlines() == [
        "owns: -: /metod: unknown field; did you mean method?",
        "owns: -: /x/end: must differ from x.start"]


@pytest.mark.parametrize("arguments, status, message", [
    ([], 2, "usage"),
    (["missing.json"], 1, "No such file"),
    (["."], 1, "Is a directory"),
    (["a.json", "b.json"], 2, "--output-dir"),
    (["--output-dir", "out", "a/j.json", "b/j.json"], 2, "one result file"),
    (["a.json", "--export", "a.xls"], 2, "must end in"),
    (["a.json", "--export", "nowhere/a.h5"], 2, "No such file")])
def test_a_wrong_command_is_explained(tmp_path, arguments, status, message):
    process = owns("run", *arguments, check=False, cwd=tmp_path)
    assert process.returncode == status and message in process.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_a_windows_editor_is_read(tmp_path, encoding):
    text = json.dumps(quick_job(name="Düse"), indent=1, ensure_ascii=False).replace("\n", "\r\n")
    (tmp_path / "job.json").write_bytes(text.encode(encoding))
    assert json.loads(owns("run", tmp_path / "job.json").stdout)["job"]["name"] == "Düse"


def test_a_flow_file_is_found_beside_its_job(tmp_path):
    (tmp_path / "layer.txt").write_bytes(layer_table().split(b"\n", 1)[1])
    job = layer_job(None)
    job["flow"]["file"] = "layer.txt"
    process = owns("run", write(tmp_path / "job.json", job), check=False)
    assert process.returncode == 1 and "/flow/options/columns" in process.stderr
    job["flow"]["options"] = {"columns": "x,y,u"}
    assert json.loads(owns("run", write(tmp_path / "job.json", job)).stdout)["n_factor"][-1] > 0.1


def test_a_batch_survives_bad_jobs_and_can_be_started_again(tmp_path):
    jobs = [write(tmp_path / f"{k}.json", job)
            for k, job in enumerate([{"flow": 1}, slow_job(), quick_job(), quick_job()])]
    out = tmp_path / "out"
    assert owns("run", "--output-dir", out, "--time-limit", 1, *jobs, check=False).returncode == 1
    results = [json.loads(path.read_text()) for path in sorted(out.iterdir())]
    assert [result.get("error", {}).get("code") for result in results] == [
        "bad-input", "time-limit", None, None]
    # The last of them shared the mean flow that the one before it made.
    assert results[2]["u_max"] == results[3]["u_max"]
    assert owns("run", "--output-dir", out, *jobs).stderr.count("skipped") == 4


def test_the_memory_limit_is_named():
    process = attempt(PLATE, "--memory-limit", "200K")
    assert process.returncode == 1 and "memory" in process.stderr


@pytest.mark.parametrize("request_", [slow_job(), {**quick_sweep(300), "job": quick_job()}])
def test_a_terminal_gets_a_bar_and_sigterm_cancels(tmp_path, request_):
    terminal, theirs = pty.openpty()
    command = [OWNS, "run", "--output-dir", tmp_path / "out", write(tmp_path / "j.json", request_)]
    with subprocess.Popen(command, stderr=theirs) as process:
        os.close(theirs)
        bar = os.read(terminal, 100)
        process.send_signal(signal.SIGTERM)
        assert process.wait(30) == 128 + signal.SIGTERM
    os.close(terminal)
    assert bar.startswith(b"\r[") and b"%" in bar
    assert not list((tmp_path / "out").iterdir())


def test_a_sweep_is_its_members_run_alone():
    job = {**PLATE, "x": {"start": 400, "end": 2200, "steps": 50}}
    process = attempt({"job": job, "vary": {"/wave/F": [8.6e-5, -1, 1e-4]}, "n_critical": 1})
    assert process.returncode == 0 and "1 of 3 members failed" in process.stderr
    sweep = json.loads(process.stdout)
    assert "/wave/F" in sweep["members"][1]["error"]["message"]
    alone = [run({**job, "wave": {"F": F}}) for F in (8.6e-5, 1e-4)]
    curves = [np.interp(sweep["x"], result["x"], result["n_factor"]) for result in alone]
    assert sweep["envelope"] == pytest.approx(np.max(curves, axis=0), abs=0.02)
    assert np.interp(sweep["transition"]["x"], sweep["x"], sweep["envelope"]) == pytest.approx(
        1, abs=1e-3)
    assert sweep["neutral"]["branch"] == [1, 2, 1, 2]


def test_a_sweep_that_starts_too_late_says_so():
    job = {**PLATE, "x": {"start": 900, "end": 1500}}
    sweep = run({"job": job, "vary": {"/wave/F": [8.6e-5]}, "n_critical": 1})
    assert [warning["code"] for warning in sweep["warnings"]] == ["narrow-range", "late-start"]


def test_local_theory_is_neutral_where_alpha_is_real():
    job = {**PLATE, "method": "lst"}
    neutral = run({"job": job, "vary": {"/wave/F": [8.6e-5]}})["neutral"]
    assert neutral["branch"] == [1, 2]
    for x in neutral["x"]:
        local = run({**job, "method": "owns-r", "x": {"start": x, "end": x + 100}})
        assert abs(local["inlet_alpha"][1]) < 2e-5


def gaussian(x, y):
    return np.exp(-(x**2 + y**2) / 0.2**2)


def test_a_forcing_field_is_the_gaussian_that_it_samples(tmp_path):
    x, y = np.linspace(-0.8, 0.8, 41), np.linspace(-0.8, 0.8, 33)
    expected = 2j * values(run(DIPOLE)["observers"][0])
    rows = [f"{a},{b},0,{gaussian(a, b)}" for a in x for b in y]
    (tmp_path / "force.csv").write_text("\n".join(["x,y,u_re,u_im", *rows]))
    inline = [[[0, gaussian(a, b)] for b in y] for a in x]
    for source in ({"x": list(x), "y": list(y), "values": inline}, {"file": "force.csv"}):
        forcing = {"type": "field", "equation": "u", "amplitude": 2, **source}
        result = run({**DIPOLE, "forcing": [forcing]}, cwd=tmp_path)
        assert values(result["observers"][0]) == pytest.approx(expected, rel=0.02)
