"""The speed benchmark: `make speed`, or `python -m tests.performance.speed [WORD...]` for some rows.

Every measurement runs alone in a fresh process with one BLAS thread. It prints Markdown tables.
"""

import json
import multiprocessing
import os
import platform
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path

from tests.support import EXAMPLE_4_10

PATIENCE = 300
"""Seconds after which a measurement is stopped."""


@dataclass(frozen=True)
class Task:
    """A baseline's name, or None for the product, on one input."""

    shape: tuple
    kind: str = "signal"
    is_complex: bool = False
    norm: str = "frobenius"
    digits: int = 50
    baseline: str | None = None

    def call(self):
        from tests.performance import inputs

        if self.kind == "example":
            data = EXAMPLE_4_10
        else:
            build = inputs.series if len(self.shape) == 1 else inputs.hankel
            data = build(*self.shape, kind=self.kind, is_complex=self.is_complex)
        if self.baseline:
            function = getattr(import_module("tests.performance.baselines"), self.baseline)
            return lambda: function(data)
        import hankel_exact as he

        if len(self.shape) == 1:
            return lambda: he.fit_exponential(data, digits=self.digits)
        return lambda: he.approximate(data, norm=self.norm, digits=self.digits)


def best_time(call, clock=time.perf_counter):
    """The least of up to 7 runs, as many as fit into 3 seconds; and the last value."""
    times = []
    while len(times) < 7 and sum(times) < 3:
        start = clock()
        value = call()
        times.append(clock() - start)
    return min(times), value


def _work(task, pipe):
    seconds, result = best_time(task.call())
    figures = {"time": seconds, "memory": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024}
    pipe.send(figures)
    if task.baseline is None:
        from proofs_checks.certificate import verify

        assert result.status == "optimal"
        figures["write"], text = best_time(lambda: json.dumps(result.certificate()))
        pipe.send(figures | {"size": len(text)})
        pipe.send(figures | {"size": len(text), "check": best_time(lambda: verify(json.loads(text)))[0]})


@cache
def measure(task):
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(task, sender))
    process.start()
    sender.close()
    figures = {}
    for _ in range(1 if task.baseline else 3):
        if not receiver.poll(PATIENCE):
            break
        figures = receiver.recv()
    process.kill()
    process.join()
    return figures


def _seconds(figures, key):
    return f"{float(f'{figures[key]:.2g}'):g} s" if key in figures else f"> {PATIENCE} s"


def _ratio(mine, other):
    ratio = other.get("time", PATIENCE) / mine["time"]
    text = f"{ratio:,.0f}× faster" if ratio >= 10 else f"{ratio:.1f}× faster"
    return ("" if other else "> ") + (text if ratio >= 1 else f"{1 / ratio:.1f}× slower")


def rows():
    """Yield the row's name, its task, and the baseline's name and task."""
    compared = [
        ("real 50×50", {"shape": (50, 50)}, "SymPy roots", "sympy_roots"),
        ("real 200×200", {"shape": (200, 200)}, "Cadzow", "cadzow_dense"),
        ("real 1000×1000", {"shape": (1000, 1000)}, "Cadzow", "cadzow_dense"),
        ("complex 200×200", {"shape": (200, 200), "is_complex": True}, "Cadzow", "cadzow_dense"),
        ("spectral 50×50", {"shape": (50, 50), "norm": "spectral"}, "`eigsy`", "eigsy"),
        ("real 1000×1000", {"shape": (1000, 1000)}, "FFT Cadzow", "cadzow_fft"),
        ("complex 1000×1000", {"shape": (1000, 1000), "is_complex": True}, "FFT Cadzow", "cadzow_fft"),
    ]
    for name, options, label, baseline in compared:
        yield name, Task(**options), label, Task(**options, baseline=baseline)
    for kind in ("noise", "53-bit"):
        for name, options, *_ in compared[2:5]:
            yield f"{name}, {kind}", Task(**options, kind=kind), "the plain row", Task(**options)
    yield "fit, 100,000 samples", Task((100_000,)), "10,000 samples", Task((10_000,))
    for norm in ("frobenius", "spectral"):
        long, short = (Task((4, 4), "example", norm=norm, digits=digits) for digits in (10_000, 1000))
        yield f"Example 4.10, {norm}, 10,000 digits", long, "1,000 digits", short
    for name, options, label, baseline in [
        ("real 200×200", {"shape": (200, 200)}, "FFT Cadzow", "cadzow_fft"),
        ("real 50×50", {"shape": (50, 50)}, "FLINT roots", "flint_roots"),
        ("real 200×200", {"shape": (200, 200)}, "FLINT roots", "flint_roots"),
        ("real 50×50", {"shape": (50, 50)}, "z3", "z3_bound"),
    ]:
        yield name, Task(**options), label, Task(**options, baseline=baseline)


def start_up():
    commands = (
        [Path(sys.executable).with_name("hankel-exact"), "solve", "3 2 1 1; 2 1 1 2; 1 1 2 5; 1 2 5 2"],
        [sys.executable, "-c", "import numpy, flint, mpmath, typer, rich.console"],
    )
    mine, other = (
        {"time": best_time(lambda c=command: subprocess.run(c, check=True, capture_output=True))[0]}
        for command in commands
    )
    times = f"{_seconds(mine, 'time')} | imports | {_seconds(other, 'time')} | {_ratio(mine, other)}"
    return f"| `hankel-exact solve`, 4×4 | {times} |"


def main(words):
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| problem | time | baseline | its time | ratio |\n" + "| --- " * 5 + "|")
    costs = {}
    for name, task, label, baseline in rows():
        if all(word in f"{name} {label}" for word in words):
            mine, other = costs.setdefault(name, measure(task)), measure(baseline)
            cells = name, _seconds(mine, "time"), label, _seconds(other, "time"), _ratio(mine, other)
            print(f"| {' | '.join(cells)} |", flush=True)
    print(start_up())
    print("\n| problem | peak memory | certificate | writing it | checking it |\n" + "| --- " * 5 + "|")
    for name, figures in costs.items():
        size = f"{figures['size'] / 1e3:,.0f} kB" if "size" in figures else ""
        times = f"{_seconds(figures, 'write')} | {_seconds(figures, 'check')}"
        print(f"| {name} | {figures['memory'] / 1e6:.0f} MB | {size} | {times} |")


if __name__ == "__main__":
    main(sys.argv[1:])
