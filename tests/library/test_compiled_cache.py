"""The store of compiled code, tried on a function that compiles in a moment."""

import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from mwrc.solvers.asymmetric.kernel import caching


def double(values):
    values[0] *= 2


def run_afresh():
    """Run `double` as a new process would. Returns whether it had to be compiled."""
    compiled, values = caching.cached(double), np.array([3.0])
    compiled(values)
    assert values[0] == 6
    return not compiled.stats.cache_hits


@pytest.fixture
def root(tmp_path, monkeypatch):
    """Holds a folder for each place where a build may go."""
    for variable, name in (("NUMBA_CACHE_DIR", "chosen"), ("XDG_CACHE_HOME", "home")):
        monkeypatch.setenv(variable, str(tmp_path / name))
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    return tmp_path


def builds(folder):
    return list(folder.rglob("double-*"))


@pytest.mark.parametrize(
    "damage",
    [
        lambda build: b"",
        lambda build: build[:-100],
        lambda build: build[:999] + bytes(999) + build[1998:],
    ],
)
def test_a_damaged_build_is_replaced(root, damage):
    assert [run_afresh(), run_afresh()] == [True, False]
    (build,) = builds(root)
    build.write_bytes(damage(build.read_bytes()))
    assert [run_afresh(), run_afresh()] == [True, False]


def test_a_full_disk_stops_nothing_and_leaves_nothing(root, monkeypatch, caplog):
    def write_some(path, content):
        path.touch()
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    monkeypatch.setattr(Path, "write_bytes", write_some)
    assert [run_afresh(), run_afresh()] == [True, True]
    assert builds(root) == []
    assert "NUMBA_CACHE_DIR" in caplog.text


@pytest.mark.parametrize(("blocked", "used"), [(["chosen"], "home"), (["chosen", "home"], "temp")])
def test_an_unwritable_folder_falls_back(root, blocked, used):
    for name in blocked:
        (root / name).touch()  # a file in the way stops even the superuser
    assert [run_afresh(), run_afresh()] == [True, False]
    assert len(builds(root / used)) == 1


def test_a_temporary_folder_that_others_can_write_is_not_trusted(root):
    for name in ("chosen", "home"):
        (root / name).touch()
    run_afresh()
    builds(root)[0].parent.chmod(0o777)
    assert run_afresh()


def test_an_edit_of_the_kernel_is_compiled_anew(root, monkeypatch):
    monkeypatch.setattr(caching, "_HERE", root)
    for text in ("one = 1", "one = 2"):
        (root / "part.py").write_text(text)
        assert [run_afresh(), run_afresh()] == [True, False]


def test_machines_that_compile_at_once_each_keep_their_build(root):
    script = "from test_compiled_cache import run_afresh; run_afresh()"
    path = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    machines = [{}, {}, {"NUMBA_CPU_NAME": "generic"}]
    started = [
        subprocess.Popen(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONPATH": path} | cpu
        )
        for cpu in machines
    ]
    assert [process.wait() for process in started] == [0, 0, 0]
    assert len(builds(root)) == 2
    assert not run_afresh()
