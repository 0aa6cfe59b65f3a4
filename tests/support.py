"""What the tests of all packages share."""

import math
import os

EXAMPLE_3_9 = [["1", "-1/2", "-1"], ["-1/2", "-1", "-1/2"], ["-1", "-1/2", "1"]]
EXAMPLE_4_10 = [[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]]
EXAMPLE_5_7 = [["1", "0", "1/2"], ["0", "1/2", "0"], ["1/2", "0", "1"]]


def scaled(count):
    """The number of random trials to run; HANKEL_TEST_SCALE multiplies it."""
    return max(1, round(count * float(os.environ.get("HANKEL_TEST_SCALE", "1"))))


def holds(current, stored):
    """Every stored key is still there, and means the same."""
    if isinstance(stored, dict):
        return all(key in current and holds(current[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(current) == len(stored) and all(map(holds, current, stored))
    return current == stored or math.isclose(float(current), float(stored), rel_tol=1e-12, abs_tol=1e-12)
