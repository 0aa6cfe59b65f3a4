"""Several solvers on several sets."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from importlib.util import find_spec
from typing import Any

from hankel_exact.benchmarks.landscape import TOLERANCE, Array
from hankel_exact.benchmarks.recipe import Rates, one_of
from hankel_exact.benchmarks.scoring.baselines import BASELINES
from hankel_exact.benchmarks.scoring.profile import save_profile
from hankel_exact.benchmarks.scoring.rate_baselines import RATE_BASELINES
from hankel_exact.benchmarks.scoring.running import Solver
from hankel_exact.benchmarks.scoring.scores import Score, score, score_answers
from hankel_exact.benchmarks.scoring.table import save_table, table_writer
from hankel_exact.benchmarks.sets.stored import BenchmarkSet, SetOrFolder, load
from hankel_exact.errors import InputError

Path = str | os.PathLike[str]


def _listed(given: Any) -> list[Any]:
    is_one = isinstance(given, str | BenchmarkSet) or not isinstance(given, Iterable)
    return [given] if is_one else list(given)


def _baseline(name: str, data: Array, rank: int, times: Any = None, rates: Rates | None = None) -> Any:
    """A method has no answer to the other kind of problem, which a set of the user's files may also hold."""
    if name not in (RATE_BASELINES if rates else BASELINES):
        return None
    return RATE_BASELINES[name](data, times, rank, rates) if rates else BASELINES[name](data, rank)


def _baselines_for(instances: BenchmarkSet) -> list[str]:
    kinds = {bool(instance.rate_bounds) for instance in instances}
    names = [*BASELINES] * (False in kinds) + [*RATE_BASELINES] * (True in kinds)
    return [name for name in dict.fromkeys(names) if name != "lmfit" or find_spec("lmfit")]


def _check_baselines(chosen: list[str], sets: list[BenchmarkSet]) -> None:
    offered = dict.fromkeys(name for instances in sets for name in _baselines_for(instances))
    for name in chosen:
        one_of(name, "--baseline", [*dict.fromkeys([*BASELINES, *RATE_BASELINES]), "all"])
        if name == "lmfit" and not find_spec("lmfit"):
            raise InputError("the baseline lmfit needs that package: pip install lmfit")
        if name not in (*offered, "all"):
            raise InputError(f"the baseline {name} is for other problems; these take {', '.join(offered)}")


def _shared_name(file: Path, benchmark: SetOrFolder) -> str:
    """Give mine/a.mat for the set a, and mine/b.mat for the set b, one name: mine/*.mat."""
    own = "" if isinstance(benchmark, BenchmarkSet) else os.path.basename(os.path.abspath(benchmark))
    return re.sub(rf"(?<![^\W_]){re.escape(own)}(?![^\W_])", "*", os.fspath(file)) if own else os.fspath(file)


def compare(
    benchmarks: SetOrFolder | Iterable[SetOrFolder],
    *,
    solver: Solver | str | Iterable[Solver | str] | Mapping[str, Solver | str] = (),
    baseline: str | Iterable[str] = (),
    answers: Iterable[Path | Iterable[Path]] | None = None,
    tolerance: float = TOLERANCE,
    time_limit: float | None = None,
    table: Path | None = None,
    plot: Path | None = None,
    allow_unfinished: bool = False,
    progress: Callable[[str, int, int], None] | None = None,
) -> list[Score]:
    """Score each solver and baseline on each set, as `benchmark score` does, and return the scores by set.

    A mapping of solvers gives their names. A baseline is a name, or "all", and runs on the sets that it is
    for. `answers` lists for each set its file of answers, or files. `table` and `plot` are the files of
    `save_table` and `save_profile`. `progress` gets the solver's name, the instances done, and their total.
    """
    given, chosen = _listed(benchmarks), _listed(baseline)
    files = [[] for _ in given] if answers is None else list(map(_listed, _listed(answers)))
    solvers = list(solver.items()) if isinstance(solver, Mapping) else [(None, s) for s in _listed(solver)]
    if not given or len(files) != len(given):
        raise InputError("one or more sets are needed, and with answers one item for each set")
    if not (solvers or chosen or all(files)):
        raise InputError(
            "give a file of answers after each set, --solver FILE.py:FUNCTION, or --baseline all"
        )
    if time_limit is not None and not (solvers or chosen):
        raise InputError("--time-limit is for --solver and --baseline; stored answers have no time")
    if table is not None:
        table_writer(table)
    sets = [s if isinstance(s, BenchmarkSet) else load(s, allow_unfinished=allow_unfinished) for s in given]
    _check_baselines(chosen, sets)
    scores = [  # Files come first, since a bad one should not cost a long run.
        [
            score_answers(
                instances,
                file,
                name=_shared_name(file, folder) if given[1:] else os.fspath(file),
                tolerance=tolerance,
            )
            for file in own
        ]
        for folder, instances, own in zip(given, sets, files, strict=True)
    ]
    for instances, found in zip(sets, scores, strict=True):
        names = [name for name in _baselines_for(instances) if {name, "all"} & {*chosen}]
        for name, function in [*solvers, *((name, partial(_baseline, name)) for name in names)]:
            report = progress and partial(progress, name or str(getattr(function, "__name__", function)))
            options: dict[str, Any] = {"tolerance": tolerance, "time_limit": time_limit, "progress": report}
            found.append(score(instances, function, name=name, **options))
    listed = [each for found in scores for each in found]
    if table is not None:
        save_table(listed, table)
    if plot is not None:
        save_profile(listed, plot)
    return listed
