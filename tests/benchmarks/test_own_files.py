"""Sets of the user's own matrices and series."""

import csv
import json
import shutil

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat, savemat

import hankel_exact as he
from hankel_exact import InputError
from hankel_exact.benchmarks import compare, export, load, score, score_answers
from hankel_exact.cli import main
from proofs_checks.check_files import main as check
from tests.benchmarks.runs import contents
from tests.benchmarks.test_cluster import local_cluster
from tests.benchmarks.test_set_checker import edit, put

MATRIX = np.array([[3, 2, 1.5], [2, 1, 1], [1, 1, 2.25], [1, -2, 5]])
NAMES = ["=1+1", "manifest", "z", "my_run", "my-run", "a b é 日本", "x" * 240, "line\nbreak", "bad\udcff"]


@pytest.fixture
def folder(tmp_path):
    def filled(files):
        (tmp_path / "mine").mkdir(exist_ok=True)
        for name, text in files.items():
            (tmp_path / "mine" / name).write_text(text)
        return tmp_path / "mine"

    return filled


@pytest.fixture
def out(tmp_path):
    return tmp_path / "set"


def test_every_format_gives_the_problem_that_was_saved(generate_from, folder, out):
    source = folder({"text.txt": "0.1 2; 3 1/3", "m.json": json.dumps(MATRIX.tolist()), ".hidden": "?"})
    np.save(source / "m.npy", MATRIX)
    savemat(source / "saved.mat", {"A": MATRIX})
    pd.DataFrame(MATRIX).to_excel(source / "book.xlsx", header=False, index=False)
    (source / "inner").mkdir()
    instances = load(generate_from(source, out))
    assert [each.name for each in instances] == ["book", "m.json", "m.npy", "saved", "text"]
    assert instances[-1].matrix.tolist() == [[0.1, 2], [3, 1 / 3]]
    for each in instances[:-1]:
        np.testing.assert_array_equal(each.matrix, MATRIX)
        assert float(each.error) == float(he.approximate(MATRIX).error)
    assert check([str(out)]) == 0 and (out / "saved.json").exists()


def test_names_are_kept_whatever_they_are(generate_from, folder, out, tmp_path):
    source = folder({f"{name}.csv": f"{k + 2},1\n1,1" for k, name in enumerate(NAMES)})
    instances = load(generate_from(source, out, digits=17))
    assert sorted(each.name for each in instances) == sorted(NAMES) and check([str(out)]) == 0
    assert score_answers(instances, {each.name: each.z for each in instances}).share_solved == 1
    for suffix in ("npz", "mat", "csv"):
        export(instances, tmp_path / f"set.{suffix}")
        assert score_answers(instances, tmp_path / f"set.{suffix}").share_solved == 1
    with open(tmp_path / "set.csv", newline="") as stream:
        assert "'=1+1" in [row["name"] for row in csv.DictReader(stream)]


def test_a_bad_file_is_named_and_costs_no_finished_work(folder, out, tmp_path, capsys, in_process):
    bad = {"a.txt": "my notes", "c.csv": "1,2\n3", "zero.csv": "0 0; 0 0", "i.txt": "1 2i; 3 4"}
    bad |= {"gap.csv": "1 NA; 3 4", "huge.csv": "1e400 1; 1 1", "short.csv": "1\n2"}
    source = folder({"a.csv": "1 2; 3 4", "d.csv": "5 1; 1 2"} | bad)
    command = ["benchmark", "generate", "--from", str(source), "--out", str(out)]
    assert main(command) == 1
    output = capsys.readouterr()
    assert all(f"{name} failed: " in output.err for name in bad) and "2 made" in output.out
    assert check([str(out)]) == 1 and len(load(out, allow_unfinished=True)) == 2
    before = {name: (out / name).stat().st_ino for name in ("a.json", "d.json")}
    for name in bad:
        (source / name).unlink()
    folder({"c.csv": "1,2\n3,5", "b.csv": "7 1; 1 1"})
    assert main(command) == 0 and "2 made, 2 already there" in capsys.readouterr().out
    assert before == {name: (out / name).stat().st_ino for name in before}
    assert contents(out) == contents(he.benchmarks.generate_from(source, tmp_path / "straight").path)


@pytest.mark.parametrize(
    ("is_finished", "change", "cause"),
    [
        (True, {"a.csv": "1 2; 3 5"}, "holds other data than 'a' does; choose another folder"),
        (False, {"a.csv": "1 2; 3 5"}, "holds other data than 'a' does; move it away"),
        (True, {"new.csv": "1 2; 3 5"}, "count 2, not 3"),
        (True, {"a.csv": None, "c.csv": "1 2; 3 4"}, "files with other names"),
        (False, {"a.csv": None, "b.csv": "1 2; 3 4"}, "made from 'a', which is gone"),
    ],
)
def test_finished_work_is_never_replaced(generate_from, folder, out, is_finished, change, cause):
    source = folder({"a.csv": "1 2; 3 4", "b.csv": "1 1; 1 0" if is_finished else "?"})
    before = contents(generate_from(source, out).path)
    for name, text in change.items():
        folder({name: text}) if text else (source / name).unlink()
    with pytest.raises(InputError, match=cause):
        generate_from(source, out)
    assert contents(out) == before


def test_a_dask_cluster_gives_the_same_bytes(generate_from, folder, out, tmp_path):
    source = folder({"a.csv": "1 2; 3 4", "b.csv": "8\n4\nNA\n1.5"})
    with local_cluster(1, tmp_path) as cluster:
        flags = ["--from", str(source), "--out", str(out), "--scheduler", cluster.scheduler_address]
        assert main(["benchmark", "generate", *flags]) == 0
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) == 2
    assert contents(out) == contents(generate_from(source, tmp_path / "local").path)


def test_an_even_series_keeps_its_step_and_its_gaps(generate_from, folder, out, tmp_path):
    rows = zip([0, 0.5, 1, 2, 2.5, 3, 3.5], [5, 1, -2.5, 1, 1.5, 0.25, -1], strict=True)
    source = folder({"ring.csv": "t,y\n" + "".join(f"{10 + t},{y}\n" for t, y in rows)})
    [ring] = instances = load(generate_from(source, out, time="t", rank=2, digits=17))
    assert ring.times.tolist() == [k / 2 for k in range(8)] and np.isnan(ring.matrix[3, 0])
    best = he.fit_exponential(he.read_series(source / "ring.csv", time="t"), rank=2, digits=17)
    assert float(ring.error) == float(best.error) and check([str(out)]) == 0
    z = np.array([z for z, _, _ in ring.modes])
    for answer in (best, best.to_dict(), best.matrix(), z, {"rate": 2 * np.log(z)}):
        [outcome] = score_answers(instances, {"ring": answer}).outcomes
        assert outcome.verdict == "solved" and outcome.z_error < 1e-12
    assert score(instances, he.fit_exponential).share_solved == 1
    scores = compare(instances, baseline=["cadzow", "hsvd", "least-squares", "greedy"])
    assert [each.count("solved") + each.count("suboptimal") for each in scores] == [1] * 4
    export(instances, tmp_path / "set.mat")
    np.testing.assert_array_equal(loadmat(tmp_path / "set.mat")["times"][0, 0].ravel(), ring.times)


@pytest.mark.parametrize(
    ("text", "options", "status"),
    [
        ("1 1 2; 1 2 3; 2 3 5", {"rank": 2}, "optimal"),
        ("1 1; 1 0.5i", {"field": "complex"}, "optimal"),
        ("2 1; 1 3", {"norm": "spectral"}, "optimal"),
        ("0 1; -1 0", {}, "zero"),
        ("NA 1; 1 0", {"allow_missing": True}, "unattained"),
        ("NA\n2\n0\n0", {}, "unattained"),
        ("0\n0\n0\n2", {}, "optimal"),
    ],
)
def test_edge_cases_are_stored_checked_and_scored(generate_from, folder, out, text, options, status):
    [instance] = instances = load(generate_from(folder({"a.txt": text}), out, digits=17, **options))
    assert instance.to_dict()["answer"]["status"] == status and check([str(out)]) == 0
    assert score(instances, lambda _: 0.5).count("suboptimal") == (status != "zero")


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("names", {"a.json": "b", "b.json": "a"}, "under another's name"),
        ("names", {"a.json": "a", "b.json": "a"}, "different names"),
        ("names", {"a.json": "a"}, "different names"),
        ("names", ["a", "b"], "different names"),
        ("recipe.source", "theirs", "belongs to another set"),
        ("recipe.source", None, "version 3 is for"),
        ("recipe.source", 7, "source must be"),
    ],
)
def test_a_forged_manifest_is_rejected(generate_from, folder, out, capsys, path, value, reason):
    generate_from(folder({"a.csv": "1 2; 3 4", "b.csv": "1 1; 1 0"}), out)
    edit(out / "manifest.json", lambda data: put(data, path, value))
    assert check([str(out)]) == 1 and reason in capsys.readouterr().out
    with pytest.raises(InputError):
        load(out)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "either --family NAME or --from"),
        (["--from", "mine", "--family", "random"], "either --family NAME or --from"),
        (["--from", "mine", "--count", "3"], "--count is for --family"),
        (["--family", "random", "--time", "t"], "--time is for --from"),
        (["--from", "absent"], "cannot read the folder"),
        (["--from", "mine/empty"], "holds no files"),
        (["--from", "mine", "--rank", "2"], "the first, 'a.csv': it is too small for the rank 2"),
        (["--from", "mine", "--series", "--norm", "spectral"], "spectral norm is for matrices"),
        (["--from", "mine", "--rates", "real", "--field", "complex"], "need the real field"),
    ],
)
def test_the_command_refuses_before_it_writes(folder, out, monkeypatch, capsys, flags, cause):
    monkeypatch.chdir(out.parent)
    (folder({"a.csv": "1 2; 3 4"}) / "empty").mkdir()
    assert main(["benchmark", "generate", "--out", "set", *flags]) == 2
    assert cause in capsys.readouterr().err and not out.exists()


def test_a_warning_names_its_file(generate_from, folder, out):
    source = folder({"a.csv": "t,y\n0,8\n1,4\n5,1\n"})
    with pytest.warns(UserWarning, match="^'a.csv': .*uneven"):
        generate_from(source, out, column="y")


def test_a_finished_set_takes_more_files_once_its_manifest_is_gone(generate_from, folder, out):
    generate_from(folder({"b.csv": "1 2; 3 4"}), out)
    (out / "manifest.json").unlink()
    run = generate_from(folder({"a.csv": "1 1; 1 0"}), out)
    assert (run.made, run.kept) == (1, 1) and check([str(out)]) == 0


def test_a_damaged_instance_is_made_again(generate_from, folder, out, tmp_path):
    source = folder({"a.csv": "1 2; 3 4"})
    shutil.copytree(generate_from(source, out).path, tmp_path / "whole")
    edit(out / "a.json", lambda data: put(data, "problem.real.0.0", "7"))
    assert generate_from(source, out).made == 1 and contents(out) == contents(tmp_path / "whole")
