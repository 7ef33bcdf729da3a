"""The .npz files of results and solutions. `engines/test_game.py` has those of games."""

import errno
import gc
import json

import numpy as np
import pytest

import minority_game as mg
from minority_game import storing


@pytest.fixture
def saved(tmp_path):
    mg.simulate(agents=30, alpha=1, steps=8, record="spins").save(tmp_path / "run.npz")
    return tmp_path / "run.npz"


@pytest.mark.parametrize(
    "make",
    [
        lambda: mg.simulate(agents=30, alpha=1, steps=9, record=["wealth", "correlation"]),
        lambda: mg.simulate(agents=30, alpha=1, steps=2, model="spherical", seed=2**63 - 1),
        lambda: mg.Game(agents=3, p=2, q0=[0, 1, -1]).run(1, record="spins"),
        lambda: mg.dmft(alpha=1, steps=4, samples=9000),
        lambda: mg.dmft(alpha=1, steps=4, samples=9000, model="grand_canonical"),
    ],
)
def test_a_result_comes_back_whole_and_needs_no_pickle(make, tmp_path):
    (result := make()).save(path := tmp_path / "any name")
    again = mg.load(path)
    assert (type(again), again.as_dict()) == (type(result), result.as_dict())
    with np.load(path, allow_pickle=False) as archive:
        assert dict(archive)["format_version"] == 1


def test_a_file_has_the_version_that_its_writer_names(saved):
    result, about = mg.load(saved), json.loads(str(np.load(saved)["about"]))
    storing.write(saved, "Result", about, arrays={}, version=2)
    assert (np.load(saved)["format_version"], mg.load(saved)) == (2, result)


def changed(path, **entries):
    np.savez(path, **dict(np.load(path)) | entries)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-40]), "cut short"),
        (lambda path: path.write_bytes(b""), "cut short"),
        (lambda path: path.write_bytes(path.read_bytes().replace(b"\1\0\0", b"\2\0\0")), "damaged"),
        (lambda path: np.savez(path, x=[1]), "not written by minority-game"),
        (lambda path: np.savez(path, x=np.array([{}])), "not an .npz file of ours"),
        (lambda path: changed(path, format_version=3), "format version 3"),
        (lambda path: changed(path, about="{}"), "does not hold a whole Result"),
    ],
)
def test_a_bad_file_is_named(saved, damage, message):
    damage(saved)
    with pytest.raises(mg.InputError, match=f"run.npz .*{message}"):
        mg.load(saved)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_an_interrupt_inside_the_archive_stays_one_and_keeps_the_old_file(saved, monkeypatch):
    def interrupted(member):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr("zipfile._ZipWriteFile.__enter__", interrupted, raising=False)
        with pytest.raises(KeyboardInterrupt):
            mg.Game(agents=5, p=3).save(saved)
    gc.collect()  # The broken archive complains as it is collected, which must happen in this test.
    assert isinstance(mg.load(saved), mg.Result)


def test_a_failed_write_keeps_the_old_file(saved, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match=r"No space left on device: .*run\.npz"):
        mg.Game(agents=5, p=3).save(saved)
    assert isinstance(mg.load(saved), mg.Result)
    assert list(saved.parent.iterdir()) == [saved]
