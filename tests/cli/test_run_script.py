import errno
import runpy
import sys
from unittest import mock

import pytest
from projects import ROOT

find_python = runpy.run_path(str(ROOT / "run"))["find_python"]


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
        return str(tmp_path / name)

    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "executable", write("python3", "echo 3.14"))
    return write


def test_the_calling_python_goes_first_if_it_fits(stand_in):
    stand_in("python3.11", "echo 3.11")
    assert stand_in("python3", "echo 3.13") == find_python()


def test_one_that_is_too_new_gives_way_to_one_that_works(stand_in):
    stand_in("python3.11", "exit 127")
    assert stand_in("python3.12", "echo 3.12") == find_python()


def test_without_one_the_message_says_what_to_do(stand_in):
    stand_in("python", "echo 3.10")
    with pytest.raises(SystemExit, match=r"need Python 3\.11 to 3\.13.*put it on PATH"):
        find_python()


def test_it_goes_on_where_the_file_system_has_no_locks(tmp_path):
    (script := tmp_path / "run").write_text((ROOT / "run").read_text())
    main = runpy.run_path(str(script))["main"]
    with (
        mock.patch("fcntl.flock", side_effect=OSError(errno.ENOSYS, "Function not implemented")),
        mock.patch.dict(main.__globals__, build=mock.Mock(side_effect=SystemExit("building"))),
        mock.patch.object(sys, "argv", ["run", "snakemake"]),
        pytest.raises(SystemExit, match="building"),
    ):
        main()
