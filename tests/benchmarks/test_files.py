"""Exports, files of answers, and damaged sets."""

import contextlib
import csv
import hashlib
import json
import pickle
import random
import re
import shutil
import subprocess
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat, savemat

from hankel_exact import InputError
from hankel_exact.benchmarks import export, load, score_answers
from hankel_exact.cli import main
from tests.support import scaled


@pytest.fixture
def sets(samples):
    return lambda name: load(samples / "set-1" / name)


def optimal_matrices(instances):
    powers = np.add.outer(*map(np.arange, instances[0].matrix.shape))
    return np.array(
        [
            each.amplitude * (powers == powers.max() if each.z == np.inf else (each.z or 0) ** powers)
            for each in instances
        ]
    )


def cells(items):
    return np.fromiter(items, dtype=object)


@pytest.mark.parametrize("name", ["planted", "degenerate", "spectral", "complex", "paper"])
def test_exports_hold_the_very_problem_that_is_certified(sets, make, tmp_path, name):
    instances = make("paper") if name == "paper" else sets(name)
    for suffix in ("npz", "mat", "csv"):
        export(instances, tmp_path / f"set.{suffix}")
    arrays, variables = np.load(tmp_path / "set.npz"), loadmat(tmp_path / "set.mat")
    rows = list(csv.DictReader((tmp_path / "set.csv").read_text().splitlines()))
    for k, (instance, row) in enumerate(zip(instances, rows, strict=True)):
        stored = instance.to_dict()
        from_npz = arrays[f"problem_{instance.name}"] if name == "paper" else arrays["problems"][k]
        for (j, m), entry in np.ndenumerate(from_npz):
            texts = [text for key, text in row.items() if re.fullmatch(f"a_{j + 1}_{m + 1}(_..)?", key)]
            certified = stored["certificate"]["problem"]["matrix"][j][m]
            if stored["problem"]["real"][j][m] is None:
                assert np.isnan(entry) and set(texts) == {"NaN"}
                continue
            parts = [*map(Fraction, certified if isinstance(certified, list) else [certified, 0])]
            assert [entry.real, entry.imag] == parts and [*map(Fraction, texts)] == parts[: len(texts)]
        np.testing.assert_array_equal(variables["problems"][k, 0], from_npz)
        assert row["name"] == arrays["names"][k] == variables["names"][k, 0][0] == instance.name
        assert Fraction(row["error"]) == Fraction(stored["answer"]["error"]["value"])
        assert arrays["error"][k] == variables["error"][k, 0] == float(row["error"])
    for suffix in ("npz", "mat", "csv"):
        assert score_answers(instances, tmp_path / f"set.{suffix}").share_solved == 1


def test_the_stored_exports_are_still_what_is_written(samples, tmp_path, capsys):
    paths = [tmp_path / f"planted.{suffix}" for suffix in ("csv", "npz", "mat")]
    arguments = ["benchmark", "export", str(samples / "set-1/planted")]
    assert main([*arguments, *map(str, paths)]) == 0
    for path, read in zip(paths, (lambda p: p.read_text(), lambda p: dict(np.load(p)), loadmat), strict=True):
        assert repr(read(path)) == repr(read(samples / "export-1" / path.name))
    assert main([*arguments, str(tmp_path / "set.json")]) == 2 and "must end in" in capsys.readouterr().err


def as_json(value):
    return {"re": value.real, "im": value.imag} if isinstance(value, complex) else value.tolist()


@pytest.mark.parametrize("name", ["degenerate", "spectral", "complex"])
def test_every_layout_of_answers_is_read(sets, tmp_path, name):
    instances, path = sets(name), tmp_path / "answers"
    names, matrices = [each.name for each in instances], optimal_matrices(instances)
    z, amplitude = np.array([[each.z or 0, each.amplitude] for each in instances]).T
    lists, by_name = {"z": z, "amplitude": amplitude}, dict(zip(names, matrices, strict=True))
    shuffled = {"names": names[::-1], "z": z[::-1], "amplitude": amplitude[::-1]}
    records = [{"name": n, "z": str(x), "amplitude": a} for n, x, a in zip(names, z, amplitude, strict=True)]
    underscored = {key.replace("-", "_"): value for key, value in by_name.items()}
    split = {key: {"re": value.real, "im": value.imag} for key, value in lists.items()}

    def is_solved(write):
        with path.open("wb") as file:
            write(file)
        return score_answers(instances, path).share_solved == 1

    # Along the last axis, a cube could not be told from one along the first.
    stacks = [matrices] + [np.moveaxis(matrices, 0, 2).squeeze()] * (len(set(matrices.shape)) > 1)
    for data in (
        lists,
        by_name,
        shuffled,
        matrices,
        records[::-1],
        split,
        *({"matrices": x} for x in stacks),
    ):
        for encoding in ("utf-8-sig", "utf-16"):
            text = json.dumps(data, default=as_json).encode(encoding)
            assert is_solved(lambda file, text=text: file.write(text))
    for data in (lists, by_name, shuffled, {"matrices": np.asfortranarray(matrices), "other": cells([{}])}):
        assert is_solved(lambda file, data=data: np.savez(file, **data))
    for data in (
        lists | {"options": {"steps": 3}},
        underscored,
        shuffled,
        shuffled | {"names": cells(names[::-1])},
        {"matrices": np.moveaxis(matrices, 0, 2)},
        {"matrices": cells(matrices)},
    ):
        assert is_solved(lambda file, data=data: savemat(file, data, do_compression=True))


@pytest.mark.parametrize("name", ["degenerate", "spectral", "complex"])
def test_tables_and_z_alone_and_series_are_read(sets, tmp_path, name):
    instances, path = sets(name), tmp_path / "answers.csv"
    z, amplitude = np.array([[each.z or 0, each.amplitude] for each in instances]).T
    series = np.array([[*each[0], *each[1:, -1]] for each in optimal_matrices(instances)])
    frames = [
        pd.DataFrame({"z": z}),
        pd.DataFrame({"name": [each.name for each in instances], "Z": z, "amplitude": amplitude})[::-1],
        pd.DataFrame({"z_im": z.imag, "z_re": z.real, "remark": "by hand, twice"}),
        pd.DataFrame(series).add_prefix("series_").iloc[:, ::-1],
    ]
    texts = [frame.to_csv(**style) for frame in frames for style in ({}, {"sep": "\t", "index": False})]
    texts += [frames[2].to_csv(sep=";", decimal=","), json.dumps({"z": z}, default=as_json)]
    texts += [pd.DataFrame(x).to_csv(header=False, index=False, sep=sep) for x in (z, series) for sep in ", "]
    for text in texts:
        path.write_text(text)
        assert score_answers(instances, path).share_solved == 1, text
    for data in ({"z": z}, {"series": series}, {"series": series.T}):
        savemat(tmp_path / "answers.mat", data)
        assert score_answers(instances, tmp_path / "answers.mat").share_solved == 1


@pytest.mark.parametrize("text", ["name,z\nplanted-0002,1", '[{"name": "planted-0002", "z": 1}]'])
def test_named_answers_may_be_a_part_of_the_set(sets, tmp_path, text):
    (tmp_path / "answers").write_text(text)
    marks = score_answers(sets("planted"), tmp_path / "answers")
    assert [outcome.verdict for outcome in marks.outcomes] == ["missing", "suboptimal", "missing"]


def test_an_empty_row_of_a_table_is_no_answer(sets, tmp_path):
    (tmp_path / "answers.csv").write_text("z,amplitude\n,\n1,\n1,oops\n")
    marks = score_answers(sets("planted"), tmp_path / "answers.csv")
    assert [outcome.verdict for outcome in marks.outcomes] == ["missing", "failed", "failed"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "must be JSON, .npz or .mat"),
        ("{}", "no answers"),
        ("[[1, 2], [1, 2]]", "has 2 item"),
        ('{"amplitude": [1, 2, 3]}', "but no z"),
        ('{"z": [1, 2, 3], "amplitudes": [1, 2, 3]}', "named amplitude"),
        ('{"z": [1, 2, 3], "series": []}', "both series and z"),
        ("0,5\n0,2\n1,5", "2 columns need names"),
        ("z\n0,5\n0,2\n1,5", "row 2 has 2 cell"),
        ("z\n1\n2", "has 2 item"),
        ("z,z\n1,1", "repeated"),
        ("z,amp\n1,1", "must be named amplitude"),
        ("z_re\n1\n2\n3", "_re and _im"),
        ("x\n1\n2\n3", "columns named z"),
        ("name,z\nrandom-0001,1", "not an instance"),
        ('{"z": [1, 2], "amplitude": [1, 2, 3]}', "z has 2 item"),
        ('{"z": [1, 2, 3], "amplitude": [1, 2, 3], "matrices": []}', "both matrices and z"),
        ('{"random-0001": [1, 2]}', "not an instance of this set"),
        ('{"planted-0001": [1, 2], "planted_0001": [1, 2]}', "answered twice"),
        ('{"planted-0001": [1, 2], "planted-0001": [1, 2]}', "repeated"),
        (
            '{"format": "hankel-exact/benchmark-export/1", "names": 3, "z": 1, "amplitude": 1}',
            "not an instance",
        ),
        ('[{"name": "planted-0001"}, [1, 2], [1, 2]]', "not an instance"),
        ('{"z": [1, 2', "damaged at line 1"),
        ("[" * 10**5, "too deeply"),
        ("MATLAB 7.3 MAT-file", "damaged or cut short"),
        (
            "# Created by Octave\n# name: z\n# type: scalar\nInf\n# name: amplitude\n# type: scalar\n1\n",
            "-v7",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_a_doubtful_file_of_answers_is_refused(sets, tmp_path, content, cause):
    (tmp_path / "answers.json").write_text(content)
    with pytest.raises(InputError, match=f"answers.json': .*{cause}"):
        score_answers(sets("planted"), tmp_path / "answers.json")


class Marker:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(sets, tmp_path):
    marker = Marker(tmp_path / "ran")
    np.savez(tmp_path / "a.npz", z=cells([marker] * 3), amplitude=np.ones(3))
    (tmp_path / "b.npz").write_bytes(pickle.dumps(marker))
    for name in ("a.npz", "b.npz"):
        with pytest.raises(InputError):
            score_answers(sets("planted"), tmp_path / name)
    assert not marker.path.exists()


def damaged(content, rng):
    changed = bytearray(content)
    for _ in range(rng.randint(1, 3)):
        changed[rng.randrange(len(changed))] = rng.choice([0, 1, 14, 255, *b'019e-"[,', rng.randrange(256)])
    return bytes(changed[: rng.choice([len(changed)] * 5 + [rng.randrange(len(changed))])])


@pytest.mark.filterwarnings("error")
def test_damaged_answers_are_scored_or_refused(sets, tmp_path):
    instances, rng, path = sets("planted"), random.Random(0), tmp_path / "answers"
    matrices, names = optimal_matrices(instances), [each.name for each in instances]
    savemat(tmp_path / "a.mat", {"names": cells(names), "matrices": cells(matrices)})
    savemat(tmp_path / "b.mat", {"z": [1j, 2, 3], "amplitude": [1, 2, 3], "names": names})
    np.save(tmp_path / "c.npy", matrices)
    np.savez(tmp_path / "d.npz", matrices=matrices, names=names)
    (tmp_path / "e.json").write_text(json.dumps({"z": [1, "2i", {"re": 1, "im": 2}], "amplitude": [1, 2, 3]}))
    (tmp_path / "f.csv").write_text('z_re,z_im,amplitude\n1,2,3\n4,5,"6"\n7,8,9\n')
    outcomes = []
    for content in [file.read_bytes() for file in sorted(tmp_path.iterdir())] * scaled(100):
        path.write_bytes(damaged(content, rng))
        with contextlib.suppress(InputError):
            outcomes.append(json.dumps(score_answers(instances, path).to_dict(), allow_nan=False))
    assert 0 < len(outcomes) < 6 * scaled(100)


def test_a_damaged_set_is_read_or_refused(copy_of, tmp_path):
    folder, rng = copy_of("complex"), random.Random(0)
    manifest, instance = (folder / name for name in ("manifest.json", "missing-data-0001.json"))
    listing, content, refusals = manifest.read_bytes(), instance.read_bytes(), 0
    for trial in range(scaled(200)):
        changed = damaged(content, rng) if trial % 3 else content
        instance.write_bytes(changed)
        rehashed = listing.replace(
            *(hashlib.sha256(each).hexdigest().encode() for each in (content, changed))
        )
        manifest.write_bytes(rehashed if trial % 3 else damaged(listing, rng))
        try:
            export(folder, tmp_path / "set.csv")
            json.dumps(score_answers(folder, [(1, 1)]).to_dict(), allow_nan=False)
        except InputError:
            refusals += 1
    assert refusals > scaled(200) / 2


@pytest.mark.skipif(not shutil.which("octave"), reason="needs Octave")
def test_the_manuals_recipe_runs_in_octave(samples, make, tmp_path):
    manual = (samples.parents[2] / "docs/benchmark.md").read_text()
    [recipe] = re.findall("```matlab\n(.*?)```", manual, re.DOTALL)
    others = (
        "save('text.mat', 'z', 'amplitude'); matrices = cat(3, H{:}); save('-v6', 'stack.mat', 'matrices');"
    )
    hankels = "H = arrayfun(@(x, a) a * x .^ ((0:3)' + (0:4)), z, amplitude, 'UniformOutput', false);"
    instances = make("noisy-exponential", size=(4, 5), count=4, noise=0)
    export(instances, tmp_path / "traps.mat")
    subprocess.run(["octave", "--norc", "--eval", recipe + hankels + others], cwd=tmp_path, check=True)
    for name in ("answers.mat", "text.mat", "stack.mat"):
        assert score_answers(instances, tmp_path / name, tolerance=1e-7).share_solved == 1
