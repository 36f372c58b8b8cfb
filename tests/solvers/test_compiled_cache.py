"""The store of compiled code, tried on a function that compiles in a moment."""

import errno
import logging
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import numba
import numpy as np
import pytest

from mwrc.solvers.asymmetric.kernel import caching, compiler


def double(values):
    values[0] *= 2


def run_afresh():
    """Run `double` as a new process would. Returns whether it had to be compiled."""
    values = np.array([3.0])
    with mock.patch.object(caching, "store", wraps=caching.store) as store:
        compiler.cached(double)(values)
    assert values[0] == 6
    return store.called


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


@pytest.mark.slow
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


def test_the_tested_numba_is_the_pinned_one():
    pins = (Path(__file__).parents[2] / "requirements.txt").read_text().split()
    assert f"numba=={compiler.TESTED_NUMBA}" in pins


def test_another_numba_works_with_a_build_of_its_own(root, monkeypatch):
    assert run_afresh()
    monkeypatch.setattr(numba, "__version__", "9.0.0")
    assert [run_afresh(), run_afresh()] == [True, False]


def test_an_unoptimised_build_is_not_taken_for_the_usual_one(root, monkeypatch):
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    assert run_afresh()
    monkeypatch.delenv("NUMBA_BOUNDSCHECK")
    assert run_afresh()


def ignoring_the_store(**options):
    return lambda function: mock.Mock(wraps=function, _cache=mock.Mock())


@pytest.mark.parametrize(
    "change",
    [
        lambda patch: patch.delattr("numba.core.compiler.CompileResult._reduce"),
        lambda patch: patch.delattr("numba.core.runtime.nrt.rtsys"),
        lambda patch: patch.setattr(numba, "njit", ignoring_the_store),
    ],
)
def test_a_numba_with_other_internals_stops_and_names_the_tested_one(root, monkeypatch, change):
    monkeypatch.setattr(numba, "__version__", "9.0.0")
    change(monkeypatch)
    with pytest.raises(RuntimeError, match=f"numba 9.0.0.*numba=={compiler.TESTED_NUMBA}"):
        run_afresh()


def test_a_disabled_compiler_is_named():
    script = "import mwrc.solvers.asymmetric.global_search"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert run.stderr.decode().strip().endswith("unset NUMBA_DISABLE_JIT")


def test_only_a_call_that_compiles_says_so(root, caplog):
    assert [run_afresh(), run_afresh()] == [True, False]
    (record,) = (own for own in caplog.records if own.name.startswith("mwrc"))
    assert "compiling" in record.message
    assert record.levelno >= logging.lastResort.level  # so Python prints it, terminal or not
