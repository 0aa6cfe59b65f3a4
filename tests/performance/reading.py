"""The speed of reading. Run with `python -m tests.performance.reading`."""

import io
import json
import time
from functools import partial

import numpy as np
import openpyxl
import pandas as pd
import scipy.io

import hankel_exact as he
from tests.inputs.test_binary import saved
from tests.inputs.test_limits import PAST_A_LIMIT, version_7_3
from tests.inputs.test_mat_files import put

TIMES = {
    "numbers": lambda: (np.arange(10**6) / 100).tolist(),
    "timestamps": lambda: (np.datetime64("2021-03-13T00:00:00") + np.arange(10**6)).astype(str).tolist(),
}


def seconds(read, content):
    start = time.process_time()
    read(io.BytesIO(content))
    return time.process_time() - start


def refuse(stream):
    try:
        he.read_matrix(stream)
    except he.InputError:
        return
    raise AssertionError("input past a limit was read")


def main():
    rng = np.random.default_rng(0)
    full = rng.normal(size=(1000, 1000))
    short = full.round(6)
    book = openpyxl.Workbook()
    for row in short[:300, :300].tolist():
        book.active.append(row)
    matrices = {
        "CSV, 6 decimals": saved(np.savetxt, short, "%.6f", ",").read(),
        "CSV, 17 digits": saved(np.savetxt, full, "%.17g", ",").read(),
        "JSON": json.dumps(short.tolist()).encode(),
        ".npy": saved(np.save, short).read(),
        ".mat": saved(scipy.io.savemat, {"A": short}).read(),
        ".mat 7.3": version_7_3(lambda file: put(file, "A", short)),
        ".xlsx, 300×300": saved(book.save).read(),
    }
    for name, content in matrices.items():
        print(f"{name:24}{seconds(he.read_matrix, content):.2f} s")
    for name, times in TIMES.items():
        rows = map("{},{:.6f}".format, times(), full.ravel().tolist())
        content = "\n".join(["t,y", *rows]).encode()
        ours = seconds(partial(he.read_series, time="t"), content)
        print(f"10⁶ rows, {name:14}{ours:.2f} s, {ours / seconds(pd.read_csv, content):.0f} times pandas")
    slowest = max((seconds(refuse, make()), name) for name, make in PAST_A_LIMIT.items())
    print(f"slowest of {len(PAST_A_LIMIT)} refusals  {slowest[0]:.2f} s ({slowest[1]})")


if __name__ == "__main__":
    main()
