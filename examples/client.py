#!/usr/bin/env python3
"""Submit a job to owns, download its fields and plot the pressure.

usage: client.py [URL [PICTURE]]     A token, if the daemon needs one, is read from $OWNS_TOKEN.
"""
import io
import json
import os
import sys
import urllib.error
import urllib.request
from typing import Optional

import h5py
import matplotlib.pyplot as plt

JOB = {
    "flow": {"type": "jet", "mach": 0.9, "reynolds": 3e4},
    "wave": {"strouhal": 0.35, "m": 0},
    "x": {"start": 0.5, "end": 10},
    "inlet": {"type": "mode"},
    "probes": [{"variable": "p", "y": 0.5}],
}


def call(url: str, body: Optional[dict[str, object]] = None) -> bytes:
    headers = {"Prefer": "wait=60"}
    if "OWNS_TOKEN" in os.environ:
        headers["Authorization"] = "Bearer " + os.environ["OWNS_TOKEN"]
    data = json.dumps(body).encode() if body else None
    try:
        with urllib.request.urlopen(urllib.request.Request(url, data, headers)) as reply:
            return bytes(reply.read())
    except urllib.error.HTTPError as refusal:
        sys.exit(json.load(refusal)["detail"])


def main(server: str = "http://127.0.0.1:8080", picture: str = "jet.png") -> None:
    job = json.loads(call(f"{server}/v1/jobs", JOB))
    url = f"{server}/v1/jobs/{job['id']}"
    while job["state"] in ("queued", "running"):
        job = json.loads(call(url))
    if job["state"] != "succeeded":
        sys.exit(f"{job['state']}: {job['error']}")

    result = json.loads(call(f"{url}/result"))
    lip = [abs(complex(*p)) for p in zip(result["probes"][0]["re"], result["probes"][0]["im"])]
    print(f"peak |p| on the lip line: {max(lip):.4g}, error estimate {result['error_estimate']}")
    for warning in result["warnings"]:
        print("warning:", warning["message"])

    with h5py.File(io.BytesIO(call(f"{url}/export?format=hdf5"))) as file:
        x, r, p = file["x"][:], file["y"][:], file["fields/p"][:]

    _, (field, curve) = plt.subplots(2, sharex=True)
    limit = abs(p).max() / 2
    field.pcolormesh(x, r, p.real.T, cmap="RdBu_r", vmin=-limit, vmax=limit, shading="gouraud")
    field.set(ylabel="r / D", ylim=(0, 3), title="Re p")
    curve.semilogy(result["x"], lip)
    curve.set(xlabel="x / D", ylabel="|p| on the lip line")
    plt.savefig(picture, dpi=150)


if __name__ == "__main__":
    main(*sys.argv[1:])
