"""Certificates of a few kilobytes, once compressed, that ask for work without a practical end.

`python -m tests.certificate.hostile [BUDGET [WORD...]]` checks each in a process with capped memory and time.
"""

import gzip
import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import hankel_exact as he
from tests.certificate.forging import NONE, forged, sample, spectral

MEMORY, SECONDS = 2**30, 300
LONG = "7" * 200_000
TINY = "1e-400000"
SAMPLES = [[k * k % 7] for k in range(300)]


MANY_HINTS = {
    "rows": [{"re": ["1", "0"], "im": None}],
    "columns": [],
    "near": ["1"] * 100,
    "places": str(2**21),
}


def second_version(problem, witness, proof, claim=None):
    plain = {"norm": "frobenius", "field": "real", "structure": "hankel", "weights": None, "times": None}
    return {
        "format": "hankel-exact/certificate/2",
        "problem": plain | {"rank": "1", "offset": False, "positive": False} | problem,
        "claim": claim or {"lower": "0", "upper": "1000"},
        "witness": witness,
        "proof": proof,
    }


def plane(**more):
    return {"method": "plane", "near": [], "cells": 10**30} | more


@cache
def _solved(**model):
    return json.dumps(he.fit_exponential([9, 7, 2, 3, -1, 1, 0, 2], digits=6, **model).certificate())


def changed(model, **changes):
    data = json.loads(_solved(**model))
    return data | {part: data[part] | replacements for part, replacements in changes.items()}


def column(count):
    return {"matrix": {"shape": [str(count), "1"], "antidiagonals": ["1", "2"] * (count // 2)}}


CONES, RATES = {"rank": 2}, {"offset": True}
HOSTILE = {
    "a thin margin along a circle": lambda: forged(
        [[0], [1], [0]], "0.81649658092772603273242802490196", 9, plane(), field="complex"
    ),
    "a long claim on the line": lambda: forged(SAMPLES[:100], TINY, 999, {"method": "line", "near": []}),
    "a long claim on a long line": lambda: forged(SAMPLES, TINY, 999, {"method": "line", "near": ["1/3"]}),
    "a long claim by the majorant": lambda: forged(
        SAMPLES[:50], TINY, 999, {"method": "majorant", "near": []}, field="complex"
    ),
    "a long claim on the plane": lambda: forged(SAMPLES, TINY, 999, plane(near=["1/3"]), field="complex"),
    "many hints": lambda: forged(
        SAMPLES, "1e-5000", 999, plane(near=[f"{k}/1009" for k in range(1000)]), field="complex"
    ),
    "a long border": lambda: forged(SAMPLES, 1, 999, plane(border=LONG[:5000]), field="complex"),
    "a long witness": lambda: forged(SAMPLES, 0, 999, NONE, z=f"{LONG}/3"),
    "long fractions": lambda: sample("line", proof={"near": [f"{LONG * 2}/{k}{LONG * 2}" for k in range(9)]}),
    "long denominators": lambda: forged([[f"1/{k}{LONG}"] for k in range(20)], 0, 9, NONE),
    "a large resultant": lambda: forged(
        [[f"{k}{LONG[:3000]}"] for k in range(12)] + [[0]],
        1,
        "1e4000",
        {"method": "resultant", "factors": [], "cuts": [0]},
        field="complex",
    ),
    "a long series on the plane": lambda: forged(SAMPLES * 300, 1, 9999, plane(), field="complex"),
    "a long spectral scale": lambda: spectral(
        [[1] * 60] * 60, 0, 999, NONE, scale=LONG[:50_000], amplitude=1
    ),
    "many bits for the cones": lambda: changed(CONES, proof={"bits": "16000000"}),
    "a long basis": lambda: changed(
        CONES, proof={"basis": [[f"{j * k + 1}{LONG}" for j in range(3)] for k in range(3)]}
    ),
    "a high rank": lambda: changed(
        CONES,
        problem=column(60_000) | {"rank": "29000"},
        witness={"recurrence": ["1"] * 29_001, "sequence": ["1"] * 60_000},
    ),
    "one long time among many": lambda: second_version(
        column(5000) | {"times": ["-" + LONG] + ["0"] * 4999}, {}, {"method": "rates"}
    ),
    "a long row late in the basis": lambda: second_version(
        column(5000),
        {"recurrence": ["1"], "sequence": ["0"] * 5000},
        {
            "method": "cones",
            "basis": [["1", "0"], ["0", LONG]],
            "bits": "8",
            "regions": [],
            "tree": "",
            "fill": [],
        },
    ),
    "many hints at many places": lambda: second_version(
        {"norm": "spectral", "matrix": [["2", "0"], ["0", "0"]]},
        {"z": "0", "amplitude": "0", "reversed": False},
        {"method": "subspaces", "scale": "1", "outside": None, "lower": MANY_HINTS},
        {"lower": "1", "upper": "2"},
    ),
    "a long claim on rates": lambda: changed(RATES, claim={"lower": "1." + "0" * 400_000 + "1"}),
}


def _cap():
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def trial(content, budget):
    """Return the status, the process time, the peak memory and the output of one check."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "c.json.gz")).write_bytes(content)
        command = [sys.executable, "-S", "-m", "proofs_checks.certificate", path, "--budget", budget]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        with subprocess.Popen(command, preexec_fn=_cap, **pipes) as process:
            output = process.stdout.read().removeprefix(f"{path}: ")
            _, status, usage = os.wait4(process.pid, 0)
    return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, output


def main(budget="1", *words):
    texts = {name: lambda make=make: json.dumps(make()) for name, make in HOSTILE.items()}
    texts["many empty lists"] = lambda: "[" + "[]," * 22_000_000 + "[]]"
    texts["a gigabyte of spaces"] = lambda: " " * 10**8
    print("| file | size | status | time | memory | verdict |\n" + "| --- " * 6 + "|")
    for name, make in texts.items():
        if all(word in name for word in words):
            content = gzip.compress(make().encode()) * (10 if "gigabyte" in name else 1)
            status, seconds, memory, output = trial(content, budget)
            figures = f"{len(content) / 1e3:.1f} kB | {status} | {seconds:.1f} s | {memory / 1e6:.0f} MB"
            print(f"| {name} | {figures} | {output.strip().partition(';')[0][:90]} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
